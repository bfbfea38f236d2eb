//! Where things are, and how a step of a task is run.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io};

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("")
}

/// This program is `TARGET/debug/xtask`, wherever cargo was told to put `TARGET`.
pub fn in_target(name: &str) -> io::Result<PathBuf> {
    let mut path = env::current_exe()?;
    path.pop();
    Ok(path.with_file_name(name))
}

pub fn executable(folder: &Path, name: &str) -> PathBuf {
    folder.join(format!("{name}{}", env::consts::EXE_SUFFIX))
}

/// Makes `folder` anew, with nothing in it.
pub fn emptied(folder: PathBuf) -> io::Result<PathBuf> {
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::create_dir_all(&folder)?;
    Ok(folder)
}

/// `cargo` with arguments that are separated by spaces.
pub fn cargo(arguments: &str) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.args(arguments.split(' ')).current_dir(repository());
    command
}

pub fn run(step: &str, command: &mut Command) -> io::Result<()> {
    eprintln!("xtask: {step}");
    output(step, command.stdout(Stdio::inherit())).map(drop)
}

/// What a command that must succeed prints.
pub fn output(step: &str, command: &mut Command) -> io::Result<Vec<u8>> {
    match command.stderr(Stdio::inherit()).output() {
        Ok(output) if output.status.success() => Ok(output.stdout),
        Ok(output) => Err(io::Error::other(format!("{step} failed: {}", output.status))),
        Err(error) => {
            let program = command.get_program().display();
            Err(io::Error::other(format!("{step} failed: cannot run {program}: {error}")))
        }
    }
}
