//! What a job can be asked to find, and which engine finds that in memory.

use std::num::NonZeroUsize;
use std::sync::Arc;

use netfreq_core::{Budget, Monitor, Occurrences, Row, RowFilter, Unit};
use netfreq_io::{Column, Language, Notice, ReadOptions, WordList};
use netfreq_partition::Shard;
use netfreq_read::groups::Groups;
use netfreq_rewrite::Edits;
use netfreq_spans::Keep;
use netfreq_write::Found;

use crate::algorithm::{Algorithm, RankBy};
use crate::dedup::DedupOptions;
use crate::encode::Query;
use crate::error::Error;
use crate::find::{Listing, Lookup};
use crate::netfreq::NetFreq;
use crate::outlet::Outlet;
use crate::phrases::{PhraseOptions, to_batch};
use crate::search::{BEST_ROWS, OCCURRENCES, Search};
use crate::spans::{SPANS, SpanOptions, default_window};
use crate::word_lists::WordLists;

const PHRASES_PER_BATCH: usize = 1 << 10;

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
    pub(crate) is_in_every: bool,
    is_trimmed: bool,
    grouping: Option<Grouping>,
    is_for_page: bool,
    has_usual_min_len: bool,
    /// The strings of [`Kind::Find`].
    pub(crate) lookup: Lookup,
}

/// Where the group of each document is taken from.
#[derive(Clone, Debug)]
enum Grouping {
    Field(String),
    Labels(Arc<Groups>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Rows,
    Top(Ranking),
    Occurrences,
    Spans(Duplicates),
    Dedup(Duplicates),
    Unique,
    Find,
    Mappable { kmer: usize },
    Track { kmer: usize, bin: NonZeroUsize },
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
            is_in_every: false,
            is_trimmed: false,
            grouping: None,
            is_for_page: false,
            has_usual_min_len: false,
            lookup: Lookup::new::<&str>([]),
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

    /// Every occurrence of these strings, net or not, in text order and with the text around it. That
    /// is the original text, unless the corpus is an index or was read without
    /// [`Builder::keep_original`](crate::Builder::keep_original).
    pub fn find<Q: Query>(strings: impl IntoIterator<Item = Q>) -> Self {
        Self {
            lookup: Lookup::new(strings),
            ..Self::new(Kind::Find, Column::CONTEXT, RowFilter::default())
        }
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

    /// The ranges of [`Mappable::track`](crate::Mappable::track), with its value as `mappability`.
    pub fn track(kmer: usize, bin: NonZeroUsize) -> Self {
        Self::new(Kind::Track { kmer, bin }, Column::TRACK, RowFilter::default())
    }

    /// The ranges that [`NetFreq::mappable`] finds or, if the source has a reference, those that
    /// [`NetFreq::markers`] finds.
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

    /// Has [`rows`](Self::rows) and [`top`](Self::top) trim stop words and numbers off each string, and
    /// merge the strings that become equal. See [`Search::phrases`].
    pub fn trim(self, yes: bool) -> Self {
        Self { is_trimmed: yes, ..self }
    }

    /// Replaces the least length of the strings by that of `netfreq phrases`, once the unit is known. It
    /// is 2, or 1 for words and tokens in a comparison.
    pub fn usual_min_len(self) -> Self {
        Self { has_usual_min_len: true, ..self }
    }

    /// Has [`top`](Self::top) rank the records that have each value of `field` against all others.
    pub fn group_by(self, field: impl Into<String>) -> Self {
        Self { grouping: Some(Grouping::Field(field.into())), ..self }
    }

    /// Like [`group_by`](Self::group_by), with one label for each document. A document with an empty label
    /// is in no group.
    pub fn groups<L: AsRef<str>>(self, labels: impl IntoIterator<Item = L>) -> Self {
        Self { grouping: Some(Grouping::Labels(Groups::from_iter(labels).into())), ..self }
    }

    /// Has [`spans`](Self::spans) find what is in every reference, as [`SpanOptions::in_every`] does. Each
    /// call of [`Source::against`](crate::Source::against) adds one reference, and so does each index.
    pub fn in_every(self, yes: bool) -> Self {
        Self { is_in_every: yes, ..self }
    }

    /// Keeps the original text for [`Job::write_html`](crate::Job::write_html) to quote.
    pub fn for_page(self, yes: bool) -> Self {
        Self { is_for_page: yes, ..self }
    }

    /// How many characters [`find`](Self::find) gives on each side of an occurrence. The default is 40.
    pub fn context(mut self, characters: usize) -> Self {
        self.lookup.context = characters;
        self
    }

    /// Has [`find`](Self::find) stop after so many occurrences.
    pub fn limit(mut self, rows: usize) -> Self {
        self.lookup.limit = rows;
        self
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

    /// Whether its rows need more than a plain search, and so the corpus in memory.
    pub(crate) fn is_for_phrases(&self) -> bool {
        let asks_more = self.is_trimmed
            || self.is_for_page
            || self.is_contrast()
            || self.needs(Column::is_only_of_phrases);
        asks_more && matches!(self.kind, Kind::Rows | Kind::Top(_))
    }

    fn is_contrast(&self) -> bool {
        self.has_reference || self.grouping.is_some()
    }

    /// Makes the choices that depend on the corpus's `unit`.
    pub(crate) fn settle(&mut self, unit: Unit) {
        if self.has_usual_min_len {
            let has_single_words = self.is_contrast() && !matches!(unit, Unit::Char | Unit::Byte);
            self.filter = self.filter.min_len(if has_single_words { 1 } else { 2 });
        }
    }

    pub(crate) fn quotes_text(&self) -> bool {
        self.is_for_page || matches!(self.kind, Kind::Find) && self.needs(Column::is_of_text)
    }

    pub(crate) fn group_field(&self) -> Option<&str> {
        match &self.grouping {
            Some(Grouping::Field(field)) => Some(field),
            _ => None,
        }
    }

    /// The lists that select its strings, in a corpus of `language`.
    pub(crate) fn word_lists(&self, language: Language) -> WordLists<'_> {
        let is_of_strings = matches!(self.kind, Kind::Rows | Kind::Top(_) | Kind::Occurrences);
        let language = if is_of_strings { language } else { Language::NONE };
        WordLists {
            stop_words: self.stop_words.as_deref(),
            excluded: self.excluded.as_deref(),
            language,
        }
    }

    /// What it asks of a search for the phrases of `netfreq`.
    pub(crate) fn phrase_options<'a>(
        &self,
        netfreq: &NetFreq,
        references: &[&'a NetFreq],
    ) -> Result<PhraseOptions<'a>, Error> {
        let mut options = match self.kind {
            Kind::Top(Ranking { by, count }) => PhraseOptions::top(count).by(by),
            _ => PhraseOptions::top(usize::MAX).in_lexicographic_order(),
        };
        for reference in references {
            options = options.against(reference);
        }
        options.groups = match &self.grouping {
            Some(Grouping::Labels(groups)) => Some(groups.clone()),
            Some(Grouping::Field(_)) => Some(netfreq.extras.groups.clone().ok_or_else(|| {
                let option = netfreq.options().spelling.of("group-by", None);
                Error::Options(format!(
                    "{option} needs files with records, as an index or a string has no fields"
                ))
            })?),
            None => None,
        };
        Ok(options.trim(self.is_trimmed).only_for(&self.columns))
    }

    pub(crate) fn needs(&self, is_such: fn(Column) -> bool) -> bool {
        self.columns.iter().copied().any(is_such)
    }

    /// Refuses what does not apply to its kind of results.
    pub(crate) fn check(&self, options: &ReadOptions, has_reference: bool) -> Result<(), Error> {
        let known = match self.kind {
            Kind::Rows | Kind::Top(_) => Column::of_phrases(),
            Kind::Find => Column::of_contexts(),
            Kind::Track { .. } => Column::of_track(),
            Kind::Occurrences => Column::of_occurrences(),
            Kind::Spans(_) | Kind::Dedup(_) => Column::of_spans(),
            Kind::Unique | Kind::Mappable { .. } => Column::of_unique(),
        };
        let is_of_strings = matches!(self.kind, Kind::Rows | Kind::Top(_) | Kind::Occurrences);
        let selects_strings =
            self.stop_words.is_some() || self.excluded.is_some() || self.shard.is_some();
        let [against, group_by] =
            ["against", "group-by"].map(|name| options.spelling.of(name, None));
        let of_contrast = match self.kind {
            Kind::Top(Ranking { by, .. }) if by.is_of_contrast() => Some(by.name()),
            _ => self
                .columns
                .iter()
                .find(|column| column.is_of_contrast())
                .map(|column| column.name()),
        };
        let problem = if let Some(column) =
            self.columns.iter().find(|column| !known.contains(column))
        {
            let names = Vec::from_iter(known.into_iter().map(Column::name));
            format!("these results have no column {column}: use {}", names.join(", "))
        } else if selects_strings && !is_of_strings {
            "word lists and shards are only for rows and occurrences".to_owned()
        } else if self.edits.has_any() && !self.is_dedup() {
            "only dedup can annotate, tidy or drop documents".to_owned()
        } else if has_reference
            && !matches!(
                self.kind,
                Kind::Top(_) | Kind::Spans(_) | Kind::Dedup(_) | Kind::Mappable { .. }
            )
        {
            format!("only top, spans, dedup and markers take a reference; drop {against}")
        } else if self.is_in_every && !matches!(self.kind, Kind::Spans(_)) {
            "only spans can be those that are in every reference".to_owned()
        } else if self.is_trimmed && !matches!(self.kind, Kind::Rows | Kind::Top(_)) {
            "only rows can be trimmed".to_owned()
        } else if (self.grouping.is_some() || self.is_for_page)
            && !matches!(self.kind, Kind::Top(_))
        {
            "only top has groups and a page".to_owned()
        } else if let Some(name) = of_contrast.filter(|_| !has_reference && self.grouping.is_none())
        {
            format!("{name} compares with other text, so it needs {against} or {group_by}")
        } else if self.columns.contains(&Column::Group) && self.grouping.is_none() {
            format!("the column group needs {group_by}")
        } else {
            return Ok(self.edits.check(options.chosen_unit())?);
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
            .with_lists(self.word_lists(corpus.language()))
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
            Kind::Rows | Kind::Top(_) if self.is_for_phrases() => {
                let phrases = search.phrases(self.phrase_options(netfreq, references)?)?;
                let _phrases = budget.record(BEST_ROWS, size_of_val(&phrases[..]));
                let mut batches = phrases
                    .chunks(PHRASES_PER_BATCH)
                    .map(|some| to_batch(netfreq, some, &self.columns));
                let _ = batches.try_for_each(|batch| outlet.send_batch(batch));
                Ok(())
            }
            Kind::Find => {
                let listing = Listing::new(netfreq, &self.lookup, budget, monitor)?;
                listing.for_each_batch(&self.columns, |batch| outlet.send_batch(batch))
            }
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
                let spans = netfreq.spans_within(
                    duplicates.span_options(references, monitor).in_every(self.is_in_every),
                    budget,
                )?;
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
            Kind::Track { kmer, bin } => {
                let mappable = netfreq.mappable_within(kmer, monitor, budget)?;
                outlet.send_ranges(corpus, mappable.track_rows(bin), &[])
            }
            Kind::Mappable { kmer } if !references.is_empty() => {
                let options =
                    SpanOptions::new().min_len(kmer).against_any(references).monitor(monitor);
                let markers = netfreq.markers_within(options, budget)?;
                outlet.send_ranges(corpus, markers.iter().map(Row::of_range), &[])
            }
            Kind::Mappable { kmer } => {
                let mappable = netfreq.mappable_within(kmer, monitor, budget)?;
                outlet.send_ranges(corpus, mappable.iter().map(Row::of_range), &[])
            }
        }
    }
}
