//! An open index, and how much of it has been checked.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use netfreq_core::Monitor;
use netfreq_index::{Index, IndexError};
use netfreq_io::ReadOptions;

use crate::error::Error;

/// Whether a file begins as an index does. Only a regular one is looked into, as what is read from a
/// pipe would be lost.
pub fn is_index(path: &Path) -> bool {
    let mut prefix = [0; Index::MAGIC_LEN];
    path != Path::new("-")
        && path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut prefix)).is_ok()
        && Index::recognises(&prefix)
}

/// An open index.
#[derive(Debug)]
pub(crate) struct Stored {
    index: Index,
    path: PathBuf,
    /// No lock, as checking uses `rayon`. Threads that race check twice.
    corpus_is_checked: AtomicBool,
}

impl Stored {
    pub(crate) fn open(path: &Path) -> Result<Self, Error> {
        let index = Index::open(path).map_err(|cause| Error::of_index(path, cause))?;
        Ok(Self { index, path: path.to_owned(), corpus_is_checked: AtomicBool::new(false) })
    }

    pub(crate) fn index(&self) -> &Index {
        &self.index
    }

    pub(crate) fn options(&self) -> Result<ReadOptions, Error> {
        let options = ReadOptions::new().set_all(self.index.options().iter().cloned());
        let options = options.map_err(|error| {
            let problem = format!("{error}, which a later netfreq may know");
            Error::of_index(&self.path, IndexError::Damaged(problem))
        })?;
        Ok(options.unit(self.index.corpus().unit()))
    }

    pub(crate) fn verify(&self, monitor: &dyn Monitor) -> Result<(), Error> {
        self.conclude(self.index.verify(monitor))
    }

    pub(crate) fn verify_corpus(&self, monitor: &dyn Monitor) -> Result<(), Error> {
        self.conclude(self.index.verify_corpus(monitor))
    }

    pub(crate) fn is_corpus_checked(&self) -> bool {
        self.corpus_is_checked.load(Relaxed)
    }

    fn conclude(&self, checked: Result<(), IndexError>) -> Result<(), Error> {
        checked.map_err(|cause| Error::of_index(&self.path, cause))?;
        self.corpus_is_checked.store(true, Relaxed);
        Ok(())
    }
}
