//! Makes a corpus from a stream of symbols.

use std::iter::repeat_n;

use crate::code_buffer::CodeBuffer;
use crate::documents::DocumentList;
use crate::interner::{ValueInterner, WordInterner};
use crate::sections::share;
use crate::text::PADDING;
use crate::{Alphabet, Corpus, DocumentName, Error, Unit};

/// Symbols that are encoded between two checks of the memory limit.
const STEP: usize = 4096;

/// Makes a [`Corpus`] from a stream of symbols, without ever holding a second copy of it.
///
/// Symbols pushed before any [`begin_document`](Self::begin_document) begin an unnamed document.
/// Every method that adds something can fail with [`Error::MemoryLimit`] or
/// [`Error::OutOfMemory`]; a failed call may have added part of its input.
///
/// ```
/// use netfreq_core::{CorpusBuilder, DocumentName, Unit};
///
/// let mut builder = CorpusBuilder::new(Unit::Char)?;
/// builder.begin_document(DocumentName::new("chr1"))?;
/// builder.push_str("ACG")?;
/// builder.push_gaps(2)?;
/// builder.push_str("AC")?;
/// let corpus = builder.finish()?;
/// assert_eq!((corpus.len(), corpus.documents().range(0).len()), (5, 7));
/// # Ok::<(), netfreq_core::Error>(())
/// ```
#[derive(Debug)]
pub struct CorpusBuilder {
    unit: Unit,
    codes: CodeBuffer,
    boundaries: usize,
    values: ValueInterner,
    words: WordInterner,
    documents: DocumentList,
    memory_limit: usize,
    scratch: Vec<u32>,
}

impl CorpusBuilder {
    /// Starts an empty corpus.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the system has none.
    pub fn new(unit: Unit) -> Result<Self, Error> {
        Ok(Self {
            unit,
            codes: CodeBuffer::new()?,
            boundaries: 0,
            values: ValueInterner::default(),
            words: WordInterner::default(),
            documents: DocumentList::default(),
            memory_limit: usize::MAX,
            scratch: Vec::new(),
        })
    }

    /// What one symbol is.
    pub fn unit(&self) -> Unit {
        self.unit
    }

    /// Refuses input that would take the builder past `bytes` of memory.
    pub fn set_memory_limit(&mut self, bytes: usize) {
        self.memory_limit = bytes;
    }

    /// Ends the current document, if any, and begins another.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn begin_document(&mut self, name: DocumentName<'_>) -> Result<(), Error> {
        self.append_boundaries(1)?;
        self.documents.push(self.codes.len(), name)
    }

    /// Adds the characters, the bytes, the words, or the decimal token ids of `string`.
    /// Words and ids are split at whitespace, and the end of `string` ends one too.
    ///
    /// # Errors
    /// [`Error::InvalidSymbol`] for a token that is no id of the unit, or if memory runs out.
    pub fn push_str(&mut self, string: &str) -> Result<(), Error> {
        match self.unit {
            Unit::Byte => self.push_bytes(string.as_bytes()),
            Unit::Word => self.push_each(string.split_whitespace(), |builder, word| {
                builder.words.code(word.as_bytes())
            }),
            Unit::U16 | Unit::U32 => self.push_each(string.split_whitespace(), |builder, token| {
                let invalid = |_| Error::InvalidSymbol(token.to_owned(), builder.unit);
                builder.checked_code(token.parse().map_err(invalid)?)
            }),
            Unit::Char => self.push_chars(string),
        }
    }

    fn push_chars(&mut self, mut rest: &str) -> Result<(), Error> {
        while !rest.is_empty() {
            let end = (STEP / 4..rest.len()).find(|&end| rest.is_char_boundary(end));
            let piece;
            (piece, rest) = rest.split_at(end.unwrap_or(rest.len()));
            if piece.is_ascii() {
                self.push_sequence(piece.as_bytes())?;
            } else {
                self.push_each(piece.chars(), |builder, c| builder.values.code(c.into()))?;
            }
        }
        Ok(())
    }

    /// Adds each byte as one symbol with that value.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] in a corpus of words, or if memory runs out.
    pub fn push_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        bytes.chunks(STEP / 4).try_for_each(|piece| {
            if piece.is_ascii() {
                self.push_sequence(piece)
            } else {
                self.push_values(piece.iter().map(|&byte| byte.into()))
            }
        })
    }

    /// Adds each ASCII byte as one symbol and every other byte as a gap: the fast way in for DNA.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] in a corpus of words, or if memory runs out.
    pub fn push_sequence(&mut self, letters: &[u8]) -> Result<(), Error> {
        self.require_values()?;
        self.require_document()?;
        self.append(letters.iter().map(|&c| if c.is_ascii() { c + 1 } else { 0 }.into()))?;
        if !letters.is_ascii() {
            self.boundaries += letters.iter().filter(|letter| !letter.is_ascii()).count();
        }
        Ok(())
    }

    /// Adds scalar values, bytes or token ids.
    ///
    /// # Errors
    /// [`Error::InvalidSymbol`] for a value outside the unit, [`Error::InvalidArgument`] in a
    /// corpus of words, or if memory runs out.
    pub fn push_values(&mut self, values: impl IntoIterator<Item = u32>) -> Result<(), Error> {
        self.require_values()?;
        self.push_each(values.into_iter(), Self::checked_code)
    }

    /// Adds `count` gaps: places that match nothing.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn push_gaps(&mut self, count: usize) -> Result<(), Error> {
        self.require_document()?;
        self.append_boundaries(count)
    }

    /// Sorts the alphabet and renumbers the text, on the threads of the current `rayon` pool.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn finish(mut self) -> Result<Corpus, Error> {
        self.append_boundaries(1 + PADDING)?;
        let sorted = match self.unit {
            Unit::Word => self.words.renumber(),
            _ => self.values.renumber(&self.codes.small_codes_present()),
        };
        let len = self.codes.len() - self.boundaries;
        let documents = self.documents.finish(self.codes.len() - PADDING)?;
        let text = self.codes.finish(sorted.new_codes, sorted.entries.len())?;
        let alphabet = Alphabet::new(self.unit, share(sorted.entries), share(sorted.words))?;
        Ok(Corpus::new(text, len, alphabet, documents))
    }

    #[inline]
    fn checked_code(&mut self, value: u32) -> Result<u32, Error> {
        if !self.unit.admits(value) {
            return Err(Error::InvalidSymbol(value.to_string(), self.unit));
        }
        self.values.code(value)
    }

    fn require_values(&self) -> Result<(), Error> {
        match self.unit {
            Unit::Word => Err(Error::InvalidArgument("a corpus of words takes only strings")),
            _ => Ok(()),
        }
    }

    fn require_document(&mut self) -> Result<(), Error> {
        if self.documents.is_empty() {
            self.begin_document(DocumentName::new(""))?;
        }
        Ok(())
    }

    fn push_each<T>(
        &mut self,
        mut symbols: impl Iterator<Item = T>,
        code_of: impl Fn(&mut Self, T) -> Result<u32, Error>,
    ) -> Result<(), Error> {
        self.require_document()?;
        let mut codes = std::mem::take(&mut self.scratch);
        loop {
            codes.clear();
            let all_coded = symbols
                .by_ref()
                .take(STEP)
                .try_for_each(|symbol| code_of(self, symbol).map(|code| codes.push(code)));
            // Also after an error: a symbol that is in the alphabet must be in the text.
            self.append(codes.iter().copied())?;
            all_coded?;
            if codes.len() < STEP {
                self.scratch = codes;
                return Ok(());
            }
        }
    }

    fn append_boundaries(&mut self, count: usize) -> Result<(), Error> {
        self.append(repeat_n(0, count))?;
        self.boundaries += count;
        Ok(())
    }

    #[inline]
    fn append(&mut self, codes: impl ExactSizeIterator<Item = u32>) -> Result<(), Error> {
        let top_code = self.values.top_code().max(self.words.top_code());
        let tables =
            self.documents.size_in_bytes() + self.values.peak_bytes() + self.words.peak_bytes();
        let needed = self.codes.size_with(codes.len(), top_code).saturating_add(tables);
        if needed > self.memory_limit {
            return Err(Error::MemoryLimit { needed, limit: self.memory_limit });
        }
        self.codes.extend(codes, top_code)
    }
}
