//! `cargo xtask test-python`: builds the wheel, installs it in an environment of its own under
//! `target/python`, and runs every check on it.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;
use std::{env, fs, io};

use crate::steps::{cargo, emptied, executable, in_target, repository, run};

const REQUIREMENTS: &str = "crates/netfreq-py/requirements-dev.txt";

pub fn test(pytest_arguments: &[OsString]) -> io::Result<()> {
    let environment = Environment::prepare()?;
    run("ruff check", &mut environment.tool("ruff", "check --no-cache"))?;
    run("ruff format", &mut environment.tool("ruff", "format --check --no-cache"))?;
    let cache = environment.home.join("mypy");
    run("mypy", environment.tool("mypy", "--strict --cache-dir").arg(cache))?;
    environment.install_package()?;
    // The workspace's own run of clippy sees an empty crate.
    let clippy = "clippy --quiet --package netfreq-py --features python --no-deps -- -D warnings";
    run("clippy", cargo(clippy).env("PYO3_PYTHON", environment.python()))?;
    run("pytest", environment.pytest().args(pytest_arguments))
}

/// A virtual environment with the tools for development.
pub struct Environment {
    home: PathBuf,
}

impl Environment {
    pub fn prepare() -> io::Result<Self> {
        let environment = Self { home: in_target("python")? };
        let folder = environment.home.join("venv");
        let (wanted, installed) =
            (fs::read(repository().join(REQUIREMENTS))?, folder.join("installed.txt"));
        if !environment.python().exists() || fs::read(&installed).ok().as_ref() != Some(&wanted) {
            let default = if cfg!(windows) { "python" } else { "python3" };
            let base = env::var_os("PYTHON").unwrap_or_else(|| default.into());
            let step = "making the environment (it needs Python 3.11 or later; PYTHON names one)";
            run(step, Command::new(base).args(["-m", "venv", "--clear"]).arg(folder))?;
            let install = "-m pip install --quiet --no-compile --requirement";
            run("installing the tools", environment.tool("python", install).arg(REQUIREMENTS))?;
            fs::write(&installed, wanted)?;
        }
        Ok(environment)
    }

    fn path_of(&self, tool: &str) -> PathBuf {
        let scripts = if cfg!(windows) { "Scripts" } else { "bin" };
        executable(&self.home.join("venv").join(scripts), tool)
    }

    fn python(&self) -> PathBuf {
        self.path_of("python")
    }

    /// A tool with arguments that are separated by spaces.
    pub fn tool(&self, name: &str, arguments: &str) -> Command {
        let mut command = Command::new(self.path_of(name));
        command.args(arguments.split(' ')).current_dir(repository());
        command.env("PYO3_PYTHON", self.python());
        command
    }

    pub fn pytest(&self) -> Command {
        self.tool("python", "-m pytest -p no:cacheprovider")
    }

    /// Builds and installs this checkout's package.
    pub fn install_package(&self) -> io::Result<()> {
        let folder = emptied(self.home.join("wheels"))?;
        let mut maturin = self.tool("maturin", "build --locked --profile dev --out");
        run("building the wheel", maturin.arg(&folder).arg("--interpreter").arg(self.python()))?;
        let install = "-m pip install --quiet --no-index --no-deps --force-reinstall";
        let mut pip = self.tool("python", install);
        for wheel in folder.read_dir()? {
            pip.arg(wheel?.path());
        }
        run("installing the wheel", &mut pip)
    }
}
