use super::*;

const DEDUP: &str = "netfreq dedup --min-len 3";

#[test]
fn one_input_goes_to_standard_output_or_a_file_with_a_summary() {
    let sandbox = Sandbox::new();
    let Outcome { stdout, stderr, .. } = sandbox.run(&format!("{DEDUP} paper.txt"));
    assert_eq!(stdout, "rstkstcasta\n");
    let summary = "netfreq: 1 cut splits a word; pass --tidy to cut only whole sentences\n\
                   netfreq: cut 1 span in 1 of 1 document: 6 of 17 characters (35.3%)\n";
    assert_eq!(stderr, summary);
    assert_eq!(sandbox.run(&format!("{DEDUP} paper.txt -o /dev/null")).stderr, summary);
    assert_eq!(sandbox.stdout(&format!("cat paper.txt | {DEDUP} -")), stdout);
    assert_eq!(sandbox.stdout(&format!("{DEDUP} - -o out < paper.txt && cat out")), stdout);
    assert_eq!(sandbox.stdout(&format!("{DEDUP} --drop-above 30% paper.txt")), "");
    sandbox.stdout(&format!("{DEDUP} --drop-above 30% paper.txt -o out && test ! -e out"));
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

#[test]
fn the_stored_bytes_of_a_container_are_never_cut() {
    let sandbox = Sandbox::new();
    let files = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/files");
    sandbox.stdout(&format!(
        "mkdir in && cp paper.txt in && tar cf t.tar paper.txt && gzip -c t.tar > t.tgz && \
         cp '{files}/pages.parquet' '{files}'/saved-dataset/*.arrow . && mv *.arrow t.arrow"
    ));
    sandbox.write("t.png", b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR");
    for input in
        ["t.tar", "t.tgz", "t.tgz --compression none", "pages.parquet", "t.arrow", "- < t.png"]
    {
        sandbox.fails(&format!("{DEDUP} -u byte {input}"), 2, "--field");
    }
    sandbox.fails(
        &format!("cp t.png in && {DEDUP} -u byte in -o out"),
        2,
        "in/t.png: this is a PNG",
    );
    assert!(!sandbox.path("out").exists());
    sandbox.stdout(&format!("{DEDUP} -u byte --glob '!*.png' in -o out && test -s out/paper.txt"));
    assert!(
        sandbox
            .stdout(&format!("{DEDUP} -u byte --input-format tar t.tgz"))
            .contains("rstkstcasta")
    );
}

#[test]
fn links_cannot_make_two_outputs_one_file() {
    let sandbox = Sandbox::new();
    sandbox.stdout("mkdir -p in/a in/b && cp paper.txt in/a/p && cp paper.txt in/b/p");
    for links in
        ["ln -s a out/b", "mkdir out/a && ln -s a out/b", "mkdir out/b && ln -s ../a/p out/b/p"]
    {
        sandbox.stdout(&format!("rm -rf out && mkdir out && {links}"));
        sandbox.fails(&format!("{DEDUP} in -o out"), 2, "would both be written");
    }
}

#[test]
fn several_indexes_and_files_are_one_reference() {
    let sandbox = Sandbox::new();
    sandbox
        .stdout("echo abcd > a && echo efgh > b && echo ijkl > c && echo 1bcd2efg3jkl4abe > new");
    sandbox.stdout("netfreq index a -o a.nfi && netfreq index --text-only b -o b.nfi");
    let against = "--against c --against a.nfi --against b.nfi";
    assert_eq!(sandbox.stdout(&format!("{DEDUP} new {against}")), "1234abe\n");
    let spans =
        format!("netfreq spans --min-len 3 --no-header --columns string,source_doc new {against}");
    assert_eq!(sandbox.stdout(&spans), "bcd\ta\nefg\tb\njkl\tc\n");
    sandbox.fails(&format!("{DEDUP} new {against} -o b.nfi"), 2, "is also an input");
    sandbox.stdout("netfreq index --lowercase b -o b.nfi");
    sandbox.fails(&format!("{DEDUP} new {against}"), 2, "--lowercase");
}

#[test]
fn the_files_beside_datatroves_ids_are_cut_with_them() {
    let sandbox = Sandbox::new();
    sandbox.stdout("mkdir in");
    let ids = [1u32, 2, 3, 70_000, 1, 2, 3, 70_000, 5, 1, 2, 3, 6, 7, 8, 70_000];
    sandbox.write("in/0.ds", ids.map(u32::to_le_bytes).concat());
    sandbox.write("in/0.ds.index", [4u64, 8, 16].map(u64::to_le_bytes).concat());
    sandbox.write("in/0.ds.loss", "abcdefghijklmnop");
    sandbox.write("in/0.ds.metadata", "gpt2|4\n16\n16.0 T");
    let notices = sandbox.run(&format!("{DEDUP} -u u32 --drop-empty in -o out")).stderr;
    assert!(notices.contains("every document ends in the id 70000"), "{notices}");
    let numbers = |width, name| sandbox.stdout(&format!("od -An -v -tu{width} out/{name} | xargs"));
    assert_eq!(numbers(4, "0.ds"), "1 2 3 70000 5 6 7 8 70000\n");
    assert_eq!(numbers(8, "0.ds.index"), "4 9\n");
    assert_eq!(sandbox.stdout("cat out/0.ds.loss out/0.ds.metadata"), "abcdimnopgpt2|4\n9\n9.00 T");
    sandbox.fails(&format!("{DEDUP} -u u32 --cut-at word in -o out"), 2, "no words to cut at");
}

#[test]
fn a_table_that_loses_its_columns_gets_a_notice() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "id,text\n1,abcd\n");
    let notices = |rest: &str| sandbox.run(&format!("{DEDUP} --field text t.csv {rest}")).stderr;
    assert!(notices("").contains("pass --keep-format"));
    assert!(!notices("--keep-format").contains("--keep-format"));
    assert!(notices("-o t.parquet").contains("the output is csv like the input"));
}
