use super::*;

#[test]
fn wrong_usage_has_status_2() {
    let sandbox = Sandbox::new();
    sandbox.stdout("netfreq index paper.txt -o index");
    for (arguments, part) in [
        ("all", "<INPUT>"),
        ("all --format bed paper.txt", "occurrences"),
        ("all --columns nf,nf paper.txt", "twice"),
        ("all --algorithm crl paper.txt", "partition"),
        ("all --threads 0 paper.txt", "--threads"),
        ("all --memory lots paper.txt", "512M"),
        ("all --shard 2/2 paper.txt", "count from 0"),
        ("all --shard 0/2 --algorithm hash paper.txt", "no shards"),
        ("all --unit byte --lowercase paper.txt", "--lowercase"),
        ("all --input-format fasta --unit word paper.txt", "does not go with"),
        ("all --input-format fastq --lowercase paper.txt", "does not go with"),
        ("all --encoding klingon paper.txt", "unknown encoding"),
        ("all - -", "only once"),
        ("all --lowercase index", "contradicts the index"),
        ("all index paper.txt", "only input"),
        ("query st", "INPUT"),
        ("query --min-len 2 st paper.txt", "--min-len"),
        ("query --escaped '\\q' paper.txt", "backslash"),
        ("query -f - -", "only once"),
        ("query --unit u16 -q x paper.txt", "no token id"),
        ("occurrences --columns nf paper.txt", "--columns"),
        ("stats --columns m paper.txt", "sigma"),
        ("index paper.txt", "--output"),
    ] {
        sandbox.fails(&format!("netfreq {arguments}"), 2, part);
    }
}

#[test]
fn bounds_that_nothing_meets_get_a_notice() {
    let sandbox = Sandbox::new();
    for command in ["all", "top", "phrases", "occurrences", "stats", "watch"] {
        let outcome = sandbox.run(&format!("netfreq {command} --min-len 5 --max-len 2 paper.txt"));
        assert_eq!(outcome.status, Some(0));
        assert!(outcome.stderr.contains("--min-len 5 is over --max-len 2"), "{command}");
    }
}

#[test]
fn bad_input_is_one_line_with_a_remedy() {
    let sandbox = Sandbox::new();
    sandbox.write("latin", b"un caf\xE9 tr\xE8s fort");
    sandbox.write("noise", noise(1_000_000));
    sandbox.stdout("netfreq index paper.txt -o index && head -c 100 index > short");
    for (command, part) in [
        ("netfreq all missing", "missing: No such file"),
        ("netfreq all \"$(printf 'a\\033[2J\\nb')\"", r"a\x1b[2J\nb: No such file"),
        ("netfreq all latin", "--encoding windows-1252"),
        ("netfreq query -f missing paper.txt", "missing"),
        ("netfreq query -f latin paper.txt", "latin:1: the query is not valid UTF-8"),
        ("netfreq all --memory 20M noise", "at least"),
        ("netfreq stats --memory 20M --algorithm stack noise", "at least"),
        ("netfreq index --memory 20M noise -o never", "at least"),
        ("yes 2>/dev/null | netfreq unique --memory 40M -", "at least"),
        ("netfreq stats short", "cut short"),
        ("netfreq stats - < index", "a netfreq index"),
        ("netfreq verify paper.txt", "not a netfreq index"),
        ("netfreq all paper.txt -o missing/out", "missing/out"),
    ] {
        sandbox.fails(command, 1, part);
    }
    assert!(!sandbox.path("never").exists());
}

#[test]
#[cfg(target_os = "linux")]
fn refused_threads_are_an_error() {
    let sandbox = Sandbox::new();
    for command in ["stats", "stats --threads 2", "query st", "index -o index"] {
        // No address space holds such a stack.
        let line = format!("RUST_MIN_STACK={} netfreq {command} paper.txt", 1u64 << 60);
        sandbox.fails(&line, 1, "cannot start threads");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let sandbox = Sandbox::new();
    sandbox.write("noise", noise(300_000));
    for command in ["all noise", "occurrences noise", "query -f noise noise", "index noise -o -"] {
        let outcome =
            sandbox.run(&format!("(netfreq {command}; echo $? >&2) | head -c 1 >/dev/null"));
        assert_eq!(outcome.stderr, "0\n", "{command}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let sandbox = Sandbox::new();
    for command in ["all", "top", "stats", "occurrences", "query st", "explain st"] {
        sandbox.fails(&format!("netfreq {command} paper.txt > /dev/full"), 1, "No space left");
    }
    sandbox.fails("netfreq index paper.txt -o /dev/full", 1, "/dev/full: No space left");
}
