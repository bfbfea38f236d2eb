//! Index files: opening, checking and writing them.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use netfreq_core::{Monitor, Stats};
use netfreq_index::{Fingerprint, Index, IndexError, IndexWriter};
use netfreq_io::{OutputFile, ReadOptions};

use crate::{Error, NetFreq};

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
        let set = |options: ReadOptions, (name, value): &(String, String)| options.set(name, value);
        let options = self.index.options().iter().try_fold(ReadOptions::new(), set);
        let options = options.map_err(|error| {
            let problem = format!("{error}, which a later netfreq may know");
            Error::of_index(&self.path, IndexError::Damaged(problem))
        })?;
        Ok(options.unit(self.index.corpus().unit()))
    }

    pub(crate) fn verify(&self, monitor: &dyn Monitor) -> Result<(), Error> {
        self.conclude(self.index.verify(monitor))
    }

    fn conclude(&self, checked: Result<(), IndexError>) -> Result<(), Error> {
        checked.map_err(|cause| Error::of_index(&self.path, cause))?;
        self.corpus_is_checked.store(true, Relaxed);
        Ok(())
    }
}

impl NetFreq {
    /// Writes an index with the dictionary and the statistics. It appears whole or not at all.
    ///
    /// # Errors
    /// [`Error::File`] if it cannot be written, or as [`Search`](crate::Search).
    pub fn save_index(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        save(path.as_ref(), |file| self.search().write_index(file))
    }

    /// Writes an index of the prepared text alone, which many processes can map at no cost.
    ///
    /// # Errors
    /// As [`save_index`](Self::save_index).
    pub fn save_text(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        save(path.as_ref(), |file| self.write_text(file))
    }

    /// Like [`save_text`](Self::save_text), to any writer. It returns the number of bytes.
    ///
    /// # Errors
    /// [`Error::Write`] if the writer fails, and [`Error::Index`] if this is a damaged index.
    pub fn write_text(&self, out: impl Write + Send) -> Result<u64, Error> {
        let monitor = self.resources.monitor();
        self.install(|| {
            self.check_corpus(monitor)?;
            finish_index(self.index_writer().monitor(monitor), out)
        })
    }

    /// Whether it was opened from an index.
    pub fn is_index(&self) -> bool {
        self.stored.is_some()
    }

    /// Checks every byte of the index that this was opened from, if any.
    ///
    /// # Errors
    /// [`Error::Index`], naming the damaged part.
    pub fn verify(&self) -> Result<(), Error> {
        let Some(stored) = &self.stored else { return Ok(()) };
        self.install(|| stored.verify(self.resources.monitor()))
    }

    /// Identifies the corpus, its document names and its options, on every machine. It is the same
    /// for the input and for an index of it, where it takes constant time.
    pub fn fingerprint(&self) -> Fingerprint {
        match &self.stored {
            Some(stored) => stored.index.fingerprint(),
            None => self.install(|| self.index_writer().fingerprint()),
        }
    }

    pub(crate) fn index_writer(&self) -> IndexWriter<'_> {
        IndexWriter::new(self.corpus()).options(self.options().pairs())
    }

    pub(crate) fn stored_stats(&self) -> Option<Stats> {
        self.stored.as_ref()?.index.stats()
    }

    /// Checks a stored corpus before it is first relied on, on the current pool.
    pub(crate) fn check_corpus(&self, monitor: &dyn Monitor) -> Result<(), Error> {
        match &self.stored {
            Some(stored) if !stored.corpus_is_checked.load(Relaxed) => {
                // Checking makes all of it resident.
                self.resources.require(self.corpus(), 0)?;
                stored.conclude(stored.index.verify_corpus(monitor))
            }
            _ => Ok(()),
        }
    }
}

pub(crate) fn finish_index(writer: IndexWriter<'_>, out: impl Write) -> Result<u64, Error> {
    writer.write(out).map_err(|error| match error {
        IndexError::Io(cause) => Error::Write(cause),
        other => Error::of_index(Path::new("the new index"), other),
    })
}

fn save(
    path: &Path,
    write: impl FnOnce(&mut OutputFile) -> Result<u64, Error>,
) -> Result<(), Error> {
    let mut file = OutputFile::create(path, None::<&Path>)?;
    write(&mut file).map_err(|error| match error {
        Error::Write(cause) => netfreq_io::Error::io(path.display(), cause).into(),
        other => other,
    })?;
    Ok(file.commit()?)
}
