//! The top rows of a window.

use std::io::Write;
use std::sync::Arc;

use netfreq_core::{Corpus, Row};
use netfreq_io::{Column, Extract, Format, RowFormatter, Writer};

use crate::error::Error;

/// What `top` gives for the window of a [`Watch`](crate::Watch) at one time. It owns its strings.
#[derive(Clone, Debug)]
pub struct Report {
    pub(super) extract: Arc<Extract>,
    pub(super) columns: Vec<Column>,
}

impl Report {
    /// The symbols that had been read.
    pub fn at(&self) -> u64 {
        self.extract.at()
    }

    /// The rows, the best first. A frequency may be 0 unless its column was selected.
    pub fn rows(&self) -> &[Row] {
        self.extract.rows()
    }

    /// The string of one of them, as [`Corpus::string`] gives it.
    ///
    /// # Panics
    /// Perhaps, if the row is of another report.
    pub fn string(&self, row: &Row) -> String {
        self.extract.strings().string(row.range())
    }

    /// The rows with their symbols, and with their places in the stream and their scores if such
    /// columns were selected.
    pub fn extract(&self) -> &Extract {
        &self.extract
    }

    /// A writer for this and later reports of its selection.
    ///
    /// # Errors
    /// [`Error::Engine`] if the system refuses memory.
    pub fn writer<W: Write>(&self, format: Format, out: W) -> Result<Writer<W>, Error> {
        let empty = Corpus::from_documents(self.extract.strings().unit(), [""; 0])?;
        Ok(RowFormatter::new(&empty, format, &self.columns).writer(out))
    }

    /// Writes the selected columns to such a writer.
    ///
    /// # Errors
    /// [`Error::Write`] if it fails.
    pub fn write<W: Write>(&self, format: Format, writer: &mut Writer<W>) -> Result<(), Error> {
        RowFormatter::write_extract(&self.extract, (format, &self.columns), writer)
            .map_err(Error::Write)
    }
}
