//! The binary, end to end. The tests are written as shell commands.

#![cfg(unix)]

mod cases;
mod commands;
mod dedup;
mod docs;
mod failures;
mod files;
mod genomes;
mod large;
mod memory;
mod outputs;
mod phrases;
mod spans;
mod watch;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::{env, fs};

use signal_hook::consts::SIGINT;
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_netfreq");

/// A scratch directory with the paper's example in `paper.txt`.
struct Sandbox(TempDir);

struct Outcome {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Sandbox {
    fn new() -> Self {
        // Commands would inherit an ignored SIGINT, but not a handler that acts as the default does.
        signal_hook::flag::register_conditional_default(SIGINT, Arc::new(true.into())).unwrap();
        let sandbox = Self(tempfile::tempdir().unwrap());
        sandbox.write("paper.txt", "rstkstcastarstast\n");
        sandbox
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    fn files(&self) -> Vec<String> {
        let entries = self.0.path().read_dir().unwrap();
        let mut names: Vec<_> =
            entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn command(&self, line: &str) -> Command {
        let folder = Path::new(BINARY).parent().unwrap().display();
        let mut command = Command::new("sh");
        command.args(["-c", line]).current_dir(self.0.path()).stdin(Stdio::null());
        command.env("PATH", format!("{folder}:{}", env::var("PATH").unwrap_or_default()));
        command
    }

    fn run(&self, line: &str) -> Outcome {
        let output = self.command(line).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        Outcome { status: output.status.code(), stdout, stderr }
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    fn stdout(&self, line: &str) -> String {
        let outcome = self.run(line);
        assert_eq!(outcome.status, Some(0), "{line}: {}", outcome.stderr);
        outcome.stdout
    }

    /// Runs a command that must write nothing but an error with `part` in it.
    #[track_caller]
    fn fails(&self, line: &str, status: i32, part: &str) {
        let Outcome { status: actual, stdout, stderr } = self.run(line);
        assert_eq!((actual, &*stdout), (Some(status), ""), "{line}: {stderr}");
        assert!(stderr.contains(part), "{line}: {stderr}");
        assert!(status == 2 || stderr.lines().count() == 1, "{line}: {stderr}");
    }
}

/// Text with tens of thousands of rows.
fn noise(len: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(7);
    (0..len).map(|_| b"abc d\n"[rng.usize(..6)]).collect()
}
