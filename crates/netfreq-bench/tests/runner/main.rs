//! The runner, end to end. Its `PATH` holds nothing but mocks, so no test reaches a network.

#![cfg(unix)]

mod datasets;
mod experiments;
mod suites;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// A working directory with `data/`, `bin/` and `out/`.
struct Sandbox(TempDir);

struct Run {
    succeeded: bool,
    stdout: String,
    stderr: String,
}

impl Sandbox {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn mock(&self, program: &str, script: &str) {
        self.write("bin/script", format!("#!/bin/sh\nPATH=/usr/bin:/bin\n{script}\n"));
        // A file that this process wrote may still be open in another test's child, and not run.
        let mut install = Command::new("install");
        install.current_dir(self.path("bin")).args(["-m", "755", "script", program]);
        assert!(install.status().unwrap().success());
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_netfreq-bench"));
        command.current_dir(self.0.path()).env("PATH", self.path("bin"));
        command.args(arguments).args(["--data-dir", "data"]);
        command
    }

    fn run(&self, arguments: &[&str]) -> Run {
        let output = self.command(arguments).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|s| String::from_utf8(s).unwrap());
        assert!(!stderr.contains("panicked"), "{stderr}");
        Run { succeeded: output.status.success(), stdout, stderr }
    }

    fn bench(&self, arguments: &[&str]) -> Run {
        self.run(&[&["bench", "--quick", "--out", "out"], arguments].concat())
    }

    fn results(&self) -> Value {
        serde_json::from_str(&self.read("out/results.json")).unwrap()
    }
}

impl Run {
    #[track_caller]
    fn success(self) -> Self {
        assert!(self.succeeded, "{}", self.stderr);
        self
    }

    #[track_caller]
    fn fails_with(self, message: &str) {
        let last_line = self.stderr.lines().last().unwrap_or_default();
        let error =
            self.stderr.lines().rfind(|line| line.starts_with("error:")).unwrap_or(last_line);
        assert!(!self.succeeded && error.contains(message), "{}", self.stderr);
    }
}

/// The row that begins with `first_cell` in a table of a section.
#[track_caller]
fn row<'a>(section: &'a Value, table: &str, first_cell: &str) -> &'a Value {
    let table = section["tables"].as_array().unwrap().iter().find(|t| t["id"] == table).unwrap();
    table["rows"].as_array().unwrap().iter().find(|row| row[0] == first_cell).unwrap()
}

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    let mut encoder = flate2::read::GzEncoder::new(content, flate2::Compression::fast());
    std::io::copy(&mut encoder, &mut packed).unwrap();
    packed
}
