//! Corpora that do not fit `--memory`.

use std::io::Write;
use std::os::unix::process::ExitStatusExt;

use super::*;

const LIMIT: &str = "--memory 32M --temp-dir tmp";

/// Records of 12 MB in all, of which every fifth begins as an earlier one does.
fn records() -> Sandbox {
    let (sandbox, text) = (Sandbox::new(), noise(12_000_000));
    let texts = Vec::from_iter(
        text.chunks(3000).map(|text| String::from_utf8_lossy(text).replace('\n', "e")),
    );
    let record = |(index, text): (usize, &String)| {
        let copy = if index % 5 == 4 { &texts[index / 2][..index % 300] } else { "" };
        format!("{{\"text\":\"{copy}{text}\"}}\n")
    };
    sandbox.write("in.jsonl", String::from_iter(texts.iter().enumerate().map(record)));
    sandbox.stdout("mkdir tmp");
    sandbox
}

#[test]
fn each_command_says_so_and_writes_the_same_bytes() {
    let sandbox = records();
    for command in [
        "spans in.jsonl --columns doc,start,string,source_doc",
        "dedup - < in.jsonl",
        "all in.jsonl --max-len 7 --format csv",
        "top - --max-len 8 --by freq < in.jsonl",
        "stats in.jsonl --max-len 7 --by-length",
        "occurrences in.jsonl --max-len 7",
    ] {
        let expected = sandbox.stdout(&format!("netfreq {command}"));
        let Outcome { stdout, stderr, .. } = sandbox.run(&format!("netfreq {command} {LIMIT}"));
        assert!(stderr.contains("through temporary files in tmp"), "{command}: {stderr}");
        assert!(stdout == expected && expected.lines().count() > 1, "{command}");
    }
    assert_eq!(sandbox.stdout("ls -A tmp"), "");
}

#[test]
fn other_work_is_refused_with_the_way_out() {
    let sandbox = records();
    for (command, reason) in [
        ("top --max-len 7 --by score", "because scores need the corpus in memory"),
        ("stats --max-len 7 --shard 0/2", "because --shard needs"),
        ("stats --max-len 7 --algorithm partition", "because only --algorithm auto can"),
        ("spans --min-len 31", "because that needs --min-len to be at least 32"),
        ("spans --unique-docs", "because --unique-docs needs"),
        ("unique", "because this search needs the corpus in memory"),
    ] {
        sandbox.fails(&format!("netfreq {command} -q in.jsonl in.jsonl {LIMIT}"), 1, reason);
    }
    let too_little = "netfreq spans -q in.jsonl in.jsonl --memory 24M";
    sandbox.fails(too_little, 1, "because that needs at least 32 MiB");
}

#[test]
fn a_full_disk_or_an_interrupt_leaves_nothing() {
    let sandbox = records();
    let full = format!("ulimit -f 4000 && netfreq spans -q in.jsonl -o out {LIMIT}");
    sandbox.fails(&full, 1, "they needed at least");
    sandbox.fails("netfreq spans -q in.jsonl --memory 32M --temp-dir absent", 1, "absent");

    let mut command = sandbox.command(&format!("exec netfreq spans -q - -o out {LIMIT}"));
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    // More than the limit, so some of it is on disk.
    stdin.write_all(&noise(40 << 20)).unwrap();
    sandbox.stdout(&format!("kill -INT {}", child.id()));
    assert_eq!(child.wait().unwrap().signal(), Some(2));
    assert_eq!(sandbox.stdout("ls -A . tmp"), ".:\nin.jsonl\npaper.txt\ntmp\n\ntmp:\n");
}

#[test]
fn rows_of_any_length_come_from_the_parse_or_are_refused_with_a_limit_that_suffices() {
    let (sandbox, mut rng) = (Sandbox::new(), fastrand::Rng::with_seed(1));
    let mut genome = Vec::from_iter((0..30_000).map(|_| b"ACGT"[rng.usize(..4)]));
    let descendant = |number| {
        genome[rng.usize(..30_000)] = b"ACGT"[rng.usize(..4)];
        [format!(">g{number}\n").as_bytes(), &genome[..number], b"_", &genome[number..], b"\n"]
            .concat()
    };
    sandbox.write("in.fa", Vec::from_iter((0..500).flat_map(descendant)));
    sandbox.stdout("mkdir tmp");
    let command = "netfreq all --columns doc,start,nf,freq,string - < in.fa";
    let Outcome { stdout, stderr, .. } = sandbox.run(&format!("{command} {LIMIT}"));
    assert!(
        stderr.contains("temporary files")
            && stderr.contains("_ in the sequence was read as a gap"),
        "{stderr}"
    );
    assert!(stdout.lines().count() > 100 && stdout == sandbox.stdout(command));

    // One copy of a long text makes neither a small parse nor a small excerpt.
    sandbox.write("twice", noise(6_000_000).repeat(2));
    let refusal = sandbox.run(&format!("netfreq stats -q twice {LIMIT}")).stderr;
    assert!(refusal.contains("without a small --max-len those repeats must fit"), "{refusal}");
    let needed = refusal.split_once("at least ").unwrap().1.split_once(" MiB").unwrap().0;
    sandbox.stdout(&format!("netfreq stats twice --memory {needed}M"));
}
