//! What a job can be asked to find, and which engine finds that in memory.

use std::sync::Arc;

use netfreq_core::{Budget, Monitor, Occurrences, Row, RowFilter, Unit};
use netfreq_io::{Column, Notice, ReadOptions, WordList};
use netfreq_partition::Shard;
use netfreq_rewrite::Edits;
use netfreq_spans::Keep;
use netfreq_write::Found;

use crate::algorithm::{Algorithm, RankBy};
use crate::dedup::DedupOptions;
use crate::error::Error;
use crate::netfreq::NetFreq;
use crate::outlet::Outlet;
use crate::search::{BEST_ROWS, OCCURRENCES, Search};
use crate::spans::{SPANS, SpanOptions, default_window};

/// What a [`Job`](crate::Job) is to find, and which columns its results have.
///
/// Each constructor corresponds to a command of the command line.
#[derive(Clone, Debug)]
#[must_use]
pub struct Request {
    pub(crate) kind: Kind,
    pub(crate) columns: Vec<Column>,
    pub(crate) filter: RowFilter,
    pub(crate) stop_words: Option<Arc<WordList>>,
    pub(crate) excluded: Option<Arc<WordList>>,
    pub(crate) shard: Option<Shard>,
    pub(crate) algorithm: Algorithm,
    pub(crate) edits: Edits,
    pub(crate) has_reference: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Rows,
    Top(Ranking),
    Occurrences,
    Spans(Duplicates),
    Dedup(Duplicates),
    Unique,
    Mappable { kmer: usize },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ranking {
    pub(crate) by: RankBy,
    pub(crate) count: usize,
}

/// Which text counts as a duplicate, as in [`SpanOptions`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Duplicates {
    pub(crate) min_len: Option<usize>,
    pub(crate) keep: Option<Keep>,
}

impl Duplicates {
    pub(crate) fn span_options<'a>(
        self,
        references: &'a [&'a NetFreq],
        monitor: &'a dyn Monitor,
    ) -> SpanOptions<'a> {
        let mut options = SpanOptions::new().against_any(references).monitor(monitor);
        (options.min_len, options.keep) = (self.min_len, self.keep);
        options
    }
}

impl Request {
    fn new(kind: Kind, columns: &[Column], filter: RowFilter) -> Self {
        Self {
            kind,
            columns: columns.to_vec(),
            filter,
            stop_words: None,
            excluded: None,
            shard: None,
            algorithm: Algorithm::default(),
            edits: Edits::default(),
            has_reference: false,
        }
    }

    /// The strings with positive net frequency that `filter` accepts, in lexicographic order, or
    /// their totals.
    pub fn rows(filter: RowFilter) -> Self {
        Self::new(Kind::Rows, Column::ROW, filter)
    }

    /// The `count` best of those strings, as [`Search::top_by`] ranks them.
    pub fn top(filter: RowFilter, by: RankBy, count: usize) -> Self {
        Self::new(Kind::Top(Ranking { by, count }), Column::ROW, filter)
    }

    /// The net occurrences of those strings, in text order.
    pub fn occurrences(filter: RowFilter) -> Self {
        Self::new(Kind::Occurrences, Column::OCCURRENCE, filter)
    }

    /// These `columns` of the repeated spans. `min_len` and `keep` are as in
    /// [`SpanOptions`]. To work on disk, `min_len` must be at least 32, unless there is a
    /// reference and no `keep`.
    pub fn spans(min_len: Option<usize>, keep: Option<Keep>, columns: &[Column]) -> Self {
        Self::new(Kind::Spans(Duplicates { min_len, keep }), columns, RowFilter::default())
    }

    /// The input files without those spans, for [`Job::save`](crate::Job::save).
    pub fn dedup(min_len: Option<usize>, keep: Option<Keep>) -> Self {
        Self::new(Kind::Dedup(Duplicates { min_len, keep }), Column::SPAN, RowFilter::default())
    }

    /// The minimal unique substrings, as [`NetFreq::unique`] finds them.
    pub fn unique() -> Self {
        Self::new(Kind::Unique, Column::SPAN, RowFilter::default())
    }

    /// The ranges that [`NetFreq::mappable`] finds.
    pub fn mappable(kmer: usize) -> Self {
        Self::new(Kind::Mappable { kmer }, Column::SPAN, RowFilter::default())
    }

    /// Replaces the columns of the results. The default is that of the command line.
    pub fn columns(self, columns: &[Column]) -> Self {
        Self { columns: columns.to_vec(), ..self }
    }

    /// Drops strings as [`Search::stop_words`] and
    /// [`Search::exclude`] do.
    pub fn lists(self, stop_words: Option<WordList>, excluded: Option<WordList>) -> Self {
        Self { stop_words: stop_words.map(Arc::new), excluded: excluded.map(Arc::new), ..self }
    }

    /// Finds only one part of the strings, as [`Search::shard`] does.
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard: Some(shard), ..self }
    }

    /// Forces the algorithm that finds the strings.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Has [`dedup`](Self::dedup) cut nothing, and add the spans to each record as `field`.
    pub fn annotate(mut self, field: impl Into<String>) -> Self {
        self.edits.annotation = Some(field.into());
        self
    }

    /// Has [`dedup`](Self::dedup) leave out each document in which spans cover more than `share` of
    /// the symbols.
    pub fn drop_above(mut self, share: f64) -> Self {
        self.edits.drop_above = Some(share);
        self
    }

    /// Has [`dedup`](Self::dedup) treat the spans and the files as `edits` says. The options for
    /// finding spans are not taken from there.
    pub fn edits(mut self, edits: DedupOptions<'_>) -> Self {
        self.edits = edits.edits().or(&self.edits);
        self
    }

    /// Says that [`SharedRun::against`](crate::SharedRun::against) will add a reference, so that a
    /// short `min_len` is not refused before that. [`Builder::plan`](crate::Builder::plan) knows it.
    pub fn with_reference(self) -> Self {
        Self { has_reference: true, ..self }
    }

    /// The notice that some documents of the reference are too short to match, if `count_short` finds
    /// any that are shorter than the window it is given.
    pub(crate) fn note_short_references(
        &self,
        options: &ReadOptions,
        count_short: impl FnOnce(usize) -> Result<usize, Error>,
    ) -> Result<Option<Notice>, Error> {
        let (Kind::Spans(duplicates) | Kind::Dedup(duplicates)) = self.kind else {
            return Ok(None);
        };
        let window = duplicates.min_len.unwrap_or(default_window(options.chosen_unit()));
        let documents = match count_short(window)? {
            0 => return Ok(None),
            1 => "1 document is".to_owned(),
            count => format!("{count} documents are"),
        };
        let [against, min_len] = ["against", "min-len"].map(|name| options.spelling.of(name, None));
        let text = format!("{documents} shorter than the {min_len} of {window}, and cannot match");
        Ok(Some(Notice::about(against, text)))
    }

    pub(crate) fn is_dedup(&self) -> bool {
        matches!(self.kind, Kind::Dedup(_))
    }

    pub(crate) fn needs(&self, is_such: fn(Column) -> bool) -> bool {
        self.columns.iter().copied().any(is_such)
    }

    /// Refuses what does not apply to its kind of results.
    pub(crate) fn check(&self, unit: Unit, has_reference: bool) -> Result<(), Error> {
        let known = match self.kind {
            Kind::Rows | Kind::Top(_) => Column::of_rows(),
            Kind::Occurrences => Column::of_occurrences(),
            Kind::Spans(_) | Kind::Dedup(_) => Column::of_spans(),
            Kind::Unique | Kind::Mappable { .. } => Column::of_unique(),
        };
        let is_of_strings = matches!(self.kind, Kind::Rows | Kind::Top(_) | Kind::Occurrences);
        let selects_strings =
            self.stop_words.is_some() || self.excluded.is_some() || self.shard.is_some();
        let problem =
            if let Some(column) = self.columns.iter().find(|column| !known.contains(column)) {
                let names = Vec::from_iter(known.into_iter().map(Column::name));
                format!("these results have no column {column}: use {}", names.join(", "))
            } else if selects_strings && !is_of_strings {
                "word lists and shards are only for rows and occurrences".to_owned()
            } else if self.edits.has_any() && !self.is_dedup() {
                "only dedup can annotate, tidy or drop documents".to_owned()
            } else if has_reference && !matches!(self.kind, Kind::Spans(_) | Kind::Dedup(_)) {
                "only spans and dedup take a reference".to_owned()
            } else {
                return Ok(self.edits.check(unit)?);
            };
        Err(Error::Options(problem))
    }

    /// The search for the strings that it selects.
    pub(crate) fn search<'a>(
        &'a self,
        corpus: &'a NetFreq,
        budget: &'a Budget,
        monitor: &'a dyn Monitor,
    ) -> Search<'a> {
        corpus
            .search()
            .filter(self.filter)
            .with_lists(self.stop_words.as_deref(), self.excluded.as_deref())
            .shard(self.shard.unwrap_or_default())
            .algorithm(self.algorithm)
            .monitor(monitor)
            .within(budget)
    }

    /// Searches a corpus in memory, and sends the results to `outlet`.
    pub(crate) fn run_in_memory<T: Send>(
        &self,
        netfreq: &NetFreq,
        references: &[&NetFreq],
        mut outlet: Outlet<'_, T>,
    ) -> Result<(), Error> {
        let (corpus, budget, monitor) = (netfreq.corpus(), outlet.budget, outlet.monitor);
        let search = self.search(netfreq, budget, monitor);
        let occurrences_size = Occurrences::size_for(corpus.given_text_len());
        match self.kind {
            Kind::Rows => outlet.send_rows(search),
            Kind::Top(Ranking { by, count }) => {
                let rows = search.top_by(by, count)?;
                let scores = if self.needs(Column::is_of_score) {
                    search.scores(&rows)?
                } else {
                    Vec::new()
                };
                let _rows =
                    budget.record(BEST_ROWS, size_of_val(&rows[..]) + size_of_val(&scores[..]));
                let _ = outlet.send(Found::new(corpus, &rows).with_scores(&scores));
                Ok(())
            }
            Kind::Occurrences => {
                let occurrences = search.occurrences()?;
                let _occurrences = budget.record(OCCURRENCES, occurrences_size);
                outlet.send_ranges(corpus, occurrences.iter().map(Row::of_range), &[])
            }
            Kind::Spans(duplicates) | Kind::Dedup(duplicates) => {
                let spans =
                    netfreq.spans_within(duplicates.span_options(references, monitor), budget)?;
                let sources =
                    if self.needs(Column::is_of_source) { spans.sources()? } else { Vec::new() };
                let _sources = budget.record(SPANS, size_of_val(&sources[..]));
                outlet.send_ranges(corpus, spans.iter().map(Row::of_range), &sources)
            }
            Kind::Unique => {
                let unique = search.find_unique()?;
                let _occurrences = budget.record(OCCURRENCES, occurrences_size);
                outlet.send_ranges(corpus, unique.iter().map(Row::of_range), &[])
            }
            Kind::Mappable { kmer } => {
                let mappable = netfreq.mappable_within(kmer, monitor, budget)?;
                outlet.send_ranges(corpus, mappable.iter().map(Row::of_range), &[])
            }
        }
    }
}
