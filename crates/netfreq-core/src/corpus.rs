//! A list of documents, encoded.

use std::fmt;
use std::ops::Range;

use bytes::Bytes;
use rayon::prelude::*;

use crate::alphabet::Alphabet;
use crate::documents::Documents;
use crate::error::Error;
use crate::pages::Pages;
use crate::sections::{Section, check_layout, ensure, view};
use crate::strands::Strands;
use crate::symbol::Symbol;
use crate::text::{AnyText, PADDING, Text, symbol_width, with_text};
use crate::unit::Unit;

/// A list of documents, encoded as one [`Text`]. Clones share their memory.
#[derive(Clone)]
pub struct Corpus {
    text: Bytes,
    len: usize,
    alphabet: Alphabet,
    documents: Documents,
    has_both_strands: bool,
}

impl Corpus {
    pub(crate) fn new(text: Bytes, len: usize, alphabet: Alphabet, documents: Documents) -> Self {
        Self { text, len, alphabet, documents, has_both_strands: false }
    }

    pub(crate) fn with_documents(self, documents: Documents) -> Self {
        Self { documents, ..self }
    }

    pub(crate) fn marked_as_double(self) -> Self {
        Self { has_both_strands: true, ..self }
    }

    /// Puts a stored corpus of `len` symbols together again, in constant time. `section` gives
    /// the owner of each section's bytes, such as a part of a mapped file; nothing is copied.
    ///
    /// Only sizes and the text's ends are checked. The methods of this crate tolerate any other
    /// damage, but call [`validate`](Self::validate) before handing untrusted sections to an
    /// algorithm, which may panic on them.
    ///
    /// # Errors
    /// [`Error::Damaged`] if a section is misaligned or has an impossible size.
    pub fn from_sections<B: AsRef<[u8]> + Send + 'static>(
        unit: Unit,
        len: usize,
        mut section: impl FnMut(Section) -> B,
    ) -> Result<Self, Error> {
        let alphabet = Alphabet::from_sections(unit, &mut section)?;
        let mut section = |name| Bytes::from_owner(section(name));
        let (text, width) = (section(Section::Text), symbol_width(alphabet.len()));
        match width {
            1 => Ok(()),
            2 => check_layout::<u16>(&text),
            _ => check_layout::<u32>(&text),
        }?;
        let text_len = (text.len() / width).saturating_sub(PADDING);
        ensure(len < text_len && alphabet.len() <= len, "the text is too short")?;
        let mut ends = text[..width].iter().chain(&text[(text_len - 1) * width..]);
        ensure(ends.all(|&byte| byte == 0), "the text does not begin and end with boundaries")?;
        let documents = Documents::new(
            section(Section::DocumentStarts),
            section(Section::NameRuns),
            section(Section::Names),
            text_len,
        )?;
        Ok(Self::new(text, len, alphabet, documents))
    }

    /// The bytes of one of the arrays that the corpus consists of.
    pub fn section(&self, section: Section) -> &[u8] {
        match section {
            Section::Text => &self.text,
            Section::Alphabet => &self.alphabet.entries,
            Section::Words => &self.alphabet.words,
            Section::DocumentStarts => &self.documents.starts,
            Section::NameRuns => &self.documents.runs,
            Section::Names => &self.documents.names,
        }
    }

    /// Checks everything that [`from_sections`](Self::from_sections) does not, in linear time.
    ///
    /// # Errors
    /// [`Error::Damaged`], naming the part.
    pub fn validate(&self) -> Result<(), Error> {
        self.alphabet.validate()?;
        with_text!(self, |text| self.validate_text(text))
    }

    fn validate_text<S: Symbol>(&self, text: Text<'_, S>) -> Result<(), Error> {
        let survey = |codes: &[S]| {
            let len: u16 = codes.iter().map(|&code| u16::from(code != S::BOUNDARY)).sum();
            (usize::from(len), codes.iter().fold(S::BOUNDARY, |top, &code| top.max(code)))
        };
        let (len, top) = (text.symbols().par_chunks(1 << 15).map(survey))
            .reduce(|| (0, S::BOUNDARY), |a, b| (a.0 + b.0, a.1.max(b.1)));
        ensure(len == self.len && top.to_usize() == text.sigma(), "the text has wrong codes")?;
        self.documents.validate(|position| text.symbols()[position] == S::BOUNDARY)
    }

    /// The number of symbols, gaps not counted: n. If it has both strands, it counts both.
    pub fn len(&self) -> usize {
        self.len
    }

    /// The number of symbols in the documents: [`len`](Self::len) without a reverse strand.
    pub fn given_len(&self) -> usize {
        self.len >> usize::from(self.has_both_strands)
    }

    /// The text positions that the documents and their edges take, which are the first.
    pub fn given_text_len(&self) -> usize {
        if self.has_both_strands { Strands::given_len(self.text_len()) } else { self.text_len() }
    }

    /// Its two strands, if it has [both](Self::with_both_strands).
    #[inline]
    pub fn strands(&self) -> Option<Strands<'_>> {
        self.has_both_strands.then(|| Strands::new(Text::new(&self.text, self.alphabet.len())))
    }

    /// Whether a text position is on a reverse strand.
    #[inline]
    pub fn is_reverse(&self, position: usize) -> bool {
        self.strands().is_some_and(|strands| strands.is_reverse(position))
    }

    /// Where some symbols are in the documents: at `range`, unless that is on a reverse strand.
    #[inline]
    pub fn on_given_strand(&self, range: Range<usize>) -> Range<usize> {
        self.strands().map_or(range.clone(), |strands| strands.on_given(range))
    }

    /// Whether there are no symbols.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// What one symbol is.
    pub fn unit(&self) -> Unit {
        self.alphabet.unit()
    }

    /// The distinct symbols.
    #[inline]
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The documents.
    pub fn documents(&self) -> &Documents {
        &self.documents
    }

    /// The codes, for algorithms.
    #[inline]
    pub fn text(&self) -> AnyText<'_> {
        let sigma = self.alphabet.len();
        match symbol_width(sigma) {
            1 => AnyText::U8(Text::new(&self.text, sigma)),
            2 => AnyText::U16(Text::new(view(&self.text), sigma)),
            _ => AnyText::U32(Text::new(view(&self.text), sigma)),
        }
    }

    /// The codes, if `S` is their type: for generic code that owns a corpus.
    #[inline]
    pub fn text_as<S: Symbol>(&self) -> Option<Text<'_, S>> {
        let sigma = self.alphabet.len();
        (symbol_width(sigma) == size_of::<S>()).then(|| Text::new(view(&self.text), sigma))
    }

    /// The number of text positions: symbols, gaps and document edges.
    pub fn text_len(&self) -> usize {
        with_text!(self, |text| text.symbols().len())
    }

    /// The memory that the text, the alphabet and the document table take.
    pub fn size_in_bytes(&self) -> usize {
        let Self { text, alphabet, documents, .. } = self;
        let Documents { starts, runs, names, .. } = documents;
        [text, &alphabet.entries, &alphabet.words, starts, runs, names].map(Bytes::len).iter().sum()
    }

    /// The codes at a range of text positions.
    ///
    /// # Panics
    /// If the range is outside the text.
    pub fn codes(&self, range: Range<usize>) -> impl ExactSizeIterator<Item = usize> {
        assert!(range.end <= self.text_len(), "{range:?} is outside the text");
        let any_text = self.text();
        range.map(move |position| match any_text {
            AnyText::U8(text) => text.padded()[position].to_usize(),
            AnyText::U16(text) => text.padded()[position].to_usize(),
            AnyText::U32(text) => text.padded()[position].to_usize(),
        })
    }

    /// The maximal ranges without a boundary among some text positions, in order.
    ///
    /// # Panics
    /// If the range is outside the text.
    #[doc(hidden)]
    pub fn unbroken(&self, mut range: Range<usize>) -> impl Iterator<Item = Range<usize>> + Send {
        fn run_len<S: Symbol>(codes: &[S], of_boundaries: bool) -> usize {
            let belongs = |&code: &S| (code == S::BOUNDARY) == of_boundaries;
            // Without an early exit, the test of a block vectorises.
            let is_whole =
                |block: &&[S; 32]| block.iter().fold(true, |all, code| all & belongs(code));
            let whole = 32 * codes.as_chunks().0.iter().take_while(is_whole).count();
            whole + codes[whole..].iter().take_while(|code| belongs(code)).count()
        }
        std::iter::from_fn(move || {
            let [start, end] = [true, false].map(|of_boundaries| {
                range.start +=
                    with_text!(self, |text| run_len(&text.symbols()[range.clone()], of_boundaries));
                range.start
            });
            (start < end).then_some(start..end)
        })
    }

    /// A copy in which some ranges of text positions are gaps, on both strands if it has them.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the system has none.
    #[doc(hidden)]
    pub fn with_gaps_at(&self, ranges: &[Range<usize>]) -> Result<Self, Error> {
        let (mut text, mut len) = (Pages::<u8>::zeroed(self.text.len())?, self.len);
        text.copy_from_slice(&self.text);
        let (width, strands) = (symbol_width(self.alphabet.len()), self.strands());
        let mirrored = ranges.iter().filter_map(|range| Some(strands?.mirror(range.clone())));
        for range in ranges.iter().cloned().chain(mirrored) {
            len -= self.unbroken(range.clone()).map(|symbols| symbols.len()).sum::<usize>();
            text[width * range.start..width * range.end].fill(0);
        }
        Ok(Self { text: Bytes::from_owner(text), len, ..self.clone() })
    }

    /// The symbols at a range of text positions, as text.
    ///
    /// Words and decimal token ids are joined by one space. A boundary, or bytes that are not
    /// UTF-8, become U+FFFD; [`codes`](Self::codes) loses nothing.
    ///
    /// # Panics
    /// If the range is outside the text.
    pub fn string(&self, range: Range<usize>) -> String {
        const MISSING: char = char::REPLACEMENT_CHARACTER;
        let codes = self.codes(range);
        let value = |code| self.alphabet.value(code);
        match self.unit() {
            Unit::Char => {
                codes.map(|code| value(code).and_then(char::from_u32).unwrap_or(MISSING)).collect()
            }
            Unit::Byte => {
                let bytes: Vec<u8> = codes.map(|code| value(code).unwrap_or(0xFF) as u8).collect();
                String::from_utf8_lossy(&bytes).into_owned()
            }
            Unit::Word => {
                let word = |code| self.alphabet.word(code).unwrap_or("\u{FFFD}");
                codes.map(word).collect::<Vec<_>>().join(" ")
            }
            Unit::U16 | Unit::U32 => {
                let token = |code| value(code).map_or(MISSING.to_string(), |id| id.to_string());
                codes.map(token).collect::<Vec<_>>().join(" ")
            }
        }
    }
}

impl fmt::Debug for Corpus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Corpus").field("len", &self.len))
            .field("alphabet", &self.alphabet)
            .field("documents", &self.documents)
            .finish()
    }
}
