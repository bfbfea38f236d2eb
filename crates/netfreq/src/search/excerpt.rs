//! Long rows, from the part of the corpus that has long repeats.

use std::ops::ControlFlow;

use netfreq_core::Error::{MemoryLimit, OutOfMemory};
use netfreq_core::{Batch, Corpus, Error, Monitor, Occurrences, Row, RowFilter};
use netfreq_partition::Partition;
use netfreq_spans::{Excerpt, Keep, SpanSearch};

/// The partition engine on an excerpt. Its results are those of the whole corpus.
pub(super) struct ExcerptEngine<'a> {
    excerpt: Excerpt,
    run: Run<'a>,
}

/// What the partition engine would have been given.
#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    pub(super) corpus: &'a Corpus,
    pub(super) filter: RowFilter,
    pub(super) is_ordered: bool,
    pub(super) limit: usize,
    pub(super) reserved: usize,
    pub(super) monitor: &'a dyn Monitor,
}

impl<'a> Run<'a> {
    pub(super) fn engine(self) -> Partition<'a> {
        let engine = Partition::new(self.corpus).filter(self.filter).monitor(self.monitor);
        let engine = if self.is_ordered { engine } else { engine.unordered() };
        engine.memory_limit(self.limit).reserved(self.reserved)
    }

    /// The shortest windows that are found in a small share of the engine's time, and that much of
    /// an ordinary text does not repeat.
    fn least_window(&self) -> usize {
        if self.corpus.alphabet().len() < 256 { 32 } else { 8 }
    }
}

impl<'a> ExcerptEngine<'a> {
    /// `None` if an excerpt would save no time, or does not fit.
    pub(super) fn new(run: Run<'a>) -> Result<Option<Self>, Error> {
        if run.filter.shortest() < run.least_window() {
            return Ok(None);
        }
        match Self::try_new(run) {
            Err(MemoryLimit { .. } | OutOfMemory(_)) => Ok(None),
            outcome => outcome,
        }
    }

    fn try_new(run: Run<'a>) -> Result<Option<Self>, Error> {
        let Run { corpus, filter, limit, reserved, monitor, .. } = run;
        // Longer windows would leave little less, and take longer to compare.
        let search = SpanSearch::new(corpus, filter.shortest().min(1000)).keep(Keep::None);
        let spans = search.monitor(monitor).memory_limit(limit).reserved(reserved).spans()?;
        let (count, symbols) =
            spans.iter().fold((0, 0), |(count, symbols), span| (count + 1, symbols + span.len()));
        let size = Excerpt::size_for(corpus, count, symbols);
        // The engine needs no more for an excerpt than for the whole.
        let results = Occurrences::size_for(corpus.given_text_len()) + Occurrences::size_for(size);
        let needed = (Partition::least_memory(corpus) + size + results).saturating_add(reserved);
        if symbols > corpus.given_len() / 8 * 7 || needed > limit {
            return Ok(None);
        }
        Ok(Some(Self { excerpt: Excerpt::new(corpus, &spans)?, run }))
    }

    fn engine(&self, more_reserved: usize) -> Partition<'_> {
        let (whole, corpus) = (self.run.corpus, self.excerpt.corpus());
        let held = whole.size_in_bytes() + self.excerpt.size_in_bytes() - corpus.size_in_bytes();
        Run { corpus, reserved: self.run.reserved + held + more_reserved, ..self.run }.engine()
    }

    pub(super) fn for_each_batch<T: Send>(
        &self,
        map: impl Fn(Batch<'_>) -> T + Sync,
        mut sink: impl FnMut(T) -> ControlFlow<()> + Send,
    ) -> Result<(), Error> {
        let in_whole = |row: &Row| {
            Row::new(self.excerpt.in_whole(row.range()).start, row.len(), row.nf(), row.freq())
        };
        self.engine(0).for_each_batch(
            |batch| {
                let rows = Vec::from_iter(batch.rows().iter().map(in_whole));
                Vec::from_iter(Batch::split(&rows).map(&map))
            },
            |mapped| mapped.into_iter().try_for_each(&mut sink),
        )
    }

    pub(super) fn occurrences(&self) -> Result<Occurrences, Error> {
        let text_len = self.run.corpus.given_text_len();
        let in_excerpt = self.engine(Occurrences::size_for(text_len)).occurrences()?;
        let occurrences = Occurrences::new(text_len)?;
        in_excerpt.iter().for_each(|range| occurrences.insert(self.excerpt.in_whole(range)));
        Ok(occurrences)
    }
}
