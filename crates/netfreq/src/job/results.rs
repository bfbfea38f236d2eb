//! Runs a job for its rows or ranges, and hands them out as batches.

use std::io::Write;
use std::ops::ControlFlow;

use netfreq_write::{Column, Format, Formatter, Found, ResultBatch, Writer};

use super::state::{Job, Setup};
use crate::error::Error;
use crate::find::Listing;
use crate::outlet::{Map, Outlet, Sink, WRITING, write_with};
use crate::phrases::write_page;
use crate::request::Kind;

impl Job {
    /// A writer of the request's columns, for [`write`](Self::write).
    pub fn writer<W: Write>(&self, format: Format, out: W) -> Writer<W> {
        let fields = Column::fields(&self.setup.request.columns, self.options().chosen_unit());
        Writer::new(out, Formatter::new(format, fields))
    }

    /// Writes the results to a [`writer`](Self::writer) of this job's, and finishes that. Returns the
    /// number of results.
    ///
    /// # Errors
    /// [`Error::Write`] if the writer fails, or see [`Job`].
    pub fn write<W: Write + Send>(mut self, mut writer: Writer<W>) -> Result<u64, Error> {
        let (format, mut count) = (writer.formatter().format, 0);
        write_with(&mut writer, |format_batch, write| {
            let map = |batch: ResultBatch| (batch.len(), format_batch(batch));
            self.send(Some(format), &map, &mut |(len, rows)| {
                count += len as u64;
                write(rows)
            })
        })?;
        writer.finish().map_err(Error::Write)?;
        Ok(count)
    }

    /// Writes the results of a [`Request::top`](crate::Request::top) as one page that needs no network: a
    /// chart, a table that sorts and filters, and a few contexts of each string. Returns the number of
    /// results.
    ///
    /// # Errors
    /// [`Error::Options`] unless the request is [`for_page`](crate::Request::for_page), or as
    /// [`write`](Self::write).
    pub fn write_html(self, out: impl Write) -> Result<u64, Error> {
        let Setup { request, budget, resources, .. } = &self.setup;
        let (Kind::Top(ranking), true) = (request.kind, request.quotes_text()) else {
            return Err(Error::Options(
                "only a request for a page can be written as one".to_owned(),
            ));
        };
        let written = self.try_in_memory(|job| {
            let search = request.search(job.corpus, budget, resources.monitor());
            let options = request.phrase_options(job.corpus, &job.references)?;
            let groups = options.groups.clone();
            let phrases = search.phrases(options)?;
            write_page(search, &phrases, ranking.by, groups.as_deref(), &request.columns, out)?;
            Ok(phrases.len() as u64)
        })?;
        Ok(written.expect("a page is never planned for the disk"))
    }

    /// The number of results. For [`Request::find`](crate::Request::find), that is faster than listing them.
    ///
    /// # Errors
    /// See [`Job`].
    pub fn count(self) -> Result<u64, Error> {
        let Setup { request, budget, resources, .. } = &self.setup;
        if let Kind::Find = request.kind {
            let count = self.try_in_memory(|job| {
                Listing::new(job.corpus, &request.lookup, budget, resources.monitor())?.count()
            })?;
            return Ok(count.expect("find is never planned for the disk") as u64);
        }
        let mut count = 0;
        self.for_each_batch(
            |batch| batch.len() as u64,
            |len| {
                count += len;
                ControlFlow::Continue(())
            },
        )?;
        Ok(count)
    }

    /// Streams the results. `map` converts each batch, on any thread, and `sink` takes what it
    /// returns, one at a time and in order. [`ControlFlow::Break`] ends the run early, with `Ok`.
    ///
    /// # Errors
    /// See [`Job`].
    pub fn for_each_batch<T: Send>(
        mut self,
        map: impl Fn(ResultBatch) -> T + Sync,
        mut sink: impl FnMut(T) -> ControlFlow<()> + Send,
    ) -> Result<(), Error> {
        self.send(None, &map, &mut sink)
    }

    /// If the results are written in a `format`, memory is set aside for that.
    fn send<T: Send>(
        &mut self,
        format: Option<Format>,
        map: Map<'_, T>,
        sink: Sink<'_, T>,
    ) -> Result<(), Error> {
        let in_memory = self.try_in_memory(|job| {
            let has_strings = job.setup.request.needs(|column| column == Column::String);
            let size = format
                .map_or(0, |format| Formatter::size_for(job.corpus.corpus(), format, has_strings));
            let _formatter = job.setup.budget.record(WRITING, size);
            let mut has_sent = false;
            let sink = &mut |converted| {
                has_sent = true;
                sink(converted)
            };
            match job.setup.request.run_in_memory(
                job.corpus,
                &job.references,
                job.setup.outlet(map, sink),
            ) {
                // Starting again on disk would repeat the results so far.
                Err(error) if has_sent => Ok(Err(error)),
                outcome => outcome.map(Ok),
            }
        })?;
        if let Some(outcome) = in_memory {
            return outcome;
        }
        let results = self.search_on_disk()?;
        let ranking =
            if let Kind::Top(ranking) = self.setup.request.kind { Some(ranking) } else { None };
        let mut outlet = self.setup.outlet(map, sink);
        results.for_each_extract(ranking, outlet.columns, |extract| {
            outlet.send(Found::of_extract(&extract))
        })
    }
}

impl Setup {
    fn outlet<'a, T>(&'a self, map: Map<'a, T>, sink: Sink<'a, T>) -> Outlet<'a, T> {
        let Self { request, budget, resources, .. } = self;
        Outlet {
            columns: &request.columns,
            map,
            sink,
            budget,
            resources,
            monitor: resources.monitor(),
        }
    }
}
