//! Resolves an output path to a file that can be replaced, or one that must be written directly.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

pub(super) enum Target {
    /// A regular file, which need not exist yet. Links in the path are resolved.
    Replaceable(PathBuf),
    /// A device, a pipe, or a file that was open already.
    Direct(File),
}

impl Target {
    /// Unlike `fs::canonicalize`, this also follows a link to a file that does not exist yet.
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        if path.as_os_str().to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let append = |path: &Path| OpenOptions::new().append(true).open(path);
        let mut path = std::path::absolute(path)?;
        for _ in 0..40 {
            let name = path.file_name().ok_or(io::ErrorKind::IsADirectory)?;
            path = fs::canonicalize(folder(&path))?.join(name);
            if path.starts_with("/proc") || path.starts_with("/dev/fd") {
                return own_descriptor(&path).map_or_else(|| append(&path), Ok).map(Self::Direct);
            }
            match fs::read_link(&path) {
                Ok(next) => path = folder(&path).join(next),
                Err(_) if path.exists() && !path.is_file() => {
                    return append(&path).map(Self::Direct);
                }
                Err(_) => return Ok(Self::Replaceable(path)),
            }
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }
}

pub(super) fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// Duplicates the descriptor that `path` names, if it belongs to this process. Opening the path
/// would give a separate file position, and the next writer would overwrite our output.
#[cfg(target_os = "linux")]
fn own_descriptor(path: &Path) -> Option<File> {
    use std::os::fd::AsFd;

    use rustix::process::{PidfdFlags, PidfdGetfdFlags, getpid, pidfd_getfd, pidfd_open};

    if !path.starts_with(fs::canonicalize("/proc/self").ok()?) || !folder(path).ends_with("fd") {
        return None;
    }
    let copy = match path.file_name()?.to_str()?.parse().ok()? {
        1 => io::stdout().as_fd().try_clone_to_owned().ok(),
        2 => io::stderr().as_fd().try_clone_to_owned().ok(),
        number => pidfd_open(getpid(), PidfdFlags::empty())
            .and_then(|process| pidfd_getfd(process, number, PidfdGetfdFlags::empty()))
            .ok(),
    };
    copy.map(File::from)
}

/// Elsewhere, opening `/dev/fd/N` copies the descriptor.
#[cfg(not(target_os = "linux"))]
fn own_descriptor(_: &Path) -> Option<File> {
    None
}
