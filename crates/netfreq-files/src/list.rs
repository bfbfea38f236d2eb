//! Expands input paths into the ordered list of files that a run reads.

use std::collections::HashSet;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use netfreq_core::{Budget, Reservation};

use crate::datasets::{describes_dataset, is_table, skip_reason};
use crate::error::Error;
use crate::file_names::sidecars_of;
use crate::glob::Glob;
use crate::references::{References, SKIPPED};
use crate::regular_file::open_regular;
use crate::walk::{Entry, walk};

/// This many bytes of a list need no reservation, because [`Budget::PROGRAM`] covers them.
const SMALL_LIST: usize = 1 << 18;

/// The files that some paths stand for. Directories are listed recursively in sorted order, without
/// hidden files.
#[derive(Debug)]
pub struct FileList {
    /// The files and streams to read.
    pub files: Vec<InputFile>,
    /// What was found in directories but is not read.
    pub skipped: Vec<Skipped>,
    /// Whether other processes read the remaining files that the paths stand for.
    pub is_partial: bool,
    /// The reservation for this list's memory.
    pub memory: Reservation,
}

/// One file or stream to read.
#[derive(Debug)]
pub struct InputFile {
    /// Its path, or `-` for standard input.
    pub path: PathBuf,
    /// Its size (`None` for a stream), or the error that occurred in listing it.
    pub size: io::Result<Option<u64>>,
    /// Whether it was found in a directory, rather than named by the user.
    pub is_member: bool,
    /// A temporary copy of a stream that has to be read more than once.
    pub copy: Option<File>,
}

/// A path that is not read, with the notice to show for it.
#[derive(Debug)]
pub struct Skipped {
    /// The file or directory.
    pub path: PathBuf,
    /// Why it is not read.
    pub reason: &'static str,
}

impl FileList {
    /// The name under which lists of files are counted in a [`Budget`].
    pub const CONSUMER: &str = "the list of input files";

    /// Lists `paths`. Besides the list, it reserves `extra_per_file` bytes for each file, for what
    /// the caller will keep about it.
    ///
    /// # Errors
    /// [`Error::Io`] if a path does not exist. [`Error::TooLarge`], with the memory that the whole
    /// list needs, if it does not fit in `budget`.
    pub fn new<P: AsRef<Path>>(
        paths: impl IntoIterator<Item = P>,
        globs: &[Glob],
        budget: &Budget,
        extra_per_file: usize,
    ) -> Result<Self, Error> {
        let (mut files, mut skipped) = (Vec::new(), Vec::new());
        let room = budget.room().saturating_add(SMALL_LIST);
        let mut size = 0;
        let mut first_too_many = None;
        for root in paths {
            let root = root.as_ref();
            let (first_file, first_skipped) = (files.len(), skipped.len());
            walk(root, globs, |mut path, entry| {
                // The allocator rounds each path up, and puts a header before it.
                size += size_of::<InputFile>() + path.as_os_str().len() + 24 + extra_per_file;
                if size > room {
                    // The rest is only counted, so that the error can say how much is needed.
                    first_too_many.get_or_insert_with(|| root.to_owned());
                    return;
                }
                path.shrink_to_fit();
                match entry {
                    Entry::Input(size) => {
                        files.push(InputFile { is_member: path != root, path, size, copy: None });
                    }
                    Entry::Skipped(reason) => skipped.push(Skipped { path, reason }),
                }
            })?;
            files[first_file..].sort_unstable_by(|a, b| a.path.cmp(&b.path));
            if files[first_file..].iter().any(|file| file.is_member && is_table(&file.path)) {
                keep_table_files(root, &mut files, first_file, &mut skipped);
            }
            skipped[first_skipped..].sort_unstable_by(|a, b| a.path.cmp(&b.path));
            if files.len() == first_file {
                let reason = match globs {
                    [] => "the directory has no files that are not hidden",
                    _ => "no file in the directory is selected by the patterns",
                };
                skipped.push(Skipped { path: root.to_owned(), reason });
            }
        }
        remove_fasta_indexes(&mut files, &mut skipped);
        let name = first_too_many.unwrap_or_default();
        match budget.reserve(Self::CONSUMER, size.saturating_sub(SMALL_LIST)) {
            Ok(memory) => Ok(Self { files, skipped, is_partial: false, memory }),
            Err(shortage) => Err(Error::too_large(name.display(), None, shortage)),
        }
    }

    /// The total size of the files on disk. `None` if one of them is a stream.
    pub fn total_size(&self) -> Option<u64> {
        self.files.iter().map(|file| *file.size.as_ref().unwrap_or(&Some(0))).sum()
    }

    /// Removes the files that describe a listed file of token ids, as they are read with that file.
    pub fn remove_token_indexes(&mut self) {
        let indexes: HashSet<_> = self.files.iter().flat_map(|f| sidecars_of(&f.path)).collect();
        self.files.retain(|file| !indexes.contains(&file.path));
    }

    /// Splits the files into `count` consecutive groups of about equal size, and keeps the group
    /// with this `index`.
    pub fn keep_group(&mut self, index: usize, count: usize) {
        let weight = |file: &InputFile| u128::from(file.known_size()) + 1;
        let total: u128 = self.files.iter().map(weight).sum();
        let mut before = 0;
        self.is_partial = true;
        self.files.retain(|file| {
            let middle = before + weight(file) / 2;
            before += weight(file);
            middle * count as u128 / total == index as u128
        });
    }
}

/// Removes those `files` from `first` on that are no part of the table in the folder `root`.
fn keep_table_files(
    root: &Path,
    files: &mut Vec<InputFile>,
    first: usize,
    skipped: &mut Vec<Skipped>,
) {
    let is_other = |file: &mut InputFile| {
        let Some((path, reason)) = skip_reason(root, &file.path) else {
            return describes_dataset(&file.path);
        };
        if skipped.last().is_none_or(|last| last.path != path) {
            skipped.push(Skipped { path: path.to_owned(), reason });
        }
        true
    };
    files.extract_if(first.., is_other).for_each(drop);
}

/// Removes the indexes in each folder that has a FASTA file. A shell's `*` names them too.
fn remove_fasta_indexes(files: &mut Vec<InputFile>, skipped: &mut Vec<Skipped>) {
    let references = References::among(files.iter().map(|file| &*file.path));
    let is_index = |file: &mut InputFile| references.have_index(&file.path);
    skipped.extend(
        files.extract_if(.., is_index).map(|file| Skipped { path: file.path, reason: SKIPPED }),
    );
}

impl InputFile {
    /// Opens the file, or the copy of a stream.
    ///
    /// # Errors
    /// If the file cannot be opened, or is no regular file.
    pub fn open(&self) -> io::Result<File> {
        self.copy.as_ref().map_or_else(|| open_regular(&self.path), File::try_clone)
    }

    /// A second entry for the same file or copy.
    ///
    /// # Errors
    /// If the process can open no more files.
    pub fn try_clone(&self) -> io::Result<Self> {
        let size = match &self.size {
            Ok(size) => Ok(*size),
            Err(error) => {
                Err(error.raw_os_error().map_or(error.kind().into(), io::Error::from_raw_os_error))
            }
        };
        let copy = self.copy.as_ref().map(File::try_clone).transpose()?;
        Ok(Self { path: self.path.clone(), size, is_member: self.is_member, copy })
    }

    /// Its size, or 0 if that is not known.
    pub fn known_size(&self) -> u64 {
        self.size.as_ref().map_or(0, |size| size.unwrap_or(0))
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_list_is_sorted_by_name_at_each_level_or_refused_with_its_whole_size() {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("a")).unwrap();
        let names = ["a/z", "a.txt", "b"];
        names.iter().for_each(|name| fs::write(folder.path().join(name), "").unwrap());
        let list = |limit| FileList::new([folder.path()], &[], &Budget::new(limit, 0), 1 << 17);
        let whole = list(1 << 20).unwrap();
        let paths = Vec::from_iter(whole.files.iter().map(|file| file.path.clone()));
        assert_eq!(paths, names.map(|name| folder.path().join(name)));
        let Err(Error::TooLarge { part, needed, .. }) = list(10) else { panic!("it fits") };
        assert_eq!((part, needed), (FileList::CONSUMER, whole.memory.bytes()));
    }
}
