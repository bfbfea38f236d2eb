//! A place in the documents of a corpus.

use std::ops::Range;

use crate::corpus::Corpus;

/// Where a string is in the documents of a corpus, and on which strand.
///
/// ```
/// use netfreq_core::{Corpus, Locus, Unit};
///
/// let corpus = Corpus::from_documents(Unit::Char, ["GATT"])?.with_both_strands()?;
/// let locus = Locus::of(&corpus, corpus.strands().unwrap().mirror(2..5));
/// assert_eq!((locus.document_and_offset(), locus.strand()), ((0, 1), "-"));
/// # Ok::<(), netfreq_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Locus<'a> {
    corpus: &'a Corpus,
    position: usize,
    is_reverse: bool,
}

impl<'a> Locus<'a> {
    /// A text position on the given strand, where the string starts or, if it `is_reverse`, its
    /// reverse complement does.
    pub fn new(corpus: &'a Corpus, position: usize, is_reverse: bool) -> Self {
        Self { corpus, position, is_reverse }
    }

    /// That of any range of text positions, such as a [`Row`](crate::Row)'s.
    #[inline]
    pub fn of(corpus: &'a Corpus, range: Range<usize>) -> Self {
        let is_reverse = corpus.is_reverse(range.start);
        Self::new(corpus, corpus.on_given_strand(range).start, is_reverse)
    }

    /// The corpus that it is in.
    pub fn corpus(&self) -> &'a Corpus {
        self.corpus
    }

    /// Its text position, on the given strand.
    pub fn position(&self) -> usize {
        self.position
    }

    /// As [`Documents::locate`](crate::Documents::locate) gives them.
    pub fn document_and_offset(&self) -> (usize, usize) {
        self.corpus.documents().locate(self.position)
    }

    /// Whether the document has the string's reverse complement there.
    pub fn is_reverse(&self) -> bool {
        self.is_reverse
    }

    /// `-` if it [`is_reverse`](Self::is_reverse), and otherwise `+`.
    pub fn strand(&self) -> &'static str {
        if self.is_reverse { "-" } else { "+" }
    }
}
