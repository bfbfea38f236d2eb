//! `cargo xtask test-python`: builds the wheel, installs it in an environment of its own under
//! `target/python`, and runs every check on it.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

const REQUIREMENTS: &str = "crates/netfreq-py/requirements-dev.txt";

pub fn test(pytest_arguments: &[OsString]) -> io::Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("");
    // This program is `TARGET/debug/xtask`.
    let mut home = env::current_exe()?;
    home.pop();
    home.set_file_name("python");
    let scripts = home.join("venv").join(if cfg!(windows) { "Scripts" } else { "bin" });
    let python = scripts.join(format!("python{}", env::consts::EXE_SUFFIX));
    let command = |program: &Path, arguments: &str| {
        let mut command = Command::new(program);
        command.args(arguments.split(' ')).current_dir(&root).env("PYO3_PYTHON", &python);
        command
    };
    let tool = |name: &str, arguments: &str| command(&scripts.join(name), arguments);

    let (wanted, installed) = (fs::read(root.join(REQUIREMENTS))?, home.join("venv/installed.txt"));
    if !python.exists() || fs::read(&installed).ok().as_ref() != Some(&wanted) {
        let default = if cfg!(windows) { "python" } else { "python3" };
        let base = env::var_os("PYTHON").unwrap_or_else(|| default.into());
        let step = "making the environment (it needs Python 3.11 or later; PYTHON names one)";
        run(step, command(base.as_ref(), "-m venv --clear").arg(home.join("venv")))?;
        let install = "-m pip install --quiet --no-compile --requirement";
        run("installing the tools", command(&python, install).arg(REQUIREMENTS))?;
        fs::write(&installed, wanted)?;
    }

    run("ruff check", &mut tool("ruff", "check --no-cache"))?;
    run("ruff format", &mut tool("ruff", "format --check --no-cache"))?;
    run("mypy", tool("mypy", "--strict --cache-dir").arg(home.join("mypy")))?;

    let wheels = home.join("wheels");
    if wheels.exists() {
        fs::remove_dir_all(&wheels)?;
    }
    let build = "build --locked --profile dev --out";
    run(
        "building the wheel",
        tool("maturin", build).arg(&wheels).arg("--interpreter").arg(&python),
    )?;
    let built = fs::read_dir(&wheels)?.map(|wheel| Ok(wheel?.path()));
    let built = built.collect::<io::Result<Vec<_>>>()?;
    let install = "-m pip install --quiet --no-index --no-deps --force-reinstall";
    run("installing the wheel", command(&python, install).args(built))?;

    // The workspace's own run of clippy sees an empty crate.
    let cargo = env::var_os("CARGO").unwrap_or_else(|| "cargo".into());
    let clippy = "clippy --quiet --package netfreq-py --features python --no-deps -- -D warnings";
    run("clippy", &mut command(cargo.as_ref(), clippy))?;
    run("pytest", command(&python, "-m pytest -p no:cacheprovider").args(pytest_arguments))
}

fn run(step: &str, command: &mut Command) -> io::Result<()> {
    eprintln!("xtask: {step}");
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(io::Error::other(format!("{step} failed: {status}"))),
        Err(error) => {
            let program = command.get_program().display();
            Err(io::Error::other(format!("{step} failed: cannot run {program}: {error}")))
        }
    }
}
