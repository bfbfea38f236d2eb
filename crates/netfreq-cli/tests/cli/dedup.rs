use super::*;

const DEDUP: &str = "netfreq dedup --min-len 3";

#[test]
fn one_input_goes_to_standard_output_or_a_file_with_a_summary() {
    let sandbox = Sandbox::new();
    let Outcome { stdout, stderr, .. } = sandbox.run(&format!("{DEDUP} paper.txt"));
    assert_eq!(stdout, "rstkstcasta\n");
    assert_eq!(stderr, "netfreq: cut 1 span in 1 of 1 document: 6 of 17 characters (35.3%)\n");
    assert_eq!(sandbox.stdout(&format!("cat paper.txt | {DEDUP} -")), stdout);
    assert_eq!(sandbox.stdout(&format!("{DEDUP} - -o out < paper.txt && cat out")), stdout);
    assert_eq!(sandbox.stdout(&format!("{DEDUP} --drop-above 30% paper.txt")), "");
    assert_eq!(
        sandbox.stdout(&format!("echo kst | {DEDUP} paper.txt --against -")),
        "rstcastarstast\n"
    );
    sandbox.fails(&format!("{DEDUP} --drop-above 2 paper.txt"), 2, "from 0 to 1");
    sandbox.fails(&format!("netfreq index paper.txt -o p.nfi && {DEDUP} p.nfi"), 2, "is an index");
}

#[test]
fn compression_is_kept() {
    let sandbox = Sandbox::new();
    for (extension, codec) in [("gz", "gzip"), ("zst", "zstd"), ("xz", "xz"), ("bz2", "bzip2")] {
        let packed =
            format!("{}/../netfreq-io/tests/data/members.{extension}", env!("CARGO_MANIFEST_DIR"));
        // A packaged crate comes without the files of the others.
        if !Path::new(&packed).exists() {
            return;
        }
        let text = |path: &str| sandbox.stdout(&format!("cat '{path}' '{path}' | netfreq all -"));
        let notices = sandbox.run(&format!("netfreq dedup '{packed}' -o out")).stderr;
        assert!(
            notices.contains(&format!("is {codec}-compressed, whatever its name says")),
            "{notices}"
        );
        assert!(sandbox.run("netfreq stats out").stderr.contains(&format!("{codec}-compressed")));
        assert_eq!(text("out"), text(&packed));
    }
}

#[test]
fn several_inputs_go_to_a_folder_under_their_relative_names() {
    let sandbox = Sandbox::new();
    sandbox.stdout(
        "mkdir -p in/sub other && echo abcdef > in/a && echo 1abc2 > in/sub/a && : > in/empty",
    );
    sandbox.stdout("printf '>s\\nACGTT\\n' > in/s.fa && echo bcde > other/a");
    sandbox.write("in/logo.png", b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR");
    let contents = |folder: &str| sandbox.stdout(&format!("cd {folder} && grep -r '' . | sort"));
    sandbox.stdout(&format!("{DEDUP} in -o one"));
    assert_eq!(
        contents("one"),
        "./a:abcdef\n./s.fa.jsonl:{\"doc\":\"s\",\"text\":\"ACGTT\"}\n./sub/a:12\n"
    );
    assert!(sandbox.path("one/empty").exists() && !sandbox.path("one/logo.png").exists());
    sandbox.stdout(&format!("cd in && {DEDUP} a ../other -o ../two/deep"));
    assert_eq!(contents("two/deep"), "./in/a:abcdef\n./other/a:\n");
    sandbox.stdout(&format!("{DEDUP} --drop-above 0.9 in/a other -o two/deep"));
    assert_eq!(contents("two/deep"), "./in/a:abcdef\n");
    sandbox.stdout(&format!("{DEDUP} in/a -o three/"));
    assert_eq!(contents("three"), "./a:abcdef\n");

    sandbox.fails(&format!("{DEDUP} in"), 2, "go to a folder");
    sandbox.fails(&format!("{DEDUP} in -o paper.txt"), 2, "need a folder");
    sandbox.fails(&format!("{DEDUP} in/a - -o four"), 2, "no name");
    sandbox.fails(&format!("{DEDUP} in/a in/a -o four"), 2, "would both be written");
    assert!(!sandbox.path("four").exists());
}

#[test]
fn no_input_is_ever_replaced() {
    let sandbox = Sandbox::new();
    sandbox.stdout("mkdir d e && cp paper.txt d/p && cp paper.txt e/p && ln -s d link");
    for rest in [
        "paper.txt -o ./paper.txt",
        "paper.txt -o .",
        "d -o link",
        "- -o paper.txt < paper.txt",
        "paper.txt >> paper.txt",
        "d --against e -o e",
        "d/p --against paper.txt -o paper.txt",
    ] {
        sandbox.fails(&format!("{DEDUP} {rest}"), 2, "is also an input");
    }
    assert_eq!(sandbox.stdout("cat paper.txt d/p e/p"), "rstkstcastarstast\n".repeat(3));
}

#[test]
fn a_full_disk_leaves_the_old_output() {
    let sandbox = Sandbox::new();
    sandbox.write("long", noise(1 << 18));
    sandbox.write("out", "old");
    sandbox.fails("ulimit -f 8 && netfreq dedup long -o out", 1, "out: File too large");
    sandbox.fails("ulimit -f 8 && netfreq dedup - < long", 1, "another temporary folder");
    assert_eq!(sandbox.stdout("cat out"), "old");
    assert_eq!(sandbox.files(), ["long", "out", "paper.txt"]);
    #[cfg(target_os = "linux")]
    sandbox.fails("netfreq dedup long > /dev/full", 1, "standard output: No space left");
    assert_eq!(sandbox.run("netfreq dedup long | head -c 0").stderr, "");
}

#[cfg(target_os = "linux")]
#[test]
fn a_kill_leaves_only_whole_files() {
    use std::io::{Read, Write};

    let sandbox = Sandbox::new();
    sandbox.stdout("mkdir in out tmp && cp paper.txt in/a && cp paper.txt in/c && mkfifo out/b");
    sandbox.write("in/b", noise(1 << 20));
    // It cannot get past the second output, which is a pipe that is hardly read.
    let mut child = sandbox.command("exec netfreq dedup -q -j1 in -o out").spawn().unwrap();
    let mut pipe = fs::File::open(sandbox.path("out/b")).unwrap();
    pipe.read_exact(&mut [0]).unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(sandbox.stdout("ls -A out && cat out/a"), "a\nb\nrstkstcastarstast\n");

    let mut command = sandbox.command("TMPDIR=tmp exec netfreq dedup - -o tmp/out");
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(&noise(1 << 21)).unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(sandbox.stdout("ls -A tmp"), "");
}

#[test]
fn what_would_surprise_is_said_or_refused() {
    let sandbox = Sandbox::new();
    let notices = |rest: &str| sandbox.run(&format!("{DEDUP} {rest}")).stderr;
    sandbox.stdout("mkdir d && cp paper.txt d/p && printf '>s\\nACGT\\n' > s.fa && echo old > old");
    assert!(notices("s.fa -o t.fa").contains("is uncompressed JSONL, whatever its name says"));
    assert!(!notices("s.fa -o t.jsonl").contains("whatever"));
    assert!(notices("d/p --against d").contains("d/p is also read by --against"));
    assert!(!notices("paper.txt --against d").contains("also read"));
    assert!(notices("d paper.txt -o /dev/null").contains("in 2 of 2 documents"));

    sandbox.write("cut.gz", b"\x1F\x8B\x08\0\0\0\0\0\0\x03");
    sandbox.fails(
        &format!("{DEDUP} -q cut.gz --on-error skip -o old"),
        2,
        "no input could be read",
    );
    assert_eq!(sandbox.stdout("cat old"), "old\n");

    for record in ["{\"text\": [1, 2, 3]}\n", "{\"text\": [1, 2, 34]}\n"] {
        sandbox.write("ids.jsonl", record.repeat(3));
        sandbox.fails(&format!("{DEDUP} -q -u u16 ids.jsonl"), 1, "pass --field");
    }
    sandbox.write("q.jsonl", "{\"question\": \"why\"}\n");
    let against = format!("{DEDUP} -q --field question q.jsonl --against ids.jsonl");
    sandbox.fails(&against, 1, "pass --against-field with another");

    sandbox.write("ids.bin", [1, 0, 2, 0]);
    sandbox.write("out.idx", "stale");
    sandbox.fails(&format!("{DEDUP} -u u16 ids.bin -o out.bin"), 2, "would pass for the index");
}
