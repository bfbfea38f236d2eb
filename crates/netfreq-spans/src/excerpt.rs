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
#[doc(hidden)]
pub struct Excerpt {
    corpus: Corpus,
    whole: Corpus,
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
        // Both strands are made from a copy of one.
        let copies = if whole.strands().is_some() { 3 } else { 1 };
        copies * (symbols + spans) * width + 32 * spans + 64 * sigma.min(symbols)
    }

    /// Copies the `spans` of `whole`.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the system refuses.
    ///
    /// # Panics
    /// Perhaps, if they are those of another corpus.
    pub fn new(whole: &Corpus, spans: &Spans) -> Result<Self, Error> {
        with_text!(whole, |text| Self::of_text(whole, text, spans))
    }

    fn of_text<S: Symbol>(whole: &Corpus, text: Text<'_, S>, spans: &Spans) -> Result<Self, Error> {
        let has_strands = whole.strands().is_some();
        let unit = if has_strands { Unit::Byte } else { Unit::U32 };
        let (mut builder, mut starts) = (CorpusBuilder::new(unit)?, Vec::new());
        let letter = |code: &S| whole.alphabet().value(code.to_usize()).unwrap_or(0);
        for span in spans.iter() {
            starts.push(span.start);
            builder.begin_document(DocumentName::new(""))?;
            let codes = &text.symbols()[span];
            match size_of::<S>() {
                _ if has_strands => builder.push_values(codes.iter().map(letter)),
                1 => builder.push_bytes(bytemuck::cast_slice(codes)),
                _ => builder.push_values(codes.iter().map(|&code| code.into())),
            }?;
        }
        let corpus = builder.finish()?;
        let corpus = if has_strands { corpus.with_both_strands()? } else { corpus };
        Ok(Self { corpus, whole: whole.clone(), starts })
    }

    /// The spans as a corpus.
    pub fn corpus(&self) -> &Corpus {
        &self.corpus
    }

    /// Where a range of the excerpt is in the whole corpus.
    pub fn in_whole(&self, range: Range<usize>) -> Range<usize> {
        let (document, offset) =
            self.corpus.documents().locate(self.corpus.on_given_strand(range.clone()).start);
        let start = self.starts[document] + offset;
        let given = start..start + range.len();
        match self.whole.strands().filter(|_| self.corpus.is_reverse(range.start)) {
            Some(strands) => strands.mirror(given),
            None => given,
        }
    }

    /// The memory that it takes.
    pub fn size_in_bytes(&self) -> usize {
        self.corpus.size_in_bytes() + size_of_val(&self.starts[..])
    }
}
