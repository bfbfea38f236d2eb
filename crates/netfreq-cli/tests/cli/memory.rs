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
