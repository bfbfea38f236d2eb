//! Makes a corpus from a stream of symbols.

use std::iter::repeat_n;

use crate::alphabet::Alphabet;
use crate::code_buffer::CodeBuffer;
use crate::corpus::Corpus;
use crate::documents::{DocumentList, DocumentName};
use crate::error::Error;
use crate::interner::{ASCII_CODES, ValueInterner};
use crate::sections::share;
use crate::text::PADDING;
use crate::unit::Unit;
use crate::word_interner::WordInterner;
use crate::words::Words;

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
    /// Whether symbols may stand before the first document.
    is_continuation: bool,
    memory_limit: usize,
    scratch: Vec<u32>,
}

/// What a [`CorpusBuilder`] held at one time. The default is nothing.
#[derive(Clone, Copy, Debug, Default)]
#[doc(hidden)]
pub struct Checkpoint {
    codes: usize,
    boundaries: usize,
    documents: usize,
    top_value_code: usize,
    top_word_code: usize,
}

impl Corpus {
    /// A corpus of unnamed documents, each split as [`CorpusBuilder::push_str`] splits it.
    ///
    /// # Errors
    /// As [`CorpusBuilder::push_str`].
    pub fn from_documents<D: AsRef<str>>(
        unit: Unit,
        documents: impl IntoIterator<Item = D>,
    ) -> Result<Self, Error> {
        let mut builder = CorpusBuilder::new(unit)?;
        for document in documents {
            builder.begin_document(DocumentName::new(""))?;
            builder.push_str(document.as_ref())?;
        }
        builder.finish()
    }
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
            is_continuation: false,
            memory_limit: usize::MAX,
            scratch: Vec::new(),
        })
    }

    /// Starts a part of a corpus, for another thread to fill and [`append`](Self::append) to take.
    /// Symbols before its first document continue the last document of the corpus.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the system has none.
    #[doc(hidden)]
    pub fn continuation(unit: Unit) -> Result<Self, Error> {
        Ok(Self { is_continuation: true, words: WordInterner::with_repeats(), ..Self::new(unit)? })
    }

    /// What one symbol is.
    pub fn unit(&self) -> Unit {
        self.unit
    }

    /// Refuses input that would take the builder past `bytes` of memory.
    pub fn set_memory_limit(&mut self, bytes: usize) {
        self.memory_limit = bytes;
    }

    /// The memory that counts against the limit, with what [`finish`](Self::finish) will add.
    pub fn size_in_bytes(&self) -> usize {
        self.size_with(0)
    }

    /// The text position that the next symbol gets, if there is a document.
    #[doc(hidden)]
    pub fn position(&self) -> usize {
        self.codes.len()
    }

    /// The documents that have been begun.
    pub fn documents(&self) -> usize {
        self.documents.len()
    }

    /// Ends the current document, if any, and begins another.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn begin_document(&mut self, name: DocumentName<'_>) -> Result<(), Error> {
        self.push_boundaries(1)?;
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
            Unit::Word => self.push_each(Words::new(string), |builder, word| {
                builder.words.code_in(string.as_bytes(), word)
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
        self.extend(letters.iter().map(|&c| if c.is_ascii() { c + 1 } else { 0 }.into()))?;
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
        self.push_boundaries(count)
    }

    /// Moves all that `next` holds to the end of this, as if it had been pushed here.
    ///
    /// ```
    /// use netfreq_core::{CorpusBuilder, Unit};
    ///
    /// let mut whole = CorpusBuilder::new(Unit::Word)?;
    /// let mut part = CorpusBuilder::continuation(Unit::Word)?;
    /// part.push_str("not to be")?;
    /// whole.push_str("to be or")?;
    /// whole.append(&mut part)?;
    /// let corpus = whole.finish()?;
    /// assert_eq!(corpus.string(corpus.documents().range(0)), "to be or not to be");
    /// # Ok::<(), netfreq_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] if the units differ, or if memory runs out. Nothing is added.
    #[doc(hidden)]
    pub fn append(&mut self, next: &mut Self) -> Result<(), Error> {
        if next.unit != self.unit {
            return Err(Error::InvalidArgument("the parts of a corpus must have one unit"));
        }
        let before = self.checkpoint();
        self.copy_from(next).inspect_err(|_| self.roll_back(before))?;
        next.roll_back(Checkpoint::default());
        Ok(())
    }

    fn copy_from(&mut self, next: &mut Self) -> Result<(), Error> {
        if next.codes.len() > 0 && !next.documents.begins_the_text() {
            self.require_document()?;
        }
        let new_codes = &mut next.scratch;
        new_codes.clear();
        let unchanged = match self.unit {
            Unit::Word => self.words.absorb(&next.words, new_codes).map(|()| 0),
            _ => self.values.absorb(&next.values, new_codes).map(|()| ASCII_CODES + 1),
        }?;
        self.documents.append(&next.documents, self.codes.len())?;
        self.require_room(next.codes.len())?;
        self.boundaries += next.boundaries;
        self.codes.append(&next.codes, new_codes, unchanged, self.top_code())
    }

    /// What [`roll_back`](Self::roll_back) returns to.
    #[doc(hidden)]
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            codes: self.codes.len(),
            boundaries: self.boundaries,
            documents: self.documents.len(),
            top_value_code: self.values.top_code(),
            top_word_code: self.words.top_code(),
        }
    }

    /// Forgets all that was added since this builder gave `checkpoint`.
    ///
    /// # Panics
    /// Perhaps, and perhaps later, if another gave it or it has itself been forgotten.
    #[doc(hidden)]
    pub fn roll_back(&mut self, checkpoint: Checkpoint) {
        self.codes.truncate(checkpoint.codes);
        self.boundaries = checkpoint.boundaries;
        self.documents.truncate(checkpoint.documents);
        self.values.truncate(checkpoint.top_value_code);
        self.words.truncate(checkpoint.top_word_code);
    }

    /// Empties each document that has the same symbols and gaps as an earlier one. Nothing can be
    /// rolled back past this.
    ///
    /// # Errors
    /// If memory runs out: it takes about 24 bytes a document.
    #[doc(hidden)]
    pub fn empty_repeated_documents(&mut self) -> Result<(), Error> {
        let needed = self.size_in_bytes().saturating_add(24 * self.documents.len());
        if needed > self.memory_limit {
            return Err(Error::MemoryLimit { needed, limit: self.memory_limit });
        }
        self.boundaries -= self.codes.empty_repeats(self.documents.starts_mut())?;
        Ok(())
    }

    /// Sorts the alphabet and renumbers the text, on the threads of the current `rayon` pool.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] for a [`continuation`](Self::continuation), or if memory runs out.
    pub fn finish(mut self) -> Result<Corpus, Error> {
        if self.is_continuation {
            return Err(Error::InvalidArgument("a continuation must be appended to a corpus"));
        }
        self.push_boundaries(1 + PADDING)?;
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
        if self.documents.is_empty() && !self.is_continuation {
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
            self.extend(codes.iter().copied())?;
            all_coded?;
            if codes.len() < STEP {
                self.scratch = codes;
                return Ok(());
            }
        }
    }

    fn push_boundaries(&mut self, count: usize) -> Result<(), Error> {
        self.extend(repeat_n(0, count))?;
        self.boundaries += count;
        Ok(())
    }

    #[inline]
    fn extend(&mut self, codes: impl ExactSizeIterator<Item = u32>) -> Result<(), Error> {
        self.require_room(codes.len())?;
        self.codes.extend(codes, self.top_code())
    }

    #[inline]
    fn require_room(&self, more_codes: usize) -> Result<(), Error> {
        match self.size_with(more_codes) {
            needed if needed > self.memory_limit => {
                Err(Error::MemoryLimit { needed, limit: self.memory_limit })
            }
            _ => Ok(()),
        }
    }

    #[inline]
    fn size_with(&self, more_codes: usize) -> usize {
        let tables =
            self.documents.size_in_bytes() + self.values.peak_bytes() + self.words.peak_bytes();
        self.codes.size_with(more_codes, self.top_code()).saturating_add(tables)
    }

    #[inline]
    fn top_code(&self) -> usize {
        self.values.top_code().max(self.words.top_code())
    }
}
