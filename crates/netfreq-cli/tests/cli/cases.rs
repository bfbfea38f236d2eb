//! Small files as people have them, each with a command and its right result.

use serde_json::Value;

use super::*;

/// Each line of `cases` has a `command` and its `status`, and perhaps its `stdout` and `stderr_has`.
fn check(cases: &str) {
    let (sandbox, files) =
        (Sandbox::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/files"));
    for case in cases.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let command = case["command"].as_str().unwrap();
        let Outcome { status, stdout, stderr } = sandbox.run(&format!("cd '{files}' && {command}"));
        assert_eq!(status.map(i64::from), case["status"].as_i64(), "{command}: {stderr}");
        assert_eq!(stdout, case["stdout"].as_str().unwrap_or(&stdout), "{command}");
        assert!(stderr.contains(case["stderr_has"].as_str().unwrap_or("")), "{command}: {stderr}");
    }
}

#[test]
fn reading() {
    check(include_str!("../cases/reading.jsonl"));
}

#[test]
fn dedup() {
    check(include_str!("../cases/dedup.jsonl"));
}

#[test]
fn phrases() {
    check(include_str!("../cases/phrases.jsonl"));
}

#[test]
fn genomes() {
    check(include_str!("../cases/genomes.jsonl"));
}
