//! The cuts of a corpus in memory, for its files or for the strings that it was read from.

use std::convert::Infallible;
use std::ops::Range;
use std::sync::Arc;

use netfreq_core::{Budget, Reservation, SpanPage, is_in_ranges};
use netfreq_rewrite::{CutAt, Cuts, Cutter, Edits};

use crate::error::Error;
use crate::netfreq::NetFreq;
use crate::spans::{SPANS, SpanOptions, Spans};

/// Which spans are cut, and how. Every method that takes these takes [`SpanOptions`] too.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct DedupOptions<'a> {
    pub(crate) spans: SpanOptions<'a>,
    annotation: Option<&'a str>,
    drop_above: Option<f64>,
    min_keep: Option<usize>,
    cut_at: Option<CutAt>,
    drop_empty: bool,
    is_tidy: bool,
    keeps_format: bool,
}

impl<'a> From<SpanOptions<'a>> for DedupOptions<'a> {
    fn from(spans: SpanOptions<'a>) -> Self {
        Self { spans, ..Self::default() }
    }
}

impl<'a> DedupOptions<'a> {
    /// Cuts nothing, and adds the ranges to each record as this field, in characters of its
    /// stored string.
    pub fn annotate(self, field: &'a str) -> Self {
        Self { annotation: Some(field), ..self }
    }

    /// Leaves out the documents in which spans cover more than this share of the symbols. The others
    /// are cut as if those were not in the corpus.
    pub fn drop_above(self, share: f64) -> Self {
        Self { drop_above: Some(share), ..self }
    }

    /// Also cuts fewer than so many `symbols` between two spans, or between a span and the edge of
    /// its document.
    pub fn min_keep(self, symbols: usize) -> Self {
        Self { min_keep: Some(symbols), ..self }
    }

    /// Shrinks each cut to the whole words, sentences or lines that it covers, with the white space
    /// after them. No cut then joins two paragraphs. Token ids have no such boundaries.
    pub fn cut_at(self, boundary: CutAt) -> Self {
        Self { cut_at: Some(boundary), ..self }
    }

    /// Leaves out each document of which only white space is left, or that had nothing else.
    pub fn drop_empty(self, is_on: bool) -> Self {
        Self { drop_empty: is_on, ..self }
    }

    /// Chooses what suits training data, where nothing else is chosen: a [`min_keep`](Self::min_keep)
    /// of 20, or of 4 words, whole sentences, and [`drop_empty`](Self::drop_empty).
    pub fn tidy(self, is_on: bool) -> Self {
        Self { is_tidy: is_on, ..self }
    }

    /// Writes Parquet, CSV, TSV and JSON arrays in their own format with all columns, not as JSONL.
    pub fn keep_format(self, is_on: bool) -> Self {
        Self { keeps_format: is_on, ..self }
    }

    pub(crate) fn edits(self) -> Edits {
        let Self { drop_above, min_keep, cut_at, drop_empty, is_tidy, keeps_format, .. } = self;
        let annotation = self.annotation.map(str::to_owned);
        Edits { drop_above, min_keep, cut_at, drop_empty, is_tidy, annotation, keeps_format }
    }
}

impl NetFreq {
    /// Finds the spans of a corpus of documents from memory, and returns what cuts those documents.
    ///
    /// ```
    /// use netfreq::{NetFreq, ReadOptions, SpanOptions};
    ///
    /// let documents = ["Le Café est fermé.", "Oh, le café est fermé!"];
    /// let options = ReadOptions::new().lowercase(true);
    /// let netfreq = NetFreq::builder().options(options).read_documents(documents)?;
    /// let mut cutter = netfreq.dedup(SpanOptions::new().min_len(10))?;
    /// assert_eq!(cutter.cut_str(documents[0])?.unwrap(), documents[0]);
    /// assert_eq!(cutter.cut_str(documents[1])?.unwrap(), "Oh, !");
    /// # Ok::<(), netfreq::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Options`] for an annotation, which needs records, or as [`spans`](Self::spans).
    pub fn dedup<'a>(&'a self, options: impl Into<DedupOptions<'a>>) -> Result<Cutter, Error> {
        let options = options.into();
        if options.annotation.is_some() {
            return Err(Error::Options(
                "only records can be annotated; list the spans instead".into(),
            ));
        }
        self.options().check_for_cutting()?;
        let budget = &options.spans.budget(self);
        let (cuts, _) = self.cuts(options.spans, options.edits(), Arc::default(), budget)?;
        Ok(Cutter::new(cuts, self.options()))
    }

    /// Finds the spans, and returns them as cuts with the memory that those take. `offsets` has the
    /// byte offset of each document in its file, if files are to be cut.
    pub(crate) fn cuts(
        &self,
        options: SpanOptions<'_>,
        edits: Edits,
        offsets: Arc<Vec<u64>>,
        budget: &Budget,
    ) -> Result<(Cuts, Reservation), Error> {
        if options.is_in_every {
            return Err(Error::Options(
                "the spans that are in every reference may overlap, and cannot be cut".to_owned(),
            ));
        }
        let corpus = self.corpus();
        edits.check(corpus.unit())?;
        let (mut spans, mut memory) = listed(&self.spans_within(options, budget)?, budget)?;
        // If only references have sources, the spans of a document do not depend on the others.
        let has_own_sources = options.keep.is_some() || options.references().next().is_none();
        if let Some(share) = edits.drop_above.filter(|_| has_own_sources) {
            let page = SpanPage::whole(corpus, Arc::default(), spans);
            let Ok(dropped) =
                page.documents_above::<Infallible>(share, |_| unreachable!("the page is whole"));
            spans = page.spans;
            if !dropped.is_empty() {
                self.search_without(&dropped, &mut spans, options, budget)?;
                memory.record(size_of_val(&spans[..]));
            }
        }
        Ok((Cuts::in_memory(corpus, offsets, spans, edits), memory))
    }

    /// Replaces the `spans` outside the `dropped` documents with those of the corpus without them.
    /// Otherwise a passage could be cut as a copy of one that is then dropped, and be lost altogether.
    fn search_without(
        &self,
        dropped: &[Range<usize>],
        spans: &mut Vec<Range<usize>>,
        options: SpanOptions<'_>,
        budget: &Budget,
    ) -> Result<(), Error> {
        spans.retain(|span| is_in_ranges(dropped, span.start));
        let _copy =
            budget.reserve(Budget::INPUT, self.corpus().size_in_bytes() + size_of_val(dropped))?;
        let rest = self.corpus().with_gaps_at(dropped)?;
        let (mut others, _memory) = listed(&self.spans_of_text(&rest, options, budget)?, budget)?;
        spans.append(&mut others);
        spans.sort_unstable_by_key(|span| span.start);
        Ok(())
    }
}

/// The ranges of `spans`, and the memory that they take.
fn listed(spans: &Spans<'_>, budget: &Budget) -> Result<(Vec<Range<usize>>, Reservation), Error> {
    let count = spans.iter().count();
    let memory = budget.reserve(SPANS, count * size_of::<Range<usize>>())?;
    let mut ranges = Vec::with_capacity(count);
    ranges.extend(spans.iter());
    Ok((ranges, memory))
}
