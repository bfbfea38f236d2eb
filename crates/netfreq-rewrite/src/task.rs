//! What a rewriter is given for one file.

use std::fs::File;
use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use netfreq_files::Error;
use netfreq_read::context::{Context, Setting};
use netfreq_read::fault::Fault;
use netfreq_read::progress::Progress;
use netfreq_read::stream::{Source, Stored, decompress};

use crate::cuts::Cuts;
use crate::original::{Original, Originals, changed};
use crate::values::Values;

/// One open input file in the second pass, with the cuts of the whole corpus.
pub(crate) struct Task<'a> {
    #[cfg_attr(not(feature = "parquet"), expect(dead_code))]
    pub(crate) originals: &'a Originals,
    pub(crate) original: &'a Original,
    pub(crate) file: File,
    pub(crate) cuts: &'a Cuts,
    pub(crate) setting: Setting<'a>,
    has_dropped_text: AtomicBool,
}

impl<'a> Task<'a> {
    pub(crate) fn new(
        originals: &'a Originals,
        original: &'a Original,
        cuts: &'a Cuts,
        setting: Setting<'a>,
    ) -> Result<Self, Error> {
        let error =
            |fault: Fault| fault.into_error(&original.path.to_string_lossy(), setting.options);
        let file = original.open().map_err(error)?;
        Ok(Self { originals, original, file, cuts, setting, has_dropped_text: false.into() })
    }

    /// Starts a walk through the values of the file's records.
    pub(crate) fn values(&self) -> Values {
        Values::new(self.cuts, self.documents(), self.setting.options, self.setting.budget)
    }

    /// Notes that a document of a plain text has been left out.
    pub(crate) fn note_dropped_text(&self) {
        self.has_dropped_text.store(true, Relaxed);
    }

    pub(crate) fn has_dropped_text(&self) -> bool {
        self.has_dropped_text.load(Relaxed)
    }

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

    /// Passes the decompressed file to `read`, and the open file too if it is not compressed. As the
    /// first pass has skipped parts of such a file, there is no checksum to verify.
    #[cfg(feature = "parquet")]
    pub(crate) fn read_container<T>(
        &self,
        read: impl for<'c> FnOnce(
            Source<'c>,
            Option<&'c File>,
            &'c netfreq_core::Budget,
        ) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let name = self.original.path.to_string_lossy();
        let context = &Context::new(self.setting, &name);
        let (source, codec) = decompress(self.source(), context)?;
        read(source, codec.is_none().then_some(&self.file), self.setting.budget)
    }

    /// The byte offset at which a document starts, if the file has that document.
    pub(crate) fn offset(&self, document: usize) -> Result<Option<u64>, Error> {
        if document >= self.original.documents.end {
            return Ok(None);
        }
        self.cuts.pages.offset(document)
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
