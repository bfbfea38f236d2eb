//! Which documents of a stream are left out, for a first pass that keeps no corpus.
//!
//! The list is in a temporary file. It is read back as pages in which a document has one symbol if it
//! has any, and that symbol is a span if the document is left out.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use netfreq_core::{CorpusBuilder, DocumentName, SpanPage, Unit};
use netfreq_files::Error;

use crate::cuts::{CorpusSize, Cuts};
use crate::edits::Edits;
use crate::pages::SpanPages;

const DOCUMENTS_PER_PAGE: usize = 1 << 13;

/// What becomes of a document.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    /// It has no symbols, so it stays unless the rest of its record goes.
    Empty,
    /// It stays as it is.
    Kept,
    /// It is left out.
    Dropped,
}

/// Each document is its offset, its fate, its line and the length of its name's source as `u64`s,
/// and then that source.
#[derive(Debug)]
pub struct DropList {
    file: Mutex<BufWriter<File>>,
    /// For messages.
    name: String,
    len: u64,
    page_starts: Vec<u64>,
    documents: usize,
}

impl DropList {
    /// An empty list in a file without a name in `folder`.
    pub fn new(folder: &Path) -> Result<Self, Error> {
        let name = format!("the temporary files in {}", folder.display());
        let file = tempfile::tempfile_in(folder).map_err(|cause| Error::io(&name, cause))?;
        Ok(Self {
            file: BufWriter::new(file).into(),
            name,
            len: 0,
            page_starts: Vec::new(),
            documents: 0,
        })
    }

    fn with_file<T>(
        &self,
        call: impl FnOnce(&mut BufWriter<File>) -> io::Result<T>,
    ) -> Result<T, Error> {
        call(&mut self.file.lock().unwrap_or_else(PoisonError::into_inner))
            .map_err(|cause| Error::io(&self.name, cause))
    }

    /// Adds the next document, which is stored from `offset` in its file.
    pub fn push(&mut self, name: DocumentName<'_>, offset: u64, fate: Fate) -> Result<(), Error> {
        self.page_starts
            .extend(self.documents.is_multiple_of(DOCUMENTS_PER_PAGE).then_some(self.len));
        let numbers = [offset, fate as u64, name.line().unwrap_or(0), name.source().len() as u64];
        self.with_file(|file| {
            file.write_all(numbers.map(u64::to_le_bytes).as_flattened())?;
            file.write_all(name.source().as_bytes())
        })?;
        self.len += (size_of_val(&numbers) + name.source().len()) as u64;
        self.documents += 1;
        Ok(())
    }

    /// What [`roll_back`](Self::roll_back) needs to return to this point.
    pub fn checkpoint(&self) -> (u64, usize) {
        (self.len, self.documents)
    }

    /// Forgets the documents after a `checkpoint`.
    pub fn roll_back(&mut self, checkpoint: (u64, usize)) -> Result<(), Error> {
        (self.len, self.documents) = checkpoint;
        self.page_starts.truncate(self.documents.div_ceil(DOCUMENTS_PER_PAGE));
        self.with_file(|file| file.seek(SeekFrom::Start(self.len)).map(drop))
    }

    /// The cuts that leave out those documents, and keep the format of each file.
    pub fn into_cuts(self, threads: usize) -> Cuts {
        let size = CorpusSize { unit: Unit::Byte, symbols: 0, documents: self.documents };
        let edits = Edits { drop_above: Some(0.0), keeps_format: true, ..Edits::default() };
        Cuts::on_disk(Box::new(self), 2 * threads, size, edits)
    }
}

impl SpanPages for DropList {
    fn page(&self, document: usize) -> Result<SpanPage, Error> {
        let index = document / DOCUMENTS_PER_PAGE;
        let (start, end) =
            (self.page_starts[index], *self.page_starts.get(index + 1).unwrap_or(&self.len));
        let mut bytes = vec![0; (end - start) as usize];
        self.with_file(|file| {
            file.seek(SeekFrom::Start(start)).and_then(|_| file.get_mut().read_exact(&mut bytes))
        })?;
        let (mut builder, mut offsets, mut spans) =
            (CorpusBuilder::new(Unit::Byte)?, Vec::new(), Vec::new());
        let mut rest = &bytes[..];
        while let Some((numbers, after)) = rest.split_first_chunk::<32>() {
            let [offset, fate, line, len] =
                std::array::from_fn(|at| u64::from_le_bytes(numbers.as_chunks().0[at]));
            let source;
            (source, rest) = after.split_at(len as usize);
            builder
                .begin_document(DocumentName::at_line(&String::from_utf8_lossy(source), line))?;
            offsets.push(offset);
            spans.extend(
                (fate == Fate::Dropped as u64).then(|| builder.position()..builder.position() + 1),
            );
            builder.push_bytes(if fate == Fate::Empty as u64 { b"" } else { b"x" })?;
        }
        let first_document = index * DOCUMENTS_PER_PAGE;
        let documents = first_document..first_document + offsets.len();
        Ok(SpanPage {
            first_document,
            documents,
            ..SpanPage::whole(&builder.finish()?, offsets.into(), spans)
        })
    }

    fn take_spans(&self, _: &mut Range<usize>) -> Result<Vec<Range<usize>>, Error> {
        unreachable!("no document continues after its page")
    }

    fn symbols_in(&self, _: Range<usize>) -> Result<usize, Error> {
        unreachable!("no document continues after its page")
    }

    fn has_true_lengths(&self) -> bool {
        false
    }
}
