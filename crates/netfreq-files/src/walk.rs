//! Visits the files that an input path stands for, without holding a list of them.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::{fs, io};

use walkdir::WalkDir;

use crate::error::Error;
use crate::file_names::is_stdin;
use crate::glob::Glob;
use crate::identity::Identity;
use crate::selection::Selection;

/// What was found at a path.
pub(crate) enum Entry {
    /// A file with its size, a stream (`None`), or the error from reading its metadata.
    Input(io::Result<Option<u64>>),
    /// Something in a directory that is not read, with the reason.
    Skipped(&'static str),
}

/// Visits `root` itself, or if it is a directory the files below it that `globs` select, in no
/// particular order. It fails only if `root` does not exist.
pub(crate) fn walk(
    root: &Path,
    globs: &[Glob],
    mut visit: impl FnMut(PathBuf, Entry),
) -> Result<(), Error> {
    let mut size = None;
    if !is_stdin(root) {
        let metadata = fs::metadata(root).map_err(|cause| Error::io(root.display(), cause))?;
        if metadata.is_dir() {
            walk_directory(root, globs, visit);
            return Ok(());
        }
        size = metadata.is_file().then_some(metadata.len());
    }
    visit(root.to_owned(), Entry::Input(Ok(size)));
    Ok(())
}

fn walk_directory(root: &Path, globs: &[Glob], mut visit: impl FnMut(PathBuf, Entry)) {
    let own_outputs = ["/dev/stdout", "/dev/stderr"].map(|path| Identity::of_file(path.as_ref()));
    let is_own_output = |path: &Path| {
        own_outputs.iter().flatten().any(|own| Identity::of(path).as_ref() == Some(own))
    };
    let entries = WalkDir::new(root).follow_links(true).into_iter();
    let is_wanted = |entry: &walkdir::DirEntry| {
        is_selected(root, globs, entry.path(), entry.file_type().is_dir())
    };
    for entry in entries.filter_entry(is_wanted) {
        match entry.and_then(|entry| Ok((entry.metadata()?, entry.into_path()))) {
            Ok((metadata, _)) if metadata.is_dir() => {}
            Ok((metadata, path)) if !metadata.is_file() => {
                visit(path, Entry::Skipped("skipped, as it is not a regular file"));
            }
            Ok((_, path)) if is_own_output(&path) => {
                visit(path, Entry::Skipped("skipped, as this run writes to it"));
            }
            Ok((metadata, path)) => visit(path, Entry::Input(Ok(Some(metadata.len())))),
            Err(error) => {
                let path = error.path().unwrap_or(root).to_owned();
                if !is_selected(root, globs, &path, path.is_dir()) {
                    // Not an error: an editor's lock file, for example, is a hidden broken link.
                } else if error.loop_ancestor().is_some() {
                    visit(path, Entry::Skipped("skipped, as it links to a directory above it"));
                } else {
                    let cause = error.into_io_error().unwrap_or(io::ErrorKind::Other.into());
                    visit(path, Entry::Input(Err(cause)));
                }
            }
        }
    }
}

/// Whether [`walk`] would visit `file`, a path without links, if that were created.
pub(crate) fn would_visit(root: &Path, globs: &[Glob], file: &Path) -> bool {
    let Some(name) = file.file_name() else { return false };
    let entries = WalkDir::new(root).follow_links(true).into_iter();
    let folders = entries.filter_entry(|entry| {
        entry.file_type().is_dir() && is_selected(root, globs, entry.path(), true)
    });
    folders.flatten().any(|folder| {
        fs::canonicalize(folder.path()).ok().as_deref() == file.parent()
            && is_selected(root, globs, &folder.path().join(name), false)
    })
}

fn is_selected(root: &Path, globs: &[Glob], path: &Path, is_directory: bool) -> bool {
    // A build without the feature can meet patterns in an index, but cannot match them.
    let globs = if cfg!(feature = "glob") { globs } else { &[] };
    let below = path.strip_prefix(root).unwrap_or(path).to_string_lossy();
    let root_name = root.to_string_lossy();
    let selection = Selection::new(globs, &root_name);
    path == root || selection.admits(&below.replace(MAIN_SEPARATOR, "/"), is_directory)
}
