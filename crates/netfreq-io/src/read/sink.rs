//! The end of the pipeline: cleans up text and adds it to the corpus.

use netfreq_core::{Corpus, CorpusBuilder, DocumentName, Error, Unit};

use super::cleanup::Cleanup;
use super::notice::Notices;

/// Bytes of text that are cleaned up at one time.
const PIECE: usize = 1 << 16;

#[derive(Debug)]
pub(super) struct Sink {
    pub(super) builder: CorpusBuilder,
    pub(super) notices: Notices,
    cleanup: Cleanup,
    in_words: bool,
    /// Text whose clean-up, or last word, depends on what follows.
    pending: String,
    after_space: bool,
    has_document: bool,
    memory_limit: usize,
    reserved: usize,
    /// The most that a decompressor may hold, and the most that a buffer has held.
    window: usize,
    buffered: usize,
}

impl Sink {
    pub(super) fn new(unit: Unit, cleanup: Cleanup) -> Result<Self, Error> {
        Ok(Self {
            builder: CorpusBuilder::new(unit)?,
            notices: Notices::default(),
            cleanup,
            in_words: unit == Unit::Word || unit.is_token(),
            pending: String::new(),
            after_space: false,
            has_document: false,
            memory_limit: usize::MAX,
            reserved: 0,
            window: 0,
            buffered: 0,
        })
    }

    pub(super) fn memory_limit(&self) -> usize {
        self.memory_limit
    }

    pub(super) fn set_memory_limit(&mut self, bytes: usize) {
        self.memory_limit = bytes;
        self.builder.set_memory_limit(bytes.saturating_sub(self.overhead()));
    }

    /// The part of the memory limit that the corpus cannot have.
    pub(super) fn overhead(&self) -> usize {
        self.reserved.saturating_add(self.window + self.buffered)
    }

    pub(super) fn set_reserved(&mut self, bytes: usize) {
        self.reserved = bytes;
        self.set_memory_limit(self.memory_limit);
    }

    /// Sets memory aside for a decompressor.
    pub(super) fn set_window(&mut self, bytes: usize) {
        self.window = bytes;
        self.set_memory_limit(self.memory_limit);
    }

    /// Counts a buffer that the input can make arbitrarily long against the memory limit.
    #[inline]
    pub(super) fn account_for(&mut self, buffer_len: usize) -> Result<(), Error> {
        // Unescaping it, or cleaning it up, makes two more copies.
        let bytes = 3 * buffer_len;
        if bytes > self.buffered {
            self.buffered = bytes;
            self.set_memory_limit(self.memory_limit);
            if self.overhead() > self.memory_limit {
                return Err(Error::MemoryLimit { needed: 0, limit: self.memory_limit });
            }
            if self.has_document {
                // Adding nothing has the builder check its new limit.
                self.builder.push_gaps(0)?;
            }
        }
        Ok(())
    }

    /// Ends the current document and begins another.
    #[inline]
    pub(super) fn begin(&mut self, name: DocumentName<'_>) -> Result<(), Error> {
        self.end()?;
        self.has_document = true;
        self.builder.begin_document(name)
    }

    /// Ends the current document.
    #[inline]
    pub(super) fn end(&mut self) -> Result<(), Error> {
        if !self.pending.is_empty() {
            self.release(self.pending.len())?;
        }
        self.after_space = false;
        Ok(())
    }

    /// Continues the current document. A word may go on in the next call.
    #[inline]
    pub(super) fn push(&mut self, text: &str) -> Result<(), Error> {
        if self.cleanup.is_off() && !self.in_words {
            return self.builder.push_str(text);
        }
        pieces(text).try_for_each(|piece| self.push_piece(piece))
    }

    fn push_piece(&mut self, piece: &str) -> Result<(), Error> {
        let held = self.pending.len();
        self.pending.push_str(piece);
        if self.pending.len() < PIECE {
            return Ok(());
        }
        match self.cleanup.last_cut(piece, self.in_words) {
            Some(cut) => self.release(held + cut),
            None => self.account_for(self.pending.len()),
        }
    }

    /// Moves the first `len` pending bytes to the corpus.
    fn release(&mut self, len: usize) -> Result<(), Error> {
        let text = self.cleanup.rewrite(&self.pending[..len], &mut self.after_space);
        let mut rest = &*text;
        while let Some((before, after)) = self.cleanup.split_at_gap(rest, self.in_words) {
            self.builder.push_str(before)?;
            self.builder.push_gaps(1)?;
            rest = after;
        }
        self.builder.push_str(rest)?;
        self.pending.drain(..len);
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<(Corpus, Notices), Error> {
        self.end()?;
        Ok((self.builder.finish()?, self.notices))
    }
}

/// Cuts `text` into pieces of about [`PIECE`] bytes.
pub(super) fn pieces(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end = (PIECE..text.len()).find(|&end| text.is_char_boundary(end));
        let piece;
        (piece, text) = text.split_at(end.unwrap_or(text.len()));
        (!piece.is_empty()).then_some(piece)
    })
}
