//! Tells one file under two names.

use std::fs;
use std::path::Path;

/// What is the same under every name of a regular file.
#[derive(PartialEq, Eq, Hash)]
pub(in crate::read) struct Identity(#[cfg(unix)] [u64; 2], #[cfg(not(unix))] std::path::PathBuf);

impl Identity {
    #[cfg(unix)]
    pub(in crate::read) fn of(path: &Path) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        let file = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
        Some(Self([file.dev(), file.ino()]))
    }

    #[cfg(not(unix))]
    pub(in crate::read) fn of(path: &Path) -> Option<Self> {
        fs::canonicalize(path).ok().filter(|path| path.is_file()).map(Self)
    }

    /// The files that this process's standard output and standard error go to.
    pub(super) fn of_own_outputs() -> Vec<Self> {
        ["/dev/stdout", "/dev/stderr"].iter().filter_map(|path| Self::of(Path::new(path))).collect()
    }
}
