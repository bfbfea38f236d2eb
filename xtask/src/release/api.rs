//! The Rust interface of each published crate.

use std::{fs, io};

use super::source::Release;
use crate::steps::{cargo, executable, in_target, repository, run};

/// It must be recent enough to read what the compiler's `rustdoc` writes.
const TOOL: &str = "cargo-semver-checks@0.51.0";

pub fn compare(release: &Release) -> io::Result<()> {
    let tools = in_target("tools")?;
    let mut command = cargo("semver-checks");
    if !cargo("semver-checks --version").output()?.status.success() {
        let install = format!("install {TOOL} --quiet --locked --debug --root");
        run("installing cargo-semver-checks", cargo(&install).arg(&tools))?;
        command = std::process::Command::new(executable(&tools.join("bin"), "cargo-semver-checks"));
        command.arg("semver-checks").current_dir(repository());
    }
    for folder in release.source.join("crates").read_dir()? {
        let folder = folder?;
        let manifest = fs::read_to_string(folder.path().join("Cargo.toml"))?;
        if !manifest.contains("publish = false") && folder.path().join("src/lib.rs").exists() {
            command.arg("--package").arg(folder.file_name());
        }
    }
    // Whatever the version numbers say, nothing may break.
    command.args(["--release-type", "minor", "--baseline-root"]).arg(&release.source);
    run("cargo semver-checks", &mut command)
}
