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
