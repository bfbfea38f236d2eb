//! Jobs whose caller chooses between memory and disk.

use std::collections::BTreeMap;
use std::io::Write;
use std::ops::ControlFlow;
use std::path::Path;

use netfreq_core::Stats;
use netfreq_io::{
    Column, DedupSummary, Extract, Format, Notice, ReadOptions, RowFormatter, Writer,
};
use netfreq_write::Formatter;

use super::errors::without_obstacle;
use crate::algorithm::RankBy;
use crate::builder::Builder;
use crate::cluster::SharedRun;
use crate::dedup::DedupOptions;
use crate::error::Error;
use crate::job::{DiskResults, Job, Plan};
use crate::netfreq::NetFreq;
use crate::request::{Ranking, Request};
use crate::source::{Source, owned};

/// A [`Job`] that leaves it to the caller to run the search in memory or on disk.
#[derive(Debug)]
pub struct LargeInput {
    builder: Builder,
    job: Job,
}

/// The results of a search on disk. Each method reads them anew, and fails with [`Error::File`] if
/// they are damaged.
#[derive(Debug)]
pub struct OnDisk(DiskResults);

impl Builder {
    /// Reads files as [`plan`](Self::plan) and [`Plan::read`] do.
    ///
    /// # Errors
    /// As [`read_paths`](Self::read_paths), and [`Error::File`] if temporary files cannot be written.
    pub fn read_large<P: AsRef<Path>>(
        mut self,
        paths: impl IntoIterator<Item = P>,
        request: Request,
    ) -> Result<LargeInput, Error> {
        self.options = self.read_options()?;
        self.phrase_choices = None;
        let job = Plan::new(self.clone(), Source::paths(paths), request).and_then(Plan::read);
        Ok(LargeInput { builder: self, job: job.map_err(without_obstacle)? })
    }
}

impl LargeInput {
    /// Reads a reference for spans, as [`Builder::beside`] would with `options`.
    pub fn against<P: AsRef<Path>>(
        mut self,
        paths: impl IntoIterator<Item = P>,
        options: ReadOptions,
    ) -> Result<Self, Error> {
        self.job.add_reference(self.builder.clone().options(options), owned(paths))?;
        Ok(self)
    }

    /// As [`Job::notices`].
    pub fn notices(&self) -> impl Iterator<Item = &Notice> {
        self.job.notices().iter()
    }

    /// As [`Job::options`].
    pub fn options(&self) -> &ReadOptions {
        self.job.options()
    }

    /// The corpus and its reference, if both are in memory. A search of them may still be refused.
    pub fn in_memory(&self) -> Option<(&NetFreq, Option<&NetFreq>)> {
        self.job.in_memory().map(|job| (job.corpus, job.references.first().copied()))
    }

    /// Runs `work` on the corpus and its reference in memory. Returns `None` if they are not there,
    /// or if `work` lacks memory and [`on_disk`](Self::on_disk) may succeed.
    pub fn try_in_memory<T>(
        &self,
        work: impl FnOnce(&NetFreq, Option<&NetFreq>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        self.job
            .try_in_memory(|job| work(job.corpus, job.references.first().copied()))
            .map_err(without_obstacle)
    }

    /// Runs the search on disk. It fails with [`Error::Options`] if the request needs the corpus in
    /// memory.
    pub fn on_disk(mut self) -> Result<OnDisk, Error> {
        self.job.search_on_disk().map(OnDisk)
    }

    /// As [`Job::save`]. The request has chosen the spans, so `edits` only says what is done with them.
    pub fn save(
        self,
        edits: DedupOptions<'_>,
        output: impl AsRef<Path>,
    ) -> Result<DedupSummary, Error> {
        self.with(edits).save(output).map_err(without_obstacle)
    }

    /// The same for [`Job::write_deduplicated`].
    pub fn write(
        self,
        edits: DedupOptions<'_>,
        out: impl Write + Send,
    ) -> Result<DedupSummary, Error> {
        self.with(edits).write_deduplicated(out).map_err(without_obstacle)
    }

    fn with(mut self, edits: DedupOptions<'_>) -> Job {
        self.job.setup.request = self.job.setup.request.edits(edits);
        self.job
    }
}

impl SharedRun {
    /// Like [`job`](Self::job), for results that are read more than once.
    ///
    /// # Errors
    /// See [`SharedRun`].
    pub fn part(&self, index: usize) -> Result<OnDisk, Error> {
        self.results(index, &self.budget()).map(OnDisk)
    }
}

impl OnDisk {
    /// The numbers of symbols, distinct symbols and documents in the corpus. A request for spans does
    /// not count the distinct symbols, and gives 0.
    pub fn sizes(&self) -> Result<[usize; 3], Error> {
        self.0.sizes().map(|sizes| [sizes.symbols(), sizes.distinct_symbols(), sizes.documents()])
    }

    /// The bytes that have been written to temporary files, and the most that those held at once.
    pub fn disk_use(&self) -> (u64, u64) {
        self.0.engine.text().workspace().disk_use()
    }

    /// As [`Search::stats`](crate::Search::stats). Rows must have been requested.
    pub fn stats(&self) -> Result<Stats, Error> {
        Ok(self.0.totals()?.stats())
    }

    /// As [`Search::stats_by_length`](crate::Search::stats_by_length). Rows must have been requested.
    pub fn stats_by_length(&self) -> Result<BTreeMap<usize, Stats>, Error> {
        Ok(self.0.results().stats_by_length()?)
    }

    /// Hands `sink` the results in order, with what `columns` need, which may not be scores. With
    /// `best`, those are the top rows by a measure. [`ControlFlow::Break`] ends it early, with `Ok`.
    pub fn for_each_extract(
        &self,
        best: Option<(RankBy, usize)>,
        columns: &[Column],
        sink: impl FnMut(Extract) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.0.for_each_extract(best.map(|(by, count)| Ranking { by, count }), columns, sink)
    }

    /// A writer for [`write`](Self::write).
    pub fn writer<W: Write>(
        &self,
        (format, columns): (Format, &[Column]),
        out: W,
    ) -> Result<Writer<W>, Error> {
        Ok(Writer::new(out, Formatter::new(format, Column::fields(columns, self.0.symbols.unit))))
    }

    /// Writes what [`for_each_extract`](Self::for_each_extract) gives.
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
