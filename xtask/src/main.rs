//! `cargo xtask`: builds the experiment runner, and `netfreq` if that is timed, and runs the runner.
//!
//! It has no dependencies, so that it compiles in seconds.

mod python;

use std::env;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

const USAGE: &str = "\
Usage: cargo xtask TASK [ARGUMENTS]

Tasks:
  bench NAME...       Run the paper's experiments on a data set, or a suite of benchmarks
  datasets [NAME...]  List the data sets, or prepare some and print their paths
  build               Only build the release binaries that the tasks above use
  test-python [ARGS]  Build, lint and test the Python package; ARGS go to pytest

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
    let words = Vec::from_iter(arguments.iter().map(|word| word.to_string_lossy()));
    let is_data =
        |name: &str| name == "paper" || MANIFEST.contains(&format!("\nname = \"{name}\""));
    let mut names = words[1..].iter().take_while(|word| !word.starts_with('-')).peekable();
    let is_lean = |word: &str| word.starts_with("--file") || word == "--help" || word == "-h";
    let has_subject = names.peek().is_some() || words.iter().any(|word| is_lean(word));
    words[0] == "bench" && !(has_subject && names.all(|name| is_data(name)))
}

/// Optimising the crates that take no part in what is timed would take longer than the experiments.
fn lean_options() -> Vec<String> {
    const IDLE: &str = "aho-corasick clap_builder console indicatif plotters regex-automata regex-syntax \
        serde_json toml toml_parser typed-path zip zrip-core zrip-encode";
    let levels = IDLE.split(' ').map(|package| (package, 0)).chain([("netfreq-io", 1)]);
    let option =
        |(package, level)| format!("--config=profile.release.package.{package}.opt-level={level}");
    levels.map(option).chain(["--no-default-features".to_owned()]).collect()
}

fn build(with_suites: bool) -> io::Result<()> {
    let rest = if with_suites { vec!["--package=netfreq-cli".to_owned()] } else { lean_options() };
    let status = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
        .args(["build", "--release", "--package", "netfreq-bench"])
        .args(rest)
        .arg("--manifest-path")
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("Cargo.toml"))
        .status()?;
    if status.success() { Ok(()) } else { Err(io::Error::other("the release build failed")) }
}

/// Keeps the working directory, so that relative paths mean what the user meant.
fn run_runner(arguments: &[OsString]) -> io::Result<ExitCode> {
    let runner = release_binary("netfreq-bench")?;
    let status = (Command::new(&runner).args(arguments).status())
        .map_err(|error| io::Error::other(format!("cannot run {}: {error}", runner.display())))?;
    match status.code().and_then(|code| u8::try_from(code).ok()) {
        Some(code) => Ok(code.into()),
        None => Err(io::Error::other(format!("the runner ended with {status}"))),
    }
}

/// This program is `TARGET/debug/xtask`, wherever cargo was told to put `TARGET`.
fn release_binary(name: &str) -> io::Result<PathBuf> {
    let mut path = env::current_exe()?;
    path.pop();
    path.set_file_name("release");
    Ok(path.join(format!("{name}{}", env::consts::EXE_SUFFIX)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_suites_need_the_whole_build() {
        let needs =
            |line: &str| may_run_suites(&Vec::from_iter(line.split(' ').map(OsString::from)));
        assert!(
            ["bench engines", "bench nyt spans", "bench --quick engines"].into_iter().all(needs)
        );
        assert!(
            !["bench nyt --runs 2", "bench paper", "bench --file a", "datasets all"]
                .into_iter()
                .any(needs)
        );
    }
}
