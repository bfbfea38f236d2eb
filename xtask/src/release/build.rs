//! Builds of the releases. They share one target folder, so other people's crates are built once.

use std::path::PathBuf;
use std::process::Command;
use std::{fs, io};

use super::source::Release;
use crate::steps::{cargo, executable, in_target, output, run};

/// `cargo` in the source of a release, set to finish as soon as it can.
pub fn cargo_of(release: &Release, arguments: &str) -> io::Result<Command> {
    // Cargo would take one release's crate for another's, as their versions and relative paths are
    // equal. It keeps them apart if their wrappers differ, even by the path alone.
    let wrapper = release.home.join("env");
    if !wrapper.exists() {
        run("linking a wrapper", Command::new("ln").args(["-s", "/usr/bin/env"]).arg(&wrapper))?;
    }
    let mut command = cargo(arguments);
    command.current_dir(&release.source).env("RUSTC_WORKSPACE_WRAPPER", wrapper);
    command.env("CARGO_TARGET_DIR", in_target("releases/target")?).env("CARGO_INCREMENTAL", "0");
    command.env("CARGO_PROFILE_DEV_OPT_LEVEL", "0").env("CARGO_PROFILE_DEV_DEBUG", "false");
    Ok(command)
}

/// What one run of cargo makes of a release. The build of another release replaces these files.
pub struct Build {
    pub binary: PathBuf,
    /// The tests of the command line, which run whatever is at `binary`.
    pub tests: PathBuf,
    /// The native module of the Python package.
    pub module: PathBuf,
}

impl Build {
    pub fn of(release: &Release) -> io::Result<Self> {
        // With the wheel's features for both, each library is compiled only once.
        let arguments = "build --quiet --locked --package netfreq-cli --package netfreq-py --lib \
            --bins --test cli --no-default-features --features netfreq-py/python \
            --message-format json-render-diagnostics";
        let mut build = cargo_of(release, arguments)?;
        // The module uses Python's stable interface, so it is built without an interpreter.
        build.env("PYO3_NO_PYTHON", "1").env("PYO3_BUILD_EXTENSION_MODULE", "1");
        eprintln!("xtask: building netfreq at {}", release.name);
        let messages = String::from_utf8_lossy(&output("that", &mut build)?).into_owned();
        let tests = (messages.lines())
            .filter(|message| message.contains(r#""kind":["test"]"#))
            .find_map(|message| message.split(r#""executable":""#).nth(1)?.split('"').next())
            .ok_or_else(|| io::Error::other("cargo named no tests"))?;
        let folder = in_target("releases/target/debug")?;
        Ok(Self {
            binary: executable(&folder, "netfreq"),
            tests: tests.into(),
            module: folder.join("libnetfreq_py.so"),
        })
    }

    /// Puts another binary where the tests look. The next build links the release's own there again.
    pub fn replace_binary(&self, other: PathBuf) -> io::Result<()> {
        // Writing to the link would change cargo's own copy too.
        fs::remove_file(&self.binary)?;
        fs::copy(other, &self.binary).map(drop)
    }
}
