//! Repeated spans.

use std::fmt;
use std::io::Write;
use std::ops::Range;

use netfreq_core::Error::MemoryLimit;
use netfreq_core::{Locus, Monitor, RowFilter, Unit};
use netfreq_io::{RowFormatter, Writer};
use netfreq_spans::{Keep, SpanSearch};

use crate::error::Error;
use crate::netfreq::NetFreq;
use crate::resources::PROGRAM_MEMORY;

/// Which windows are copies. A *window* is [`min_len`](Self::min_len) symbols without a gap.
///
/// It is a copy if it also starts at an earlier position, unless [`keep`](Self::keep) or
/// [`against`](Self::against) says otherwise. With both, it is a copy if either says so.
/// If the corpus has both strands, a window's reverse complement counts as the window.
#[derive(Clone, Copy, Default)]
#[must_use]
pub struct SpanOptions<'a> {
    min_len: Option<usize>,
    keep: Option<Keep>,
    pub(crate) reference: Option<&'a NetFreq>,
    pub(crate) monitor: Option<&'a dyn Monitor>,
}

impl<'a> SpanOptions<'a> {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The symbols in a window. The default is 100, or 50 for words and tokens.
    pub fn min_len(self, symbols: usize) -> Self {
        Self { min_len: Some(symbols), ..self }
    }

    /// Which occurrence of a window that repeats in the corpus is no copy.
    pub fn keep(self, keep: Keep) -> Self {
        Self { keep: Some(keep), ..self }
    }

    /// A window is a copy if it starts in `reference`, which must have the same unit and clean-up.
    /// [`Builder::beside`](crate::Builder::beside) reads it so.
    pub fn against(self, reference: &'a NetFreq) -> Self {
        Self { reference: Some(reference), ..self }
    }

    /// Reports to `monitor`, in place of the one that the [`Builder`](crate::Builder) was given.
    pub fn monitor(self, monitor: &'a dyn Monitor) -> Self {
        Self { monitor: Some(monitor), ..self }
    }
}

pub(crate) fn default_window(unit: Unit) -> usize {
    if matches!(unit, Unit::Char | Unit::Byte) { 100 } else { 50 }
}

/// The maximal ranges that copies cover, in one bit for each symbol.
#[derive(Debug)]
pub struct Spans<'a> {
    pub(crate) netfreq: &'a NetFreq,
    search: SpanSearch<'a>,
    pub(crate) found: netfreq_spans::Spans,
}

impl SpanOptions<'_> {
    /// The most that the process may take, both corpora and what is `reserved` included.
    pub(crate) fn memory_limit(&self, netfreq: &NetFreq, reserved: usize) -> usize {
        let corpora = netfreq.own_size() + self.reference.map_or(0, NetFreq::own_size);
        netfreq.resources.limit_holding(corpora + reserved)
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
        self.spans_beside(options, 0)
    }

    /// The same while the caller has `reserved` some of the memory limit.
    pub(crate) fn spans_beside<'a>(
        &'a self,
        options: SpanOptions<'a>,
        reserved: usize,
    ) -> Result<Spans<'a>, Error> {
        let (corpus, monitor) =
            (self.corpus(), options.monitor.unwrap_or(self.resources.monitor()));
        let window = options.min_len.unwrap_or(default_window(corpus.unit()));
        if window == 0 {
            return Err(Error::Options("a window needs at least one symbol".to_owned()));
        }
        let reference = options.reference.map(NetFreq::corpus);
        if let Some(other) = options.reference {
            self.options().check_comparable(other.options())?;
        }
        let limit = options.memory_limit(self, reserved);
        let search = SpanSearch::new(corpus, window).monitor(monitor).memory_limit(limit);
        let search = search.reserved(PROGRAM_MEMORY + self.held_memory() + reserved);
        let search = options.keep.into_iter().fold(search, SpanSearch::keep);
        let search = reference.into_iter().fold(search, SpanSearch::against);
        let with = |found| Spans { netfreq: self, search, found };
        self.install(|| {
            self.check_corpus(monitor)?;
            options.reference.map_or(Ok(()), |other| other.check_corpus(monitor))?;
            // Most windows of so few letters repeat, and then the engine is faster.
            let is_short = window < 20 && corpus.alphabet().len() < 256;
            if is_short && options.keep == Some(Keep::None) && reference.is_none() {
                let long = self.search().filter(RowFilter::default().min_len(window));
                match long.monitor(monitor).reserve(reserved + corpus.text_len() / 8).occurrences()
                {
                    Err(Error::Engine(MemoryLimit { .. })) => {}
                    occurrences => return Ok(with(search.spans_of(&occurrences?)?)),
                }
            }
            Ok(with(search.spans()?))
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
        Ok(self.netfreq.install(|| self.search.sources(&self.found))?)
    }

    /// Writes them in text order, with their sources if the formatter has such columns.
    ///
    /// # Errors
    /// [`Error::Write`] if the writer fails, or as [`sources`](Self::sources).
    ///
    /// # Panics
    /// Perhaps, if `formatter` is for another corpus.
    pub fn write<W: Write>(
        &self,
        formatter: &RowFormatter,
        writer: &mut Writer<W>,
    ) -> Result<(), Error> {
        let sources = if formatter.has_sources() { self.sources()? } else { Vec::new() };
        formatter.write_spans(self.iter(), &sources, writer).map_err(Error::Write)
    }
}

impl fmt::Debug for SpanOptions<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("SpanOptions").field("min_len", &self.min_len))
            .field("keep", &self.keep)
            .field("reference", &self.reference.map(NetFreq::corpus))
            .finish_non_exhaustive()
    }
}
