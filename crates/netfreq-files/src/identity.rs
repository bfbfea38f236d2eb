//! Recognizes one file under several names, such as hard and symbolic links.

use std::fs::{self, Metadata};
use std::path::Path;

/// A value that is equal for every name of one file, pipe or device.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Identity(#[cfg(unix)] [u64; 2], #[cfg(not(unix))] std::path::PathBuf);

impl Identity {
    /// The identity of whatever `path` leads to, if that exists.
    pub fn of(path: &Path) -> Option<Self> {
        Self::from_metadata(path, &fs::metadata(path).ok()?)
    }

    /// Like [`of`](Self::of), but only for a regular file.
    pub fn of_file(path: &Path) -> Option<Self> {
        Self::from_metadata(path, &fs::metadata(path).ok().filter(Metadata::is_file)?)
    }

    #[cfg(unix)]
    fn from_metadata(_: &Path, metadata: &Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        Some(Self([metadata.dev(), metadata.ino()]))
    }

    #[cfg(not(unix))]
    fn from_metadata(path: &Path, _: &Metadata) -> Option<Self> {
        fs::canonicalize(path).ok().map(Self)
    }
}
