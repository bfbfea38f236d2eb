//! From paths to the files that they stand for.

use std::fs::File;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::{fs, io};

use netfreq_core::Monitor;
use walkdir::WalkDir;

use super::identity::Identity;
use super::selection::Selection;
use crate::error::Error;
use crate::read::message::Message;
use crate::read::notice::Notices;
use crate::read::options::{Glob, ReadOptions};
use crate::read::stream::spool;

/// The path that stands for standard input.
pub(in crate::read) const STDIN: &str = "-";

pub(in crate::read) struct Listed {
    pub(in crate::read) path: PathBuf,
    /// `None` for a stream. The error is that of listing it.
    pub(in crate::read) size: io::Result<Option<u64>>,
    /// Whether it was found in a directory, and not named itself.
    pub(in crate::read) is_member: bool,
    /// A stream that has been copied, to be read more than once.
    pub(in crate::read) copy: Option<File>,
}

impl Listed {
    pub(in crate::read) fn copy_stream(
        &mut self,
        folder: &Path,
        options: &ReadOptions,
        monitor: &dyn Monitor,
    ) -> Result<(), Error> {
        if let Ok(None) = self.size {
            let path = Some(&*self.path).filter(|&path| path != Path::new(STDIN));
            self.copy = Some(spool(&self.path.to_string_lossy(), path, folder, options, monitor)?);
        }
        Ok(())
    }

    pub(in crate::read) fn open(&self) -> io::Result<File> {
        self.copy.as_ref().map_or_else(|| File::open(&self.path), File::try_clone)
    }

    /// Its size, or 0 if that is not known.
    pub(super) fn known_size(&self) -> u64 {
        self.size.as_ref().map_or(0, |size| size.unwrap_or(0))
    }
}

/// Keeps share `index` of `count` consecutive ones, which have about the same size.
pub(in crate::read) fn keep_share(files: &mut Vec<Listed>, (index, count): (usize, usize)) {
    let size_of = |file: &Listed| u128::from(file.known_size()) + 1;
    let (total, mut before) = (files.iter().map(size_of).sum::<u128>(), 0);
    files.retain(|file| {
        let middle = before + size_of(file) / 2;
        before += size_of(file);
        middle * count as u128 / total == index as u128
    });
}

/// Appends `path`, or the files under it in sorted order.
pub(in crate::read) fn list(
    path: &Path,
    globs: &[Glob],
    files: &mut Vec<Listed>,
    notices: &mut Notices,
) -> Result<(), Error> {
    let mut size = None;
    if path != Path::new(STDIN) {
        let metadata = fs::metadata(path).map_err(|cause| Error::io(path.display(), cause))?;
        if metadata.is_dir() {
            list_directory(path, globs, files, notices);
            return Ok(());
        }
        size = metadata.is_file().then_some(metadata.len());
    }
    files.push(Listed { path: path.to_owned(), size: Ok(size), is_member: false, copy: None });
    Ok(())
}

/// The files that [`list`] gives under the patterns of `options`. What it cannot list is no error.
pub(in crate::read) fn selected_files(path: &Path, options: &ReadOptions) -> Vec<PathBuf> {
    let mut files = Vec::new();
    let _ = list(path, globs_of(options), &mut files, &mut Notices::default());
    files.into_iter().map(|file| file.path).collect()
}

/// Whether a file that appeared at `file`, a path without links, would be listed under `root`.
pub(in crate::read) fn would_list(root: &Path, options: &ReadOptions, file: &Path) -> bool {
    let name = root.to_string_lossy();
    let selection = Selection::new(globs_of(options), &name);
    let admits = |path: &Path, is_directory| is_admitted(selection, root, path, is_directory);
    let mut folders = (WalkDir::new(root).follow_links(true).into_iter())
        .filter_entry(|entry| entry.file_type().is_dir() && admits(entry.path(), true))
        .flatten();
    folders.any(|folder| {
        fs::canonicalize(folder.path()).ok().as_deref() == file.parent()
            && file.file_name().is_some_and(|name| admits(&folder.path().join(name), false))
    })
}

fn globs_of(options: &ReadOptions) -> &[Glob] {
    if cfg!(feature = "glob") { &options.glob } else { &[] }
}

fn is_admitted(selection: Selection<'_>, root: &Path, path: &Path, is_directory: bool) -> bool {
    let below = path.strip_prefix(root).unwrap_or(path).to_string_lossy();
    path == root || selection.admits(&below.replace(MAIN_SEPARATOR, "/"), is_directory)
}

fn list_directory(root: &Path, globs: &[Glob], files: &mut Vec<Listed>, notices: &mut Notices) {
    let (name, before) = (root.to_string_lossy(), files.len());
    let (selection, own_outputs) = (Selection::new(globs, &name), Identity::of_own_outputs());
    let admits = |path: &Path, is_directory| is_admitted(selection, root, path, is_directory);
    let mut skip = |path: &Path, reason| notices.add(&path.to_string_lossy(), Message::new(reason));
    let walk = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter();
    for entry in walk.filter_entry(|entry| admits(entry.path(), entry.file_type().is_dir())) {
        let error = match entry.and_then(|entry| Ok((entry.metadata()?, entry.into_path()))) {
            Ok((metadata, path)) => {
                if own_outputs.iter().any(|own| Identity::of(&path).as_ref() == Some(own)) {
                    skip(&path, "skipped, as this run writes to it");
                } else if metadata.is_file() {
                    files.push(Listed {
                        path,
                        size: Ok(Some(metadata.len())),
                        is_member: true,
                        copy: None,
                    });
                } else if !metadata.is_dir() {
                    skip(&path, "skipped, as it is not a regular file");
                }
                continue;
            }
            Err(error) => error,
        };
        let path = error.path().unwrap_or(root).to_owned();
        if !admits(&path, path.is_dir()) {
            // An editor's lock file is a hidden link to nothing.
        } else if error.loop_ancestor().is_some() {
            skip(&path, "skipped, as it links to a directory above it");
        } else {
            let cause = error.into_io_error().unwrap_or_else(|| io::ErrorKind::Other.into());
            files.push(Listed { path, size: Err(cause), is_member: true, copy: None });
        }
    }
    match globs {
        _ if files.len() > before => {}
        [] => skip(root, "the directory has no files that are not hidden"),
        _ => skip(root, "no file in the directory is selected by the patterns"),
    }
}
