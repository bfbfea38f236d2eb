//! `cargo xtask`: builds the experiment runner, and `netfreq` if that is timed, and runs the runner.
//!
//! It has no dependencies, so that it compiles in seconds.

mod python;
mod release;
mod steps;

use std::borrow::Cow;
use std::env;
use std::ffi::OsString;
use std::io::{self, Write};
use std::process::{Command, ExitCode};

use steps::{cargo, executable, in_target};

const USAGE: &str = "\
Usage: cargo xtask TASK [ARGUMENTS]

Tasks:
  bench NAME...       Run the paper's experiments on a data set, or a suite of benchmarks
  datasets [NAME...]  List the data sets, or prepare some and print their paths
  build               Only build the release binaries that the tasks above use
  test-python [ARGS]  Build, lint and test the Python package; ARGS go to pytest
  check-release [CHECK...]
                      Check that each release's programs and files still work: command,
                      indexes, python, parts, programs and api, or all of them

Examples:
  cargo xtask bench nyt
  cargo xtask bench paper --quick
  cargo xtask bench engines
  cargo xtask datasets sotu
  cargo xtask bench --help";

fn main() -> ExitCode {
    let arguments: Vec<OsString> = env::args_os().skip(1).collect();
    let outcome = match arguments.first().and_then(|task| task.to_str()) {
        Some("bench" | "datasets") => {
            build(may_run_suites(&arguments)).and_then(|()| run_runner(&arguments))
        }
        Some("test-python") => python::test(&arguments[1..]).map(|()| ExitCode::SUCCESS),
        Some("check-release") => release::check(&arguments[1..]).map(|()| ExitCode::SUCCESS),
        Some("build") => build(true).map(|()| ExitCode::SUCCESS),
        Some("help" | "--help" | "-h") => {
            // A closed pipe, as after `head`, is no error.
            let _ = writeln!(io::stdout(), "{USAGE}");
            Ok(ExitCode::SUCCESS)
        }
        _ => {
            eprintln!("{USAGE}");
            Ok(ExitCode::from(2))
        }
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("xtask: {error}");
        ExitCode::FAILURE
    })
}

/// The paper's experiments need neither the `netfreq` binary nor the runner's larger half.
fn may_run_suites(arguments: &[OsString]) -> bool {
    const MANIFEST: &str = include_str!("../../datasets/manifest.toml");
    const SWITCHES: [&str; 5] = ["--quick", "--synthetic", "--full", "--help", "-h"];
    let words = Vec::from_iter(arguments.iter().map(|word| word.to_string_lossy()));
    let is_data =
        |name: &str| name == "paper" || MANIFEST.contains(&format!("\nname = \"{name}\""));
    let takes_value =
        |word: &str| word.starts_with('-') && !word.contains('=') && !SWITCHES.contains(&word);
    let is_suite = |pair: &[Cow<'_, str>]| {
        !(takes_value(&pair[0]) || pair[1].starts_with('-') || is_data(&pair[1]))
    };
    words[0] == "bench" && words.windows(2).any(is_suite)
}

/// Optimising the crates that take no part in what is timed would take longer than the experiments.
fn lean_options() -> Vec<String> {
    const IDLE: &str = "aho-corasick clap_builder console indicatif plotters regex-automata regex-syntax \
        serde_json toml toml_parser typed-path zip zrip-core zrip-encode";
    let light = ["netfreq-options", "netfreq-read", "netfreq-rewrite", "netfreq-write"];
    let levels =
        IDLE.split(' ').map(|package| (package, 0)).chain(light.map(|package| (package, 1)));
    let option =
        |(package, level)| format!("--config=profile.release.package.{package}.opt-level={level}");
    levels.map(option).chain(["--no-default-features".to_owned()]).collect()
}

fn build(with_suites: bool) -> io::Result<()> {
    let rest = if with_suites { vec!["--package=netfreq-cli".to_owned()] } else { lean_options() };
    let status = cargo("build --release --package netfreq-bench").args(rest).status()?;
    if status.success() { Ok(()) } else { Err(io::Error::other("the release build failed")) }
}

/// Keeps the working directory, so that relative paths mean what the user meant.
fn run_runner(arguments: &[OsString]) -> io::Result<ExitCode> {
    let runner = executable(&in_target("release")?, "netfreq-bench");
    let status = (Command::new(&runner).args(arguments).status())
        .map_err(|error| io::Error::other(format!("cannot run {}: {error}", runner.display())))?;
    match status.code().and_then(|code| u8::try_from(code).ok()) {
        Some(code) => Ok(code.into()),
        None => Err(io::Error::other(format!("the runner ended with {status}"))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_suites_need_the_whole_build() {
        let needs =
            |line: &str| may_run_suites(&Vec::from_iter(line.split(' ').map(OsString::from)));
        assert!(
            [
                "bench engines",
                "bench nyt spans",
                "bench nyt --quick engines",
                "bench --runs=2 index"
            ]
            .into_iter()
            .all(needs)
        );
        assert!(
            !["bench nyt --runs 2", "bench paper", "bench --file a", "datasets all"]
                .into_iter()
                .any(needs)
        );
    }
}
