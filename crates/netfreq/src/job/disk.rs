//! The results of the disk engine, whether this process or a cluster has run it.

use std::ops::{ControlFlow, Range};

use netfreq_core::Error::Cancelled;
use netfreq_core::{Budget, Extract, Reservation, SpanPage};
use netfreq_external::{Results, Text, Wanted};
use netfreq_io::{Column, Error as FileError, QueryCleaner, ReadOptions};
use netfreq_rewrite::{CorpusSize, Cuts, Edits, SpanPages};

use crate::error::Error;
use crate::planner::DiskPlan;
use crate::request::{Ranking, Request};
use crate::resources::Resources;
use crate::spans::SPANS;

/// The number of shares that each text was read in. Without a reference, that has 0.
#[derive(Clone, Copy)]
pub(crate) struct Shares {
    pub(crate) corpus: usize,
    pub(crate) reference: usize,
}

/// A search on disk. Its results can be read once all of its stages have run.
#[derive(Debug)]
pub(crate) struct DiskResults {
    pub(crate) engine: netfreq_external::Job,
    /// The parts of the results that are read.
    pub(crate) parts: Range<usize>,
    /// The share of the corpus whose files are deduplicated.
    pub(crate) share: usize,
    pub(crate) resources: Resources,
    pub(crate) symbols: netfreq_external::Symbols,
    _memory: Reservation,
}

impl DiskResults {
    pub(crate) fn open(
        plan: &DiskPlan,
        shares: Shares,
        request: &Request,
        options: &ReadOptions,
        resources: &Resources,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let text = Text::open(&plan.workspace, plan.symbols, shares.corpus, shares.reference)?;
        let cleaner = QueryCleaner::new(options);
        let entries = request.word_lists(options.chosen_language()).entries(plan.symbols.unit);
        let [stop_words, excluded] =
            entries.each_ref().map(|list| list.iter().filter_map(|entry| cleaner.clean(entry)));
        let mut engine =
            netfreq_external::Job::new(text, plan.question)?.with_lists(stop_words, excluded);
        if let Some(share) = request.edits.drop_above {
            engine.drop_above(share);
        }
        Ok(Self {
            parts: 0..engine.parts(),
            share: 0,
            engine,
            resources: resources.clone(),
            symbols: plan.symbols,
            _memory: budget.record("the search on disk", plan.memory),
        })
    }

    pub(crate) fn results(&self) -> Results<'_> {
        self.engine.results(self.parts.clone(), self.resources.monitor())
    }

    /// Hands `sink` the results, or the best by a `ranking`, with what `columns` need.
    pub(crate) fn for_each_extract(
        &self,
        ranking: Option<Ranking>,
        columns: &[Column],
        mut sink: impl FnMut(Extract) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let needs = |is_such: fn(Column) -> bool| columns.iter().copied().any(is_such);
        let no_scores =
            || Error::Options("scores need the corpus in memory; allow more of that".to_owned());
        if needs(Column::is_of_score) {
            return Err(no_scores());
        }
        let wanted = Wanted {
            strings: columns.contains(&Column::String),
            places: needs(Column::is_of_place),
            sources: needs(Column::is_of_source),
        };
        let mut has_stopped = false;
        let sink = |extract| {
            has_stopped = sink(extract).is_break();
            if has_stopped { Err(Cancelled.into()) } else { Ok(()) }
        };
        let outcome = match ranking {
            Some(Ranking { by, count }) => {
                self.results().top(count, by.key().ok_or_else(no_scores)?, wanted, sink)
            }
            None => self.results().for_each_extract(wanted, sink),
        };
        if has_stopped { Ok(()) } else { Ok(outcome?) }
    }

    /// The spans as cuts, with the memory that their pages take.
    pub(super) fn into_cuts(
        self,
        edits: Edits,
        budget: &Budget,
    ) -> Result<(Cuts, Reservation), Error> {
        let pages = self.engine.span_pages(self.share)?;
        let size = CorpusSize {
            unit: self.symbols.unit,
            symbols: pages.symbols(),
            documents: pages.documents(),
        };
        let (capacity, memory) = (pages.capacity(), budget.record(SPANS, pages.size_in_bytes()?));
        Ok((Cuts::on_disk(Box::new(Pages(pages)), capacity, size, edits), memory))
    }
}

/// Lets the rewriter read the pages of the disk engine. Neither crate knows the other.
#[derive(Debug)]
struct Pages(netfreq_external::SpanPages);

impl SpanPages for Pages {
    fn page(&self, document: usize) -> Result<SpanPage, FileError> {
        self.0.page(document)
    }

    fn take_spans(&self, positions: &mut Range<usize>) -> Result<Vec<Range<usize>>, FileError> {
        self.0.take_spans(positions)
    }

    fn symbols_in(&self, positions: Range<usize>) -> Result<usize, FileError> {
        self.0.symbols_in(positions)
    }
}
