//! The part of a corpus that has all of its long repeats.

use std::ops::Range;

use netfreq_core::{Corpus, CorpusBuilder, DocumentName, Error, Symbol, Text, Unit, with_text};

use crate::spans::Spans;

/// Some spans as the documents of a corpus of their own.
///
/// Take those of [`Keep::None`](crate::Keep::None). Every occurrence of a repeated string of at
/// least a window's length is then in the excerpt, and so are its repeated extensions. So such a
/// string has the same net occurrences and the same frequency here as in the whole corpus. The
/// symbols are other ones, but in the same order.
#[derive(Debug)]
pub struct Excerpt {
    corpus: Corpus,
    /// Where each document starts in the whole corpus.
    starts: Vec<usize>,
}

impl Excerpt {
    /// The most memory that making an excerpt of `spans` spans with `symbols` in all takes.
    pub fn size_for(whole: &Corpus, spans: usize, symbols: usize) -> usize {
        let sigma = whole.alphabet().len();
        // Codes are wider while the builder has its own for ASCII.
        let width = if sigma < 128 {
            1
        } else if sigma < 65_000 {
            2
        } else {
            4
        };
        (symbols + spans) * width + 32 * spans + 64 * sigma.min(symbols)
    }

    /// Copies the `spans` of `whole`.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the system refuses.
    ///
    /// # Panics
    /// Perhaps, if they are those of another corpus.
    pub fn new(whole: &Corpus, spans: &Spans) -> Result<Self, Error> {
        with_text!(whole, |text| Self::of_text(text, spans))
    }

    fn of_text<S: Symbol>(text: Text<'_, S>, spans: &Spans) -> Result<Self, Error> {
        let (mut builder, mut starts) = (CorpusBuilder::new(Unit::U32)?, Vec::new());
        for span in spans.iter() {
            starts.push(span.start);
            builder.begin_document(DocumentName::new(""))?;
            let codes = &text.symbols()[span];
            match size_of::<S>() {
                1 => builder.push_bytes(bytemuck::cast_slice(codes)),
                _ => builder.push_values(codes.iter().map(|&code| code.into())),
            }?;
        }
        Ok(Self { corpus: builder.finish()?, starts })
    }

    /// The spans as a corpus.
    pub fn corpus(&self) -> &Corpus {
        &self.corpus
    }

    /// Where a range of the excerpt is in the whole corpus.
    pub fn in_whole(&self, range: Range<usize>) -> Range<usize> {
        let (document, offset) = self.corpus.documents().locate(range.start);
        let start = self.starts[document] + offset;
        start..start + range.len()
    }

    /// The memory that it takes.
    pub fn size_in_bytes(&self) -> usize {
        self.corpus.size_in_bytes() + size_of_val(&self.starts[..])
    }
}
