//! No output is read back, lost or garbled, and none changes who may use its file.

use std::io::Write;
use std::os::unix::fs::MetadataExt;

use super::*;

#[test]
fn no_shard_writes_where_the_others_read() {
    let sandbox = Sandbox::new();
    sandbox.stdout("mkdir -p d/below d/.hidden out; cp paper.txt d; ln -s ../out d/linked");
    for command in ["all", "top", "phrases", "stats"] {
        for output in ["-o d/part", "-o d/below/../below/part", "-o out/part", "> d/shell"] {
            sandbox.fails(&format!("netfreq {command} --shard 0/3 d {output}"), 2, "other shards");
        }
    }
    sandbox.stdout("rm d/shell");
    for unread in ["d/.hidden/part", "d/part --glob '*.txt'"] {
        let line = format!("for i in 0 1 2; do netfreq all --shard $i/3 d -o {unread}; done");
        assert_eq!(sandbox.run(&line).stderr, "");
    }
}

#[test]
fn a_run_does_not_read_what_it_writes() {
    let sandbox = Sandbox::new();
    sandbox.stdout("mkdir d; cp paper.txt d");
    let once = sandbox.stdout("netfreq stats d");
    let twice = sandbox.run("(netfreq stats d; netfreq stats d) > d/log; cat d/log; rm d/log");
    assert_eq!(twice.stdout, once.repeat(2));
    assert!(twice.stderr.contains("d/log: skipped, as this run writes to it"));
    assert!(sandbox.run("netfreq stats d -o d/new").stderr.contains("by later runs"));
    for command in
        ["all paper.txt", "dedup paper.txt", "watch - < paper.txt", "query -f paper.txt d"]
    {
        sandbox.fails(&format!("netfreq {command} >> paper.txt"), 2, "also an input");
    }
    assert_eq!(sandbox.stdout("cat paper.txt"), "rstkstcastarstast\n");
}

#[test]
fn the_plot_and_the_figures_both_arrive() {
    let sandbox = Sandbox::new();
    sandbox.stdout("ln -s s.svg link");
    for outputs in ["./s.svg -o s.svg", "link -o s.svg", "/dev/stdout", "- -o /dev/fd/1", "t > t"] {
        sandbox.fails(&format!("netfreq stats paper.txt --plot {outputs}"), 2, "different files");
    }
    sandbox.stdout("netfreq stats paper.txt --plot /dev/null > /dev/null");
    // The input comes once the reader has gone.
    let line = "mkfifo in; netfreq stats in --plot - -o r | (exec <&-; cat paper.txt > in); cat r";
    assert_eq!(sandbox.stdout(line), sandbox.stdout("netfreq stats paper.txt"));
}

#[test]
fn an_open_file_is_written_where_it_stands() {
    let sandbox = Sandbox::new();
    sandbox.stdout("ln -s /dev/stdout link");
    for command in ["all paper.txt", "dedup -q paper.txt"] {
        let expected = format!("begun\n{}done\n", sandbox.stdout(&format!("netfreq {command}")));
        for path in ["/dev/stdout", "/dev/stderr", "/dev/fd/1", "link"] {
            let line = format!("(echo begun; netfreq {command} -o {path}; echo done) > log 2>&1");
            assert_eq!(sandbox.stdout(&format!("{line}; cat log")), expected, "{line}");
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn replacing_a_file_changes_no_rights() {
    let sandbox = Sandbox::new();
    sandbox.stdout("echo old > locked; chmod 444 locked");
    sandbox.fails("netfreq all paper.txt -o locked", 1, "check its permissions");
    if sandbox.stdout("id -u") != "0\n" {
        return eprintln!("only root can make the files of other users");
    }
    let rights = |name| {
        let file = sandbox.path(name).metadata().unwrap();
        (file.uid(), file.gid(), file.mode() & 0o777)
    };
    let make = |mode| format!("echo old > f; chown 1001:1002 f; chmod {mode} f");
    sandbox.stdout(&format!("{}; netfreq all paper.txt -o f; grep rst f", make(640)));
    assert_eq!(rights("f"), (1001, 1002, 0o640));

    // The binary's own folder may be closed to others.
    sandbox.stdout(&format!("cp {BINARY} netfreq; chmod 777 . paper.txt"));
    let member = "setpriv --reuid 1003 --regid 1003 --groups 1002 ./netfreq all paper.txt -o f";
    sandbox.fails(&format!("{}; {member}", make(644)), 1, "check its permissions");
    sandbox.fails(&format!("{}; {member}", make(620)), 1, "owner and group");
    assert_eq!(sandbox.stdout("cat f"), "old\n");
    sandbox.stdout(&format!("{}; {member}; grep rst f", make(660)));
    assert_eq!(rights("f"), (1003, 1002, 0o660));
}

#[test]
#[cfg(target_os = "linux")]
fn an_ignored_signal_stays_ignored() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("trap '' INT TERM HUP; exec netfreq stats - -o out");
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    // More than a pipe holds: once it is written, the program is reading and has its output open.
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(&noise(1 << 21)).unwrap();
    sandbox.stdout(&format!("for name in INT TERM HUP; do kill -$name {}; done", child.id()));
    stdin.write_all(&noise(1 << 21)).unwrap();
    drop(stdin);
    assert!(child.wait().unwrap().success());
    assert_eq!(sandbox.files(), ["out", "paper.txt"]);
}
