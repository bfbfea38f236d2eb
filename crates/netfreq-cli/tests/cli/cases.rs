//! Small files as people have them, each with a command and its right result.

use serde::Deserialize;

use super::*;

/// One line of a file of cases. A key that is misspelt must not turn a comparison off.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    command: String,
    status: i32,
    /// Only a command that fails may leave it out, and must then print nothing.
    stdout: Option<String>,
    stderr_has: Option<String>,
}

fn check(cases: &str) {
    let (sandbox, files) =
        (Sandbox::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/files"));
    for line in cases.lines() {
        let Case { command, status, stdout, stderr_has } =
            serde_json::from_str(line).unwrap_or_else(|error| panic!("{error}: {line}"));
        assert!(stdout.is_some() || status != 0, "{command}: the case needs its stdout");
        let outcome = sandbox.run(&format!("cd '{files}' && {command}"));
        assert_eq!(outcome.status, Some(status), "{command}: {}", outcome.stderr);
        assert_eq!(outcome.stdout, stdout.unwrap_or_default(), "{command}");
        if let Some(part) = stderr_has {
            assert!(outcome.stderr.contains(&part), "{command}: {}", outcome.stderr);
        }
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
fn contamination() {
    check(include_str!("../cases/contamination.jsonl"));
}

#[test]
fn phrases() {
    check(include_str!("../cases/phrases.jsonl"));
}

#[test]
fn genomes() {
    check(include_str!("../cases/genomes.jsonl"));
}

#[test]
fn terms() {
    check(include_str!("../cases/terms.jsonl"));
}

#[test]
fn markers() {
    check(include_str!("../cases/markers.jsonl"));
}

#[test]
fn files() {
    check(include_str!("../cases/files.jsonl"));
}
