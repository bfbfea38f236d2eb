//! Single-read mappability.

use std::ops::Range;

use netfreq_core::{Budget, Monitor};
use netfreq_spans::Keep;

use crate::error::Error;
use crate::netfreq::NetFreq;
use crate::spans::{SpanOptions, Spans};

/// The maximal ranges that are covered by strings of some length that occur once.
#[derive(Debug)]
pub struct Mappable<'a> {
    /// All other windows.
    repeats: Spans<'a>,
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
        Ok(Mappable { repeats: self.spans_within(options, budget)? })
    }
}

impl Mappable<'_> {
    /// The ranges of text positions, in text order. Those that overlap or touch are one.
    pub fn iter(&self) -> impl Iterator<Item = Range<usize>> + Send {
        self.repeats.found.of_others(self.repeats.netfreq.corpus())
    }
}
