//! The Python package of a release: its tests, and what its runs on Dask leave behind.

use std::process::Command;
use std::{fs, io};

use super::build::Build;
use super::source::Release;
use super::suite::Suite;
use crate::python::Environment;
use crate::steps::run;

const TESTS: Suite = Suite {
    folder: "crates/netfreq-py/tests",
    is_test: |name| name.starts_with("test_"),
    shared: &["pyproject.toml"],
    reads: &[
        ("test_answers.py", "crates/netfreq-testkit/vectors"),
        ("test_dask_files.py", "crates/netfreq-py/tests/test_dask.py"),
        ("test_docs.py", "crates/netfreq-py/README.md"),
        ("test_docs.py", "docs/python.md"),
        ("test_input.py", "crates/netfreq-index/fixtures"),
    ],
};

pub fn run_tests(release: &Release) -> io::Result<()> {
    let changed = TESTS.changed(release)?;
    if changed.is_empty() {
        return Ok(());
    }
    let mut pytest = Environment::prepare()?.pytest();
    pytest.arg("--quiet").args(changed).current_dir(release.source.join(TESTS.folder));
    run("its tests, on today's package", &mut pytest)
}

pub fn resume_parts(release: &Release) -> io::Result<()> {
    let (package, folder) = (release.scratch("package")?, release.scratch("parts")?);
    // These two are all of a wheel that is imported.
    let sources = release.source.join("crates/netfreq-py/python/netfreq");
    run("copying its package", Command::new("cp").arg("-r").arg(sources).arg(&package))?;
    fs::copy(Build::of(release)?.module, package.join("netfreq/_native.abi3.so"))?;
    let environment = Environment::prepare()?;
    let script = |step: &str| {
        let mut command = environment.tool("python", "crates/netfreq-py/tests/stored_parts.py");
        command.arg(step).arg(release.number.to_string()).arg(&folder);
        command
    };
    run("writing parts", script("write").env("PYTHONPATH", package))?;
    run("resuming them with today's package", &mut script("resume"))
}
