//! `watch`, on files and on pipes that stay open.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::sync::mpsc::channel;
use std::time::Duration;

use crate::{Sandbox, noise};

#[test]
fn each_report_is_top_on_its_window() {
    let (sandbox, text) = (Sandbox::new(), noise(3000));
    sandbox.write("all.txt", &text);
    sandbox.write("stop.txt", "a\n");
    for options in ["", "--by score --min-len 2", "--by len --stop-words stop.txt --supermaximal"] {
        let options = format!("--unit byte -n 4 --no-header {options}");
        let mut expected = String::new();
        for at in [700, 1400, 2100, 2800, 3000] {
            sandbox.write("window.txt", &text[at.max(1000) - 1000..at]);
            let rows = sandbox.stdout(&format!("netfreq top window.txt {options}"));
            expected.extend(rows.lines().map(|row| format!("{at}\t{row}\n")));
        }
        let watch = format!("netfreq watch --window 1000 --every 700 {options}");
        assert_eq!(sandbox.stdout(&format!("{watch} all.txt")), expected);
        assert_eq!(sandbox.stdout(&format!("gzip < all.txt | {watch} -")), expected);
    }
}

#[test]
fn without_a_window_the_last_report_is_top_of_every_kind_of_file() {
    let (sandbox, files) =
        (Sandbox::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/files"));
    for input in [
        "array.json",
        "chat.jsonl --field messages[].content",
        "reviews.csv --field text",
        "broken.jsonl --on-error skip",
        "masked.fa --soft-masked gap",
        "inverted.fa --both-strands",
        "first-empty.fq",
        "dash.trec",
        "snappy.parquet",
        "texts.tar.gz",
        "with-json",
        "tokens.npy --unit u16",
        "ids.jsonl --unit u32 --field input_ids",
        "copied.txt --docs line --unique-docs",
        "worker.log --unit word --docs line --break-at [0-9]+",
    ] {
        let options =
            format!("{files}/{input} -n 9 --columns string,nf,freq,doc,doc_index,start,end,strand");
        let top = sandbox.stdout(&format!("set -f; netfreq top {options}"));
        let watched = sandbox.stdout(&format!("set -f; netfreq watch {options} | cut -f 2-"));
        assert_eq!(watched, top, "{input}");
    }
}

/// Each part must bring its line of output while the pipe is still open.
fn converse(command: &str, parts: &[(&[u8], &str)]) {
    let sandbox = Sandbox::new();
    let mut command =
        sandbox.command(&format!("netfreq watch -q -n 1 --no-header --columns string {command}"));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut stdin, stdout) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    let (sender, lines) = channel();
    std::thread::spawn(move || stdout.lines().try_for_each(|line| sender.send(line.unwrap())));
    for (part, expected) in parts {
        stdin.write_all(part).unwrap();
        assert_eq!(
            lines.recv_timeout(Duration::from_secs(120)).as_deref(),
            Ok(*expected),
            "{command:?}"
        );
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_report_does_not_wait_for_more_input() {
    let words = "--unit word --window 3 --every 3";
    converse(&format!("- {words} --docs line"), &[(b"a b a\n", "3\ta"), (b"c c d\n", "6\tc")]);
    converse(&format!("/dev/stdin {words}"), &[(b"a b a\nc", "3\ta"), (b"c cc d\n", "6\tcc")]);
    converse(
        &format!("- {words} --encoding latin1"),
        &[(b"\xE9 b \xE9\n", "3\té"), (b"c c d\n", "6\tc")],
    );
    converse(
        &format!("- {words} --encoding auto"),
        &[(b"a b a\n", "3\ta"), ("né né 中\n".as_bytes(), "6\tné")],
    );
    converse(
        &format!("- {words}"),
        &[(b"{\"text\":\"a b a\"}\n{\"te", "3\ta"), (b"xt\":\"c c d\"}\n", "6\tc")],
    );
    converse(
        &format!("- {words} --field m"),
        &[(b"t,m\n1,a b a\n", "3\ta"), (b"2,c c d\n", "6\tc")],
    );
    converse("- --window 3 --every 3", &[(b">x\nacA\n", "3\tA"), (b"GGT\n", "6\tG")]);
    converse("- --window 3 --every 3 --unit byte", &[(b"aba", "3\ta"), (b"ccd", "6\tc")]);
    converse(
        "- --window 3 --every 3 --unit u16",
        &[(&[1, 0, 2, 0, 1, 0, 3], "3\t1"), (&[0, 3, 0, 4, 0], "6\t3")],
    );
}

#[test]
fn a_pause_within_the_first_bytes_hides_no_compression() {
    let sandbox = Sandbox::new();
    let watch = "netfreq watch --unit byte";
    let paused =
        format!("gzip < paper.txt > gz; (head -c 1 gz; sleep 1; tail -c +2 gz) | {watch} -");
    assert_eq!(sandbox.stdout(&paused), sandbox.stdout(&format!("{watch} paper.txt")));
}

#[test]
fn what_is_detected_is_told_before_the_first_report() {
    let endless = "(echo '>x'; yes ACGT) | netfreq watch - --window 9 2>&1 | head -n 1";
    assert!(Sandbox::new().stdout(endless).starts_with("netfreq: -: detected fasta, nucleotides"));
}

#[test]
fn what_cannot_be_watched_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.stdout("netfreq index paper.txt -o paper.nfi");
    sandbox.fails("netfreq watch paper.nfi", 2, "is an index");
    sandbox.fails("netfreq watch paper.txt --window 0", 2, "--window");
    sandbox.fails("netfreq watch paper.txt --window 2000000000", 2, "at most 1073741823 symbols");
    sandbox.fails("netfreq watch paper.txt -o paper.txt", 2, "also an input");
    sandbox.write("long.txt", noise(200_000));
    sandbox.fails("netfreq watch long.txt --memory 20M -o out.tsv", 1, "pass --window");
    assert!(!sandbox.path("out.tsv").exists());
    assert_eq!(
        sandbox.stdout("yes | netfreq watch - -n 1 --columns nf --window 9 | head -n 2"),
        "at\tnf\n1000\t2\n"
    );
}
