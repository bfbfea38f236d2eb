//! The strings of one length that occur once, or that other genomes lack: mappability and markers.

use std::num::NonZeroUsize;
use std::ops::Range;

use netfreq_core::{Budget, Monitor, Row};
use netfreq_spans::Keep;

use crate::error::Error;
use crate::netfreq::NetFreq;
use crate::spans::{SpanOptions, Spans};
use crate::track::track;

/// The maximal ranges that are covered by strings of some length that occur once.
#[derive(Debug)]
pub struct Mappable<'a> {
    /// All other windows.
    repeats: Spans<'a>,
    kmer: usize,
}

/// The strings of some length that occur in none of some other corpora.
#[derive(Debug)]
pub struct Markers<'a> {
    /// All other windows.
    shared: Spans<'a>,
}

impl NetFreq {
    /// Finds where a read of `kmer` symbols can be placed: its string occurs once. With both
    /// strands, its reverse complement must not occur either.
    ///
    /// ```
    /// let netfreq = netfreq::NetFreq::new("abcdabcx")?;
    /// let ranges: Vec<_> = netfreq.mappable(2)?.iter().collect();
    /// assert_eq!(netfreq.corpus().string(ranges[0].clone()), "cda");
    /// # Ok::<(), netfreq::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Options`] for 0 symbols. Otherwise as [`Search`](crate::Search).
    pub fn mappable(&self, kmer: usize) -> Result<Mappable<'_>, Error> {
        self.mappable_with(kmer, self.resources.monitor())
    }

    /// The same, reporting to `monitor` in place of the one that the [`Builder`](crate::Builder) was given.
    ///
    /// # Errors
    /// As [`mappable`](Self::mappable).
    pub fn mappable_with<'a>(
        &'a self,
        kmer: usize,
        monitor: &'a dyn Monitor,
    ) -> Result<Mappable<'a>, Error> {
        self.mappable_within(kmer, monitor, &self.budget())
    }

    pub(crate) fn mappable_within<'a>(
        &'a self,
        kmer: usize,
        monitor: &'a dyn Monitor,
        budget: &Budget,
    ) -> Result<Mappable<'a>, Error> {
        let options = SpanOptions::new().min_len(kmer).keep(Keep::None).monitor(monitor);
        Ok(Mappable { repeats: self.spans_within(options, budget)?, kmer })
    }

    /// Finds the strings of `kmer` symbols that occur in none of the `references`, however often they
    /// occur here. With both strands, their reverse complements must not occur there either.
    ///
    /// ```
    /// use netfreq::NetFreq;
    ///
    /// let (strain, other) = (NetFreq::new("AACCGGTTAC")?, NetFreq::new("TCCGGA")?);
    /// let markers: Vec<_> = strain.markers(3, &[&other])?.iter().map(|at| strain.corpus().string(at)).collect();
    /// assert_eq!(markers, ["AACC", "GGTTAC"]);
    /// # Ok::<(), netfreq::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`spans`](Self::spans), and [`Error::Options`] without a reference.
    pub fn markers<'a>(
        &'a self,
        kmer: usize,
        references: &'a [&'a NetFreq],
    ) -> Result<Markers<'a>, Error> {
        let options = SpanOptions::new().min_len(kmer).against_any(references);
        self.markers_within(options, &options.budget(self))
    }

    pub(crate) fn markers_within<'a>(
        &'a self,
        options: SpanOptions<'a>,
        budget: &Budget,
    ) -> Result<Markers<'a>, Error> {
        if options.references().next().is_none() {
            return Err(Error::Options("markers need a corpus to compare with".to_owned()));
        }
        Ok(Markers { shared: self.spans_within(options, budget)? })
    }
}

impl Mappable<'_> {
    /// The ranges of text positions, in text order. Those that overlap or touch are one.
    pub fn iter(&self) -> impl Iterator<Item = Range<usize>> + Send {
        self.repeats.found.of_others(self.repeats.netfreq.corpus(), true)
    }

    /// Multi-read mappability, as Umap defines it: for each position, the number of unique strings that cover
    /// it, over their length. The ranges cover each document in order. Each has the mean of `bin`
    /// positions, or of what is left of its document, and equal neighbours are one range.
    pub fn track(&self, bin: NonZeroUsize) -> impl Iterator<Item = (Range<usize>, f64)> + Send {
        self.track_rows(bin).map(|row| (row.range(), row.nf() as f64 / row.freq() as f64))
    }

    /// The same as rows, each with its value as `nf` over `freq`.
    pub(crate) fn track_rows(&self, bin: NonZeroUsize) -> impl Iterator<Item = Row> + Send {
        let corpus = self.repeats.netfreq.corpus();
        track(
            corpus.documents(),
            || self.repeats.found.starts_of_others(corpus),
            self.kmer,
            bin.get(),
        )
    }
}

impl Markers<'_> {
    /// The ranges of text positions, in text order. Each is a run of consecutive markers, so every string of
    /// that length inside it is one. Ranges may overlap.
    pub fn iter(&self) -> impl Iterator<Item = Range<usize>> + Send {
        self.shared.found.of_others(self.shared.netfreq.corpus(), false)
    }
}
