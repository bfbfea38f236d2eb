//! Results in temporary files.

use std::collections::BTreeMap;
use std::io::Write;
use std::ops::{ControlFlow, Range};

use netfreq_core::Error::Cancelled;
use netfreq_core::{Corpus, Stats};
use netfreq_external::{Job, Results, Text, Wanted};
use netfreq_io::{Column, Extract, Format, QueryCleaner, ReadOptions, RowFormatter, Writer};

use super::request::Request;
use crate::algorithm::RankBy;
use crate::error::Error;
use crate::resources::Resources;

/// The answer to a [`Request`], in files. They are read anew by each method.
///
/// Each fails with [`Error::File`] if they are damaged, and with [`Error::Engine`] if it is cancelled.
#[derive(Debug)]
pub struct OnDisk {
    pub(super) job: Job,
    pub(super) resources: Resources,
    pub(super) parts: Range<usize>,
    options: ReadOptions,
}

impl OnDisk {
    pub(super) fn new(
        text: Text,
        request: &Request,
        options: ReadOptions,
        resources: Resources,
    ) -> Result<Self, Error> {
        let cleaner = QueryCleaner::new(&options);
        let [stop_words, excluded] = request.lists.each_ref().map(|list| {
            list.iter().flat_map(|list| list.entries()).filter_map(|entry| cleaner.clean(entry))
        });
        let job = Job::new(text, request.question(options.chosen_unit())?)?
            .with_lists(stop_words, excluded);
        Ok(Self { parts: 0..job.parts(), job, resources, options })
    }

    fn results(&self) -> Results<'_> {
        self.job.results(self.parts.clone(), self.resources.monitor())
    }

    /// The symbols of the corpus, its distinct symbols, and its documents. A request for spans does
    /// not count the distinct ones, and gives 0.
    ///
    /// # Errors
    /// See [`OnDisk`].
    pub fn sizes(&self) -> Result<[usize; 3], Error> {
        Ok([self.job.text().symbols(), self.job.sigma()?.unwrap_or(0), self.job.text().documents()])
    }

    /// The bytes that have been written to temporary files, and the most that those held at once.
    pub fn disk_use(&self) -> (u64, u64) {
        self.job.text().workspace().disk_use()
    }

    /// As [`Search::stats`](crate::Search::stats).
    ///
    /// # Errors
    /// See [`OnDisk`]. [`Error::Options`] unless rows were requested.
    pub fn stats(&self) -> Result<Stats, Error> {
        let mut total = Stats::default();
        self.stats_by_length()?.into_values().for_each(|stats| total += stats);
        Ok(total)
    }

    /// As [`Search::stats_by_length`](crate::Search::stats_by_length).
    ///
    /// # Errors
    /// As [`stats`](Self::stats).
    pub fn stats_by_length(&self) -> Result<BTreeMap<usize, Stats>, Error> {
        Ok(self.results().stats_by_length()?)
    }

    /// Hands `sink` what was requested, in the order that it has in memory, with what `columns` need.
    /// With `best`, it is so many rows as [`Search::top_by`](crate::Search::top_by) ranks them.
    /// [`ControlFlow::Break`] ends it early, with `Ok`.
    ///
    /// # Errors
    /// See [`OnDisk`]. [`Error::Options`] for a score, which needs the corpus in memory.
    pub fn for_each_extract(
        &self,
        best: Option<(RankBy, usize)>,
        columns: &[Column],
        mut sink: impl FnMut(Extract) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let no_score =
            || Error::Options("scores need the corpus in memory; allow more of that".to_owned());
        if columns.iter().any(|column| column.is_of_score()) {
            return Err(no_score());
        }
        let (wanted, mut has_ended) = (Wanted::of(columns), false);
        let sink = |extract| {
            has_ended = sink(extract).is_break();
            if has_ended { Err(Cancelled.into()) } else { Ok(()) }
        };
        let outcome = match best {
            Some((measure, n)) => {
                self.results().top((n, measure.key().ok_or_else(no_score)?), wanted, sink)
            }
            None => self.results().for_each_extract(wanted, sink),
        };
        if has_ended { Ok(()) } else { Ok(outcome?) }
    }

    /// A writer for [`write`](Self::write).
    ///
    /// # Errors
    /// [`Error::Engine`] if the system refuses memory.
    pub fn writer<W: Write>(
        &self,
        layout: (Format, &[Column]),
        out: W,
    ) -> Result<Writer<W>, Error> {
        let empty = Corpus::from_documents(self.options.chosen_unit(), [""; 0])?;
        Ok(RowFormatter::new(&empty, layout.0, layout.1).writer(out))
    }

    /// Writes what [`for_each_extract`](Self::for_each_extract) gives.
    ///
    /// # Errors
    /// As that, and [`Error::Write`] if the writer fails.
    pub fn write<W: Write>(
        &self,
        best: Option<(RankBy, usize)>,
        layout: (Format, &[Column]),
        writer: &mut Writer<W>,
    ) -> Result<(), Error> {
        let mut written = Ok(());
        self.for_each_extract(best, layout.1, |extract| {
            written = RowFormatter::write_extract(&extract, layout, writer);
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        written.map_err(Error::Write)
    }
}
