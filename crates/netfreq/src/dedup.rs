//! The cuts of a corpus in memory, for its files or for the strings that it was read from.

use std::ops::Range;
use std::sync::Arc;

use netfreq_core::{Budget, Reservation};
use netfreq_rewrite::{Cuts, Cutter, Edits};

use crate::error::Error;
use crate::netfreq::NetFreq;
use crate::spans::{SPANS, SpanOptions};

/// Which spans are cut, and how. Every method that takes these takes [`SpanOptions`] too.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct DedupOptions<'a> {
    pub(crate) spans: SpanOptions<'a>,
    annotation: Option<&'a str>,
    drop_above: Option<f64>,
}

impl<'a> From<SpanOptions<'a>> for DedupOptions<'a> {
    fn from(spans: SpanOptions<'a>) -> Self {
        Self { spans, ..Self::default() }
    }
}

impl<'a> DedupOptions<'a> {
    /// Cuts nothing, and adds the ranges to each JSONL record as this field, in characters of its
    /// stored string.
    pub fn annotate(self, field: &'a str) -> Self {
        Self { annotation: Some(field), ..self }
    }

    /// Leaves out the documents in which spans cover more than this share of the symbols.
    pub fn drop_above(self, share: f64) -> Self {
        Self { drop_above: Some(share), ..self }
    }

    pub(crate) fn edits(self) -> Edits {
        Edits { annotation: self.annotation.map(str::to_owned), drop_above: self.drop_above }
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
        edits.check()?;
        let spans = self.spans_within(options, budget)?;
        let count = spans.iter().count();
        let memory = budget.reserve(SPANS, count * size_of::<Range<usize>>())?;
        let mut ranges = Vec::with_capacity(count);
        ranges.extend(spans.iter());
        Ok((Cuts::in_memory(self.corpus(), offsets, ranges, edits), memory))
    }
}
