//! Writing a corpus as an index, and checking the one that it came from.

use std::io::Write;
use std::path::Path;

use netfreq_core::{Budget, Monitor, Stats};
use netfreq_index::{Fingerprint, IndexError, IndexWriter};
use netfreq_io::OutputFile;

use crate::error::Error;
use crate::netfreq::NetFreq;
use crate::stored::is_index;

impl NetFreq {
    /// Writes an index of the prepared text alone, which many processes can map at no cost.
    ///
    /// # Errors
    /// As [`save_index`](Self::save_index).
    pub fn save_text(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        save(self, path.as_ref(), |file| self.write_text(file))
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
    /// [`Error::Index`], naming the damaged part, and [`Error::Engine`] if the file is larger than a
    /// memory limit that was set.
    pub fn verify(&self) -> Result<(), Error> {
        let Some(stored) = &self.stored else { return Ok(()) };
        // All of it becomes resident. Short of memory, the system would drop the pages again.
        if let Some(limit) = self.resources.memory_limit {
            Budget::of_process(limit).check(Budget::INPUT, stored.index().size_in_bytes())?;
        }
        self.install(|| stored.verify(self.resources.monitor()))
    }

    /// Identifies the corpus, its document names and its options, on every machine. It is the same
    /// for the input and for an index of it, where it takes constant time.
    pub fn fingerprint(&self) -> Fingerprint {
        match &self.stored {
            Some(stored) => stored.index().fingerprint(),
            None => self.install(|| self.index_writer().fingerprint()),
        }
    }

    pub(crate) fn index_writer(&self) -> IndexWriter<'_> {
        IndexWriter::new(self.corpus()).options(self.options().pairs())
    }

    pub(crate) fn stored_stats(&self) -> Option<Stats> {
        self.stored.as_ref()?.index().stats()
    }

    /// Checks a stored corpus before it is first relied on, on the current pool.
    pub(crate) fn check_corpus(&self, monitor: &dyn Monitor) -> Result<(), Error> {
        match &self.stored {
            Some(stored) if !stored.is_corpus_checked() => {
                // Checking makes all of it resident.
                self.budget().check(Budget::INPUT, 0)?;
                stored.verify_corpus(monitor)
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

pub(crate) fn save(
    netfreq: &NetFreq,
    path: &Path,
    write: impl FnOnce(&mut OutputFile) -> Result<u64, Error>,
) -> Result<(), Error> {
    // An index in the place of an index loses no text.
    let mut file = OutputFile::create(path, netfreq.paths.iter().filter(|_| !is_index(path)))?;
    write(&mut file).map_err(|error| match error {
        Error::Write(cause) => netfreq_io::Error::io(path.display(), cause).into(),
        other => other,
    })?;
    Ok(file.commit()?)
}
