//! What is to happen to each document.

use std::ops::Range;

use netfreq_core::Corpus;

use crate::Error;

/// The spans that are to be cut from the documents of a corpus.
#[derive(Clone, Debug)]
#[must_use]
pub struct Cuts {
    pub(super) corpus: Corpus,
    pub(super) spans: Vec<Range<usize>>,
    drop_above: f64,
    /// The field that gets the ranges, if nothing is to be cut.
    pub(super) annotation: Option<String>,
}

/// The cuts in one document.
#[derive(Clone, Debug)]
pub(super) struct DocumentCuts<'a> {
    pub(super) document: usize,
    /// Its text positions, and those of its spans.
    pub(super) range: Range<usize>,
    pub(super) spans: &'a [Range<usize>],
    pub(super) is_dropped: bool,
}

impl Cuts {
    /// Takes ranges of text positions, in text order.
    ///
    /// # Errors
    /// [`Error::Options`] if one is empty, overlaps another, or does not lie in one document.
    pub fn new(corpus: &Corpus, spans: Vec<Range<usize>>) -> Result<Self, Error> {
        let (documents, mut document, mut end) = (corpus.documents(), 0..0, 0);
        for span in &spans {
            if span.start >= document.end && !documents.is_empty() {
                document = documents.range(documents.locate(span.start).0);
            }
            if span.is_empty() || span.start < end.max(document.start) || span.end > document.end {
                return Err(Error::Options(format!("{span:?} is out of order, or in no document")));
            }
            end = span.end;
        }
        Ok(Self { corpus: corpus.clone(), spans, drop_above: 1.0, annotation: None })
    }

    /// Leaves out the documents in which spans cover more than this share of the symbols.
    ///
    /// # Errors
    /// [`Error::Options`] unless it is from 0 to 1.
    pub fn drop_above(self, share: f64) -> Result<Self, Error> {
        match (0.0..=1.0).contains(&share) {
            true => Ok(Self { drop_above: share, ..self }),
            false => Err(Error::Options(format!("a share is from 0 to 1, which {share} is not"))),
        }
    }

    /// Cuts nothing, and adds the ranges to each JSONL record as this field.
    pub fn annotate(self, field: impl Into<String>) -> Self {
        Self { annotation: Some(field.into()), ..self }
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        self.corpus.size_in_bytes() + size_of_val(&self.spans[..])
    }

    pub(super) fn of(&self, document: usize) -> DocumentCuts<'_> {
        let range = self.corpus.documents().range(document);
        let later = &self.spans[self.spans.partition_point(|span| span.start < range.start)..];
        let spans = &later[..later.iter().take_while(|span| span.start < range.end).count()];
        let is_dropped = self.drop_above < 1.0 && !spans.is_empty() && {
            let symbols = self.corpus.codes(range.clone()).filter(|&code| code != 0).count();
            let covered: usize = spans.iter().map(Range::len).sum();
            covered as f64 / symbols as f64 > self.drop_above
        };
        DocumentCuts { document, range, spans, is_dropped }
    }

    /// Those of `documents` that have spans.
    pub(super) fn affected(
        &self,
        documents: Range<usize>,
    ) -> impl Iterator<Item = DocumentCuts<'_>> {
        let all = self.corpus.documents();
        let start =
            if documents.is_empty() { usize::MAX } else { all.range(documents.start).start };
        let mut spans = &self.spans[self.spans.partition_point(|span| span.start < start)..];
        std::iter::from_fn(move || {
            let document =
                Some(all.locate(spans.first()?.start).0).filter(|&d| d < documents.end)?;
            let cuts = self.of(document);
            spans = &spans[cuts.spans.len()..];
            Some(cuts)
        })
    }

    /// The spans and the dropped documents in a list of `len` ids, each with whether it is dropped.
    /// The list holds these `documents`, and a separator may follow each.
    pub(super) fn in_ids(&self, documents: Range<usize>, len: usize) -> Vec<(Range<usize>, bool)> {
        let (mut ranges, all) = (Vec::new(), self.corpus.documents());
        for cuts in self.affected(documents.clone()) {
            // A document's edge takes one position, as a separator does.
            let first = all.range(documents.start).start;
            let mut add = |start: usize, end: usize| {
                ranges.push(((start - first).min(len)..(end - first).min(len), cuts.is_dropped));
            };
            match cuts.is_dropped {
                true => add(cuts.range.start, cuts.range.end + 1),
                false => cuts.spans.iter().for_each(|span| add(span.start, span.end)),
            }
        }
        ranges
    }

    /// Whether a record of these documents is left out: if all are that have any symbols.
    pub(super) fn drops_all(&self, documents: Range<usize>) -> bool {
        let filled =
            documents.filter(|&document| !self.corpus.documents().range(document).is_empty());
        let mut are_dropped = filled.map(|document| self.of(document).is_dropped);
        self.drop_above < 1.0 && are_dropped.next() == Some(true) && are_dropped.all(|yes| yes)
    }
}

/// What is left of `all` around some sorted `cuts`.
pub(super) fn kept<'a, T>(all: &'a [T], cuts: &'a [Range<usize>]) -> impl Iterator<Item = &'a [T]> {
    let starts = [0].into_iter().chain(cuts.iter().map(|cut| cut.end));
    let ends = cuts.iter().map(|cut| cut.start).chain([all.len()]);
    starts.zip(ends).map(|(start, end)| &all[start..end])
}
