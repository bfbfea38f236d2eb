//! From paths to the files that they stand for.

use std::path::{Path, PathBuf};
use std::{fs, io};

use walkdir::WalkDir;

use super::notice::Notices;
use crate::Error;

/// The path that stands for standard input.
pub(super) const STDIN: &str = "-";

/// A file, and its size unless it is a stream.
pub(super) type Listed = (PathBuf, Option<u64>);

/// Appends `path`, or the files under it in sorted order.
pub(super) fn list(
    path: &Path,
    files: &mut Vec<Listed>,
    notices: &mut Notices,
) -> Result<(), Error> {
    if path == Path::new(STDIN) {
        files.push((path.to_owned(), None));
        return Ok(());
    }
    let metadata = fs::metadata(path).map_err(|cause| Error::io(path.display(), cause))?;
    if !metadata.is_dir() {
        files.push((path.to_owned(), metadata.is_file().then_some(metadata.len())));
        return Ok(());
    }
    let before = files.len();
    list_directory(path, files, notices)?;
    if files.len() == before {
        notices.add(&path.to_string_lossy(), "the directory has no files that are not hidden");
    }
    Ok(())
}

fn list_directory(
    root: &Path,
    files: &mut Vec<Listed>,
    notices: &mut Notices,
) -> Result<(), Error> {
    let is_hidden = |path: &Path| {
        path != root && path.file_name().is_some_and(|name| name.as_encoded_bytes()[0] == b'.')
    };
    let walk = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter();
    for entry in walk.filter_entry(|entry| !is_hidden(entry.path())) {
        let error = match entry.and_then(|entry| Ok((entry.metadata()?, entry.into_path()))) {
            Ok((metadata, path)) => {
                if metadata.is_file() {
                    files.push((path, Some(metadata.len())));
                } else if !metadata.is_dir() {
                    notices.add(&path.to_string_lossy(), "skipped, as it is not a regular file");
                }
                continue;
            }
            Err(error) => error,
        };
        let path = error.path().unwrap_or(root).to_owned();
        if is_hidden(&path) {
            // An editor's lock file is a hidden link to nothing.
        } else if error.loop_ancestor().is_some() {
            notices.add(&path.to_string_lossy(), "skipped, as it links to a directory above it");
        } else {
            let cause = error.into_io_error().unwrap_or_else(|| io::ErrorKind::Other.into());
            return Err(Error::io(path.display(), cause));
        }
    }
    Ok(())
}
