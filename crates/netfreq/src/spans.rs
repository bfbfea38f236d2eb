//! Repeated spans.

use std::fmt;
use std::ops::Range;

use netfreq_core::Error::MemoryLimit;
use netfreq_core::{Budget, Corpus, Locus, Monitor, Reservation, RowFilter, Unit};
use netfreq_spans::{Keep, SpanSearch};

use crate::error::Error;
use crate::netfreq::NetFreq;

/// Which text counts as a duplicate.
///
/// A *window* is [`min_len`](Self::min_len) consecutive symbols without a gap. It is a *copy* if it
/// also starts at an earlier position, unless [`keep`](Self::keep) or [`against`](Self::against) says
/// otherwise. With both, it is a copy if either says so. If the corpus has both strands, a window's
/// reverse complement counts as the window.
#[derive(Clone, Copy, Default)]
#[must_use]
pub struct SpanOptions<'a> {
    pub(crate) min_len: Option<usize>,
    pub(crate) keep: Option<Keep>,
    reference: Option<&'a NetFreq>,
    more_references: &'a [&'a NetFreq],
    pub(crate) is_in_every: bool,
    pub(crate) monitor: Option<&'a dyn Monitor>,
}

impl<'a> SpanOptions<'a> {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The minimum length of a duplicate passage. The default is 100, or 50 for words and tokens.
    pub fn min_len(self, symbols: usize) -> Self {
        Self { min_len: Some(symbols), ..self }
    }

    /// Which occurrence of repeated text to keep, that is, not to count as a copy.
    pub fn keep(self, keep: Keep) -> Self {
        Self { keep: Some(keep), ..self }
    }

    /// A window is a copy if it starts in `reference`, which must have the same unit and clean-up.
    /// [`Builder::beside`](crate::Builder::beside) reads it so.
    pub fn against(self, reference: &'a NetFreq) -> Self {
        Self { reference: Some(reference), ..self }
    }

    /// Like [`against`](Self::against), for a window that starts in any of several `references`.
    pub fn against_any(self, references: &'a [&'a NetFreq]) -> Self {
        Self { more_references: references, ..self }
    }

    /// A window is a copy only if it starts in every reference. A span is then a run of consecutive copies,
    /// so every window inside it is one, and spans may overlap. Such spans cannot be cut from the text.
    pub fn in_every(self, yes: bool) -> Self {
        Self { is_in_every: yes, ..self }
    }

    pub(crate) fn references(&self) -> impl Iterator<Item = &'a NetFreq> + use<'a> {
        self.reference.into_iter().chain(self.more_references.iter().copied())
    }

    /// Reports to `monitor`, in place of the one that the [`Builder`](crate::Builder) was given.
    pub fn monitor(self, monitor: &'a dyn Monitor) -> Self {
        Self { monitor: Some(monitor), ..self }
    }
}

pub(crate) const SPANS: &str = "the list of spans";

pub(crate) fn default_window(unit: Unit) -> usize {
    if matches!(unit, Unit::Char | Unit::Byte) { 100 } else { 50 }
}

/// The maximal ranges that copies cover, in one bit for each symbol.
#[derive(Debug)]
pub struct Spans<'a> {
    pub(crate) netfreq: &'a NetFreq,
    search: SpanSearch<'a>,
    references: Vec<&'a Corpus>,
    pub(crate) found: netfreq_spans::Spans,
    _memory: Reservation,
}

impl SpanOptions<'_> {
    /// A new budget in which `netfreq` and the reference are counted.
    pub(crate) fn budget(&self, netfreq: &NetFreq) -> Budget {
        let corpora = || self.references().chain([netfreq]);
        let budget = netfreq.resources.budget(corpora().map(NetFreq::own_size).sum());
        corpora().for_each(|corpus| corpus.count_in(&budget).keep());
        budget
    }
}

impl NetFreq {
    /// Finds the repeated spans, which exact-substring deduplication removes.
    ///
    /// ```
    /// use netfreq::{NetFreq, SpanOptions};
    ///
    /// let netfreq = NetFreq::builder().read_documents(["to be or not to be", "or not so"])?;
    /// let spans = netfreq.spans(SpanOptions::new().min_len(5))?;
    /// let strings: Vec<String> = spans.iter().map(|span| netfreq.corpus().string(span)).collect();
    /// assert_eq!(strings, ["to be", "or not "]);
    /// # Ok::<(), netfreq::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Options`] for an empty window, or a reference with another unit or clean-up.
    /// Otherwise as [`Search`](crate::Search).
    pub fn spans<'a>(&'a self, options: SpanOptions<'a>) -> Result<Spans<'a>, Error> {
        self.spans_within(options, &options.budget(self))
    }

    /// The same within `budget`, in which the corpus and any reference are counted.
    pub(crate) fn spans_within<'a>(
        &'a self,
        options: SpanOptions<'a>,
        budget: &Budget,
    ) -> Result<Spans<'a>, Error> {
        self.spans_of_text(self.corpus(), options, budget)
    }

    /// The same for `corpus`, which is this one or a copy with more gaps, and is counted in `budget`.
    pub(crate) fn spans_of_text<'a>(
        &'a self,
        corpus: &'a Corpus,
        options: SpanOptions<'a>,
        budget: &Budget,
    ) -> Result<Spans<'a>, Error> {
        let monitor = options.monitor.unwrap_or(self.resources.monitor());
        let window = options.min_len.unwrap_or(default_window(corpus.unit()));
        if window == 0 {
            return Err(Error::Options(
                "the minimum length must be at least one symbol".to_owned(),
            ));
        }
        if options.is_in_every && (options.keep.is_some() || options.references().next().is_none())
        {
            let [in_every, against, keep] =
                ["in-every", "against", "keep"].map(|name| self.options().spelling.of(name, None));
            return Err(Error::Options(format!(
                "{in_every} needs {against}, and does not go with {keep}"
            )));
        }
        // The engine counts the corpus itself.
        let mut search = SpanSearch::new(corpus, window)
            .monitor(monitor)
            .memory_limit(budget.limit())
            .reserved(budget.used() - corpus.size_in_bytes());
        if let Some(keep) = options.keep {
            search = search.keep(keep);
        }
        for other in options.references() {
            self.options().check_comparable(other.options())?;
        }
        let references = Vec::from_iter(options.references().map(NetFreq::corpus));
        let with = |found: netfreq_spans::Spans| {
            let _memory = budget.record(SPANS, found.size_in_bytes());
            Spans { netfreq: self, search, references: references.clone(), found, _memory }
        };
        self.install(|| {
            self.check_corpus(monitor)?;
            options.references().try_for_each(|other| other.check_corpus(monitor))?;
            // Most windows of so few letters repeat, and then the engine is faster.
            let is_short = window < 20 && corpus.alphabet().len() < 256;
            if is_short
                && options.keep == Some(Keep::None)
                && references.is_empty()
                && std::ptr::eq(corpus, self.corpus())
            {
                let _spans = budget.record(SPANS, corpus.text_len() / 8);
                let long = self.search().filter(RowFilter::default().min_len(window));
                match long.monitor(monitor).within(budget).occurrences() {
                    Err(Error::Engine(MemoryLimit { .. })) => {}
                    occurrences => return Ok(with(search.spans_of(&occurrences?)?)),
                }
            }
            let search_with = if options.is_in_every {
                SpanSearch::spans_in_every
            } else {
                SpanSearch::spans_against
            };
            Ok(with(search_with(&search, &references)?))
        })
    }
}

impl<'a> Spans<'a> {
    /// Their ranges of text positions, in text order.
    /// [`Documents::locate`](crate::Documents::locate) turns those into documents and offsets.
    pub fn iter(&self) -> impl Iterator<Item = Range<usize>> + Send {
        self.found.iter()
    }

    /// For each span, the first other place where its first window starts. The reference counts
    /// as coming first. This takes another pass over the text.
    ///
    /// # Errors
    /// As [`Search`](crate::Search).
    pub fn sources(&self) -> Result<Vec<Locus<'a>>, Error> {
        Ok(self.netfreq.install(|| self.search.sources_against(&self.found, &self.references))?)
    }
}

impl fmt::Debug for SpanOptions<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("SpanOptions").field("min_len", &self.min_len))
            .field("keep", &self.keep)
            .field("references", &Vec::from_iter(self.references().map(NetFreq::corpus)))
            .finish_non_exhaustive()
    }
}
