//! What a rewriter is given for one file.

use std::fs::File;
use std::ops::Range;

use netfreq_files::Error;
use netfreq_read::context::{Context, Setting};
use netfreq_read::fault::Fault;
use netfreq_read::progress::Progress;
use netfreq_read::stream::{Source, Stored, decompress};

use crate::cuts::Cuts;
use crate::original::{Original, changed};

/// One open input file in the second pass, with the cuts of the whole corpus.
pub(crate) struct Task<'a> {
    pub(crate) original: &'a Original,
    pub(crate) file: File,
    pub(crate) cuts: &'a Cuts,
    pub(crate) setting: Setting<'a>,
}

impl Task<'_> {
    /// The numbers that the file's documents have in the corpus.
    pub(crate) fn documents(&self) -> Range<usize> {
        self.original.documents.clone()
    }

    pub(crate) fn annotation(&self) -> Option<&str> {
        self.cuts.edits.annotation.as_deref()
    }

    /// The file's stored bytes, from the start.
    pub(crate) fn source(&self) -> Source<'_> {
        Source::new(Stored::new(&self.file, self.original.len), self.setting.monitor)
    }

    /// Turns a fault into an error that names the file.
    pub(crate) fn error(&self, fault: Fault) -> Error {
        fault.into_error(&self.original.path.to_string_lossy(), self.setting.options)
    }

    /// Passes the decompressed file to `copy`, which must read all of it, and verifies its checksum.
    pub(crate) fn read_unchanged(
        &self,
        copy: impl for<'c> FnOnce(Source<'c>, &'c Context<'c>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let name = self.original.path.to_string_lossy();
        let context = &Context::new(self.setting, &name);
        let progress = Progress::new(self.setting.monitor);
        let mut stored = Stored::new(&self.file, self.original.len);
        let source = Source::new(progress.count(&mut stored), self.setting.monitor);
        copy(decompress(source, context)?.0, context)?;
        if stored.crc().sum() != self.original.checksum {
            return Err(changed());
        }
        Ok(())
    }

    /// The byte offset at which a document starts, if the file has that document.
    pub(crate) fn offset(&self, document: usize) -> Result<Option<u64>, Error> {
        if document >= self.original.documents.end {
            return Ok(None);
        }
        self.cuts.offset(document)
    }

    /// Where a document starts, and where the file's next one does, if there is one.
    pub(crate) fn extent(&self, document: usize) -> Result<(u64, Option<u64>), Error> {
        Ok((self.offset(document)?.unwrap_or(0), self.offset(document + 1)?))
    }

    /// How many of `documents`, from the first on, start at an offset that passes `test`.
    pub(crate) fn count_while(
        &self,
        documents: Range<usize>,
        test: impl Fn(u64) -> bool,
    ) -> Result<usize, Error> {
        for document in documents.clone() {
            if !self.offset(document)?.is_some_and(&test) {
                return Ok(document - documents.start);
            }
        }
        Ok(documents.len())
    }
}
