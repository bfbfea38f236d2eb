use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;

use super::*;

#[test]
fn an_output_never_replaces_an_input() {
    let sandbox = Sandbox::new();
    sandbox.stdout("ln -s paper.txt link && ln paper.txt hard && echo st > asked");
    for command in [
        "all paper.txt -o ./paper.txt",
        "all paper.txt -o link",
        "index paper.txt -o hard",
        "all . -o asked",
        "all - -o paper.txt < paper.txt",
        "query -f asked paper.txt -o asked",
        "stats paper.txt --plot paper.txt",
    ] {
        sandbox.fails(&format!("netfreq {command}"), 2, "is also an input");
    }
    assert_eq!(sandbox.stdout("cat paper.txt asked"), "rstkstcastarstast\nst\n");
}

#[test]
fn an_output_keeps_links_and_permissions_and_may_be_a_device() {
    let sandbox = Sandbox::new();
    let expected = sandbox.stdout("netfreq all paper.txt");
    sandbox.stdout(
        "echo old > out && chmod 640 out && ln -s out link && netfreq all paper.txt -o link",
    );
    assert_eq!(sandbox.stdout("test -L link && cat out"), expected);
    assert_eq!(sandbox.path("out").metadata().unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(sandbox.stdout("netfreq all paper.txt -o /dev/null && test -c /dev/null"), "");
    assert_eq!(sandbox.stdout("netfreq all paper.txt -o /dev/stdout"), expected);
    assert_eq!(
        sandbox.stdout("mkfifo pipe; cat pipe & netfreq all paper.txt -o pipe; wait"),
        expected
    );
}

#[test]
fn a_failed_write_leaves_the_old_file() {
    let sandbox = Sandbox::new();
    sandbox.write("noise", noise(100_000));
    sandbox.write("out", "old");
    for command in ["all", "index"] {
        sandbox.fails(
            &format!("ulimit -f 8; netfreq {command} noise -o out"),
            1,
            "out: File too large",
        );
        assert_eq!(sandbox.stdout("cat out"), "old");
        assert_eq!(sandbox.files(), ["noise", "out", "paper.txt"]);
    }
}

#[test]
fn an_interrupt_leaves_nothing_behind() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("exec netfreq all - -o out");
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    // More than a pipe holds: once it is written, the program is reading and has its output open.
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(&noise(1 << 21)).unwrap();
    sandbox.stdout(&format!("kill -INT {}", child.id()));
    assert_eq!(child.wait().unwrap().signal(), Some(2));
    assert_eq!(sandbox.files(), ["paper.txt"]);
}

#[test]
fn every_command_writes_parquet_and_csv_with_a_mark() {
    let sandbox = Sandbox::new();
    for command in ["all", "top", "occurrences", "query st", "stats --by-length"] {
        let csv = sandbox.stdout(&format!("netfreq {command} paper.txt --format csv"));
        let marked = sandbox.stdout(&format!("netfreq {command} paper.txt --format csv --bom"));
        assert_eq!(marked, format!("\u{FEFF}{csv}"));
        sandbox.stdout(&format!("netfreq {command} paper.txt --format parquet -o rows"));
        if !command.starts_with("stats") {
            let rows =
                sandbox.stdout("netfreq stats --no-header --columns documents --field string rows");
            assert_eq!(rows, format!("{}\n", csv.lines().count() - 1), "{command}");
        }
    }
    sandbox.fails("netfreq stats --field string rows", 1, r#""len", "strings", "occurrences""#);
    sandbox.fails("netfreq all --bom paper.txt", 2, "--format csv");
    assert!(
        !sandbox
            .stdout("netfreq all --format csv --bom --shard 1/2 paper.txt")
            .contains('\u{FEFF}')
    );
}

#[test]
fn an_index_keeps_the_options_that_shaped_it() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", "text\n\"ab\r\n\"\n\"ab\r\n\"\n");
    let options =
        "--field text --glob '*.csv' --glob '!b*' --keep-line-ends --on-error skip --encoding auto";
    sandbox.stdout(&format!("netfreq index {options} . -o index"));
    let rows = sandbox.stdout(&format!("netfreq all --no-header {options} index"));
    assert_eq!(rows, "ab\\r\\n\t2\t2\t4\n");
    sandbox.fails("netfreq all --glob '*.txt' index", 2, "with --glob *.csv");
    sandbox.fails("netfreq all --on-error stop index", 2, "with --on-error skip");
}

#[test]
fn an_output_may_replace_only_a_file_that_is_not_read() {
    let sandbox = Sandbox::new();
    sandbox.stdout("ln -s nowhere link; echo old > rows.tsv");
    sandbox.fails("netfreq all --on-error skip . -o rows.tsv", 2, "also an input");
    sandbox.fails("netfreq all --glob '*.txt' . -o paper.txt", 2, "also an input");
    assert!(
        sandbox.stdout("netfreq all --glob '*.txt' . -o rows.tsv; cat rows.tsv").contains("rst")
    );
}

#[test]
fn archives_of_other_makes_are_read_rightly_or_named() {
    let sandbox = Sandbox::new();
    sandbox.write("a.txt", "one red fox runs");
    sandbox.write("b.txt", "my red fox sleeps");
    let rows = |input: &str| sandbox.run(&format!("{input} | netfreq all --no-header -u word -"));
    let lz4 = include_bytes!("../cases/files/texts.jsonl.lz4");
    sandbox.write("t.jsonl.lz4", [&lz4[..], &[0; 7]].concat());
    for input in
        ["tar -c --format=v7 a.txt b.txt", "tar -c -V label a.txt b.txt", "cat t.jsonl.lz4"]
    {
        assert_eq!(rows(input).stdout, "red fox\t2\t2\t2\n", "{input}");
    }
    assert!(
        sandbox
            .stdout("cat t.jsonl.lz4 t.jsonl.lz4 | netfreq stats --format jsonl -")
            .contains("\"documents\":4")
    );
    let cut = "netfreq dedup -u word --min-len 2 t.jsonl.lz4 -o u.jsonl.lz4 && netfreq find --count red u.jsonl.lz4";
    assert_eq!(sandbox.stdout(cut), "1\n");
    sandbox.fails("head -c 40 t.jsonl.lz4 | netfreq stats -", 1, "lz4 data is truncated");
    sandbox.stdout("tar cf twice.tar a.txt && tar rf twice.tar a.txt && truncate -s 1M holes");
    assert!(rows("cat twice.tar").stderr.contains("\"a.txt\" is stored more than once"));
    for version in ["0.0", "0.1", "1.0"] {
        let line =
            format!("tar -cS --format=pax --sparse-version={version} holes | netfreq stats -");
        sandbox.fails(&line, 1, "-/holes: this is a sparse member");
    }
    let description = br#"{"ids":{"dtype":"I32","shape":[1],"data_offsets":[0,4]}}"#;
    sandbox.write(
        "ids.bin",
        [&(description.len() as u64).to_le_bytes()[..], description, &[7, 0, 0, 0]].concat(),
    );
    sandbox.fails("netfreq stats -u u32 ids.bin", 1, "safetensors");
}

#[test]
fn a_lack_of_file_descriptors_is_never_skipped() {
    let sandbox = Sandbox::new();
    sandbox.stdout("mkdir in && for i in $(seq 40); do echo text $i | gzip > in/$i.gz; done");
    let mut failures = 0;
    for limit in 4..18 {
        for command in ["dedup in -o out", "phrases in --min-len 1"] {
            let line = format!("rm -rf out; ulimit -n {limit}; netfreq {command} --on-error skip");
            let Outcome { status, stderr, .. } = sandbox.run(&line);
            assert!(!stderr.contains("left out"), "{line}: {stderr}");
            failures += usize::from(status != Some(0));
            if status == Some(0) && command.starts_with("dedup") {
                assert_eq!(sandbox.path("out").read_dir().unwrap().count(), 40, "{line}");
            }
        }
    }
    assert!((1..28).contains(&failures), "{failures}");
}

#[test]
fn an_input_that_becomes_a_pipe_is_an_error() {
    // The reference is read between the two passes, and a write of over 64 KiB waits until it is.
    let swap = "(head -c 300000 /dev/zero | tr '\\0' x; rm paper.txt; mkfifo paper.txt)";
    Sandbox::new().fails(
        &format!("{swap} | timeout 60 netfreq dedup -q paper.txt --against -"),
        1,
        "no longer a regular file",
    );
}

#[cfg(target_os = "linux")]
#[test]
fn no_format_passes_controls_to_a_terminal() {
    let sandbox = Sandbox::new();
    let text = "\x1B[2J\u{9B}\u{202E}";
    sandbox.write("controls.txt", format!("a{text}b{text}c"));
    let on_terminal = |format: &str| {
        let command = format!("netfreq all -q --columns string --format {format} controls.txt");
        sandbox.stdout(&format!("script --quiet --return --command '{command}' /dev/null"))
    };
    for format in ["csv", "tsv", "jsonl", "table"] {
        let shown = on_terminal(format);
        assert!(shown.contains("[2J"), "{shown:?}");
        assert!(!shown.contains("\x1B[2J") && !shown.contains(['\u{9B}', '\u{202E}']), "{shown:?}");
    }
    let row: serde_json::Value = serde_json::from_str(&on_terminal("jsonl")).unwrap();
    assert_eq!(row["string"], text);
    assert!(sandbox.stdout("netfreq all -q --format csv controls.txt").contains(text));
}
