//! Recognizes one file under several names, such as hard and symbolic links.

use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};

/// A value that is equal for every name of one file, pipe or device.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Identity(#[cfg(unix)] [u64; 2], #[cfg(not(unix))] PathBuf);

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

/// The path without symbolic links at which a file would be created. Unlike `fs::canonicalize`, this
/// also works if the file, its folder or the target of a link does not exist yet.
pub fn resolve_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    for _ in 0..MOST_LINKS {
        let Some(existing) = path.ancestors().find(|part| part.symlink_metadata().is_ok()) else {
            break;
        };
        let rest = path.components().skip(existing.components().count());
        if let Ok(mut resolved) = fs::canonicalize(existing) {
            resolved.extend(rest);
            return resolved;
        }
        let (Ok(target), Some(folder)) = (fs::read_link(existing), existing.parent()) else {
            break;
        };
        path = folder.join(target).components().chain(rest).collect();
    }
    path
}
