//! Downloads a package with its own client. Nothing else in the project touches the network.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result};

use super::manifest::{Client, Package};
use crate::progress::step;

/// A package that cannot be had now: no client, no network, or no such package.
#[derive(Debug, thiserror::Error)]
#[error(
    "cannot fetch the package {package} ({reason}); to do without a client, put its file in {folder}"
)]
pub struct Unavailable {
    package: String,
    pub reason: String,
    folder: String,
}

/// The package's file in `downloads`, fetched if it is not there yet.
pub fn package_file(package: &Package, downloads: &Path) -> Result<PathBuf> {
    let folder = downloads.join(&package.name);
    if let Some(file) = first_file(&folder) {
        return Ok(file);
    }
    let cannot_write = || format!("cannot write in {}", folder.display());
    fs::create_dir_all(&folder).with_context(cannot_write)?;
    // An interrupted download stays in a subfolder, where it never passes for the package.
    let partial = tempfile::tempdir_in(&folder).with_context(cannot_write)?;
    let unavailable = |reason| Unavailable {
        package: package.name.clone(),
        reason,
        folder: folder.display().to_string(),
    };
    download(package, partial.path()).map_err(unavailable)?;
    let fetched = first_file(partial.path())
        .ok_or_else(|| unavailable("the client saved no file".to_owned()))?;
    let file = folder.join(fetched.file_name().unwrap_or_default());
    fs::rename(fetched, &file).with_context(cannot_write)?;
    Ok(file)
}

fn first_file(folder: &Path) -> Option<PathBuf> {
    let files = fs::read_dir(folder).ok()?.flatten();
    let visible = files.filter(|file| !file.file_name().as_encoded_bytes().starts_with(b"."));
    visible.map(|file| file.path()).filter(|path| path.is_file()).min()
}

fn download(package: &Package, folder: &Path) -> Result<(), String> {
    let (programs, options): (&[&str], &[&str]) = match package.client {
        Client::Pip => (&["pip", "pip3"], &["--no-deps", "--no-input", "--retries", "1"]),
        Client::AptGet => (&["apt-get"], &[]),
    };
    let wanted = match &package.version {
        Some(version) => format!("{}=={version}", package.name),
        None => package.name.clone(),
    };
    step(format_args!("{} download {wanted}", programs[0]));
    for program in programs {
        let mut command = Command::new(program);
        command.arg("download").args(options).arg(&wanted);
        match command.current_dir(folder).stdin(Stdio::null()).output() {
            Ok(output) if output.status.success() => return Ok(()),
            Ok(output) => {
                let messages = String::from_utf8_lossy(&output.stderr);
                let is_error = |line: &&str| line.starts_with("E:") || line.starts_with("ERROR");
                let cause = messages.lines().rfind(is_error).or(messages.lines().next_back());
                return Err(format!("{program} failed: {}", cause.unwrap_or("no message")));
            }
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => return Err(format!("{program} does not run: {error}")),
        }
    }
    Err(format!("{} is not installed", programs[0]))
}
