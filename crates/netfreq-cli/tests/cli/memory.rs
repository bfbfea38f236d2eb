//! Work whose size shows only once the corpus is read is refused too. `cargo xtask bench limits`
//! measures what is accepted.

use super::*;

#[test]
fn what_grows_with_the_alphabet_the_rows_or_the_depth_is_counted() {
    let sandbox = Sandbox::new();
    let mut rng = fastrand::Rng::with_seed(1);
    sandbox.write("dna", Vec::from_iter((0..1_000_000).map(|_| b"ACGT"[rng.usize(..4)])));
    sandbox.write("run", "a".repeat(1_000_000));
    sandbox.write("words", String::from_iter((0..200_000).map(|number| format!("w{number} "))));
    sandbox.write("marks", "\u{301}".repeat(1_000_000));
    sandbox.write("ligatures", "\u{FDFA}".repeat(300_000));
    sandbox.stdout("netfreq index dna -o index; netfreq index -u word words -o words.nfi");
    for (command, refused, accepted) in [
        ("query --algorithm csa w1 words.nfi", 32, 64),
        ("stats --algorithm hash -j4 dna", 40, 70),
        ("stats --algorithm stack run", 36, 50),
        ("top -n 300000 --format table dna", 48, 80),
        ("index -o - run", 30, 40),
        ("explain -n 300000 a run", 32, 50),
        ("unique --columns string words.nfi", 21, 140),
        ("verify index", 18, 24),
        ("query --normalize nfc a marks", 40, 80),
        ("query --normalize nfkc --unit word a ligatures", 40, 80),
    ] {
        sandbox.fails(&format!("netfreq {command} --memory {refused}M"), 1, "at least");
        sandbox.stdout(&format!("netfreq {command} --memory {accepted}M > /dev/null"));
    }
}

#[test]
fn only_a_column_of_strings_needs_memory_for_the_alphabet() {
    let sandbox = Sandbox::new();
    sandbox.write("words", String::from_iter((0..500_000).map(|number| format!("w{number} "))));
    sandbox.stdout("netfreq index -u word words -o index");
    let command = "netfreq spans --min-len 10 index --memory 35M -j1";
    sandbox.stdout(command);
    sandbox.fails(&format!("{command} --columns string"), 1, "the output's buffers");
}

#[test]
fn temporary_files_are_offered_only_where_they_help() {
    let sandbox = Sandbox::new();
    sandbox.write("long", "a".repeat(20_000_000));
    let offers = |unit: &str| {
        let outcome = sandbox.run(&format!("netfreq stats --unit {unit} --memory 32M long"));
        assert_eq!(outcome.status, Some(1));
        outcome.stderr.contains("temporary files")
    };
    assert!(offers("char") && !offers("word"));
}

#[test]
fn a_long_list_of_files_is_named_as_the_cause_with_a_limit_that_suffices() {
    let sandbox = Sandbox::new();
    // Long paths make the list large with few files.
    let folder = format!("in/{}", vec!["d".repeat(250); 12].join("/"));
    sandbox.stdout(&format!("mkdir -p {folder}"));
    (0..4000).for_each(|number| sandbox.write(&format!("{folder}/{number}"), "some text"));
    let refusal = sandbox.run("netfreq spans in --memory 24M").stderr;
    assert!(
        refusal.starts_with("netfreq: error: the list of input files is too long"),
        "{refusal}"
    );
    let needed = refusal.split_once("at least ").unwrap().1.split_once(" MiB").unwrap().0;
    sandbox.stdout(&format!("netfreq spans in --memory {needed}M"));
}

#[test]
fn short_compressed_records_are_cut_against_a_reference_on_disk() {
    let (sandbox, text) = (Sandbox::new(), noise(14_000_000));
    let record = |text: &[u8]| {
        format!("{{\"text\":\"{}\"}}\n", String::from_utf8_lossy(text).replace('\n', "e"))
    };
    sandbox.write("old.jsonl", String::from_iter(text[..8_000_000].chunks(25_000).map(record)));
    let new = String::from_iter(text[7_000_000..].chunks(20_000).map(record));
    sandbox.write("new.jsonl.zst", zstd_frame(new.as_bytes(), 21));
    let command = "netfreq dedup new.jsonl.zst --against old.jsonl --keep first";
    sandbox.stdout(&format!("{command} -o free.zst && {command} -o limited.zst --memory 40M"));
    sandbox.stdout("cmp free.zst limited.zst");
}

#[test]
fn the_text_moves_to_disk_before_it_leaves_a_large_window_no_room() {
    let sandbox = Sandbox::new();
    sandbox.write("in.zst", zstd_frame(&noise(100_000).repeat(400), 24));
    let command = "netfreq spans --keep none in.zst";
    assert_eq!(sandbox.stdout(&format!("{command} --memory 80M -j2")), sandbox.stdout(command));
}

/// A Zstandard frame with a window of `2^window_log` bytes, whose blocks are not compressed.
fn zstd_frame(contents: &[u8], window_log: u8) -> Vec<u8> {
    let mut frame = vec![0x28, 0xB5, 0x2F, 0xFD, 0, (window_log - 10) << 3];
    for block in contents.chunks(1 << 17).chain([&[][..]]) {
        let header = (block.len() as u32) << 3 | u32::from(block.is_empty());
        frame.extend([&header.to_le_bytes()[..3], block].concat());
    }
    frame
}
