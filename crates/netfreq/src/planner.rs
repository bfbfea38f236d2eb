//! The one place that decides whether a request can run on disk or on a cluster, and with what.
//!
//! Every job on one machine starts in memory, as the size of compressed files and pipes is not known
//! beforehand. The planner's answer says what happens if the corpus or the search turns out not to
//! fit: the job continues with a [`DiskPlan`], or is refused with an [`Obstacle`].

use std::path::Path;

use netfreq_core::{Budget, Monitor};
use netfreq_external::{LEAST_WINDOW, LONG_REPEATS, Question, Spiller, Symbols, Workspace};
use netfreq_files::FileList;
use netfreq_io::{Column, ReadOptions};

use crate::algorithm::{Algorithm, RankBy};
use crate::builder::Builder;
use crate::error::Error;
use crate::refusal::{Lack, Obstacle, Refusal};
use crate::request::{Duplicates, Kind, Ranking, Request};
use crate::resources::Resources;
use crate::spans::default_window;

/// Who runs the tasks of the disk engine.
#[derive(Clone, Copy)]
pub(crate) enum Workers<'a> {
    /// The threads of this process, through files without names.
    Local,
    /// Any processes that see `folder`.
    Cluster { folder: &'a Path, partitions: usize },
}

/// How a request runs through temporary files.
#[derive(Clone, Debug)]
pub(crate) struct DiskPlan {
    pub(crate) workspace: Workspace,
    pub(crate) question: Question,
    pub(crate) symbols: Symbols,
    /// The bytes that the disk engine may use.
    pub(crate) memory: usize,
}

/// Plans the work on disk for a corpus that is read with `options`. It gets the room of `budget`.
pub(crate) fn plan_disk(
    request: &Request,
    options: &ReadOptions,
    builder: &Builder,
    resources: &Resources,
    budget: &Budget,
    workers: Workers<'_>,
) -> Result<DiskPlan, Obstacle> {
    if request.is_for_phrases() || builder.phrase_choices.is_some() {
        return Err(Obstacle::Search);
    } else if options.unique_docs {
        return Err(Obstacle::UniqueDocs);
    }
    let symbols = Symbols { unit: options.chosen_unit(), has_both_strands: options.both_strands };
    let question = question(request, symbols)?;
    let _headroom = resources.headroom(budget);
    let memory = budget.room();
    if memory < Workspace::LEAST_MEMORY {
        return Err(Obstacle::Memory(budget.used() + Workspace::LEAST_MEMORY));
    }
    let for_tasks = builder.shrunk.unwrap_or(memory);
    let workspace = match workers {
        Workers::Local => Workspace::private(&resources.temp_dir, for_tasks, resources.threads()),
        Workers::Cluster { folder, partitions } => Workspace::shared(folder, for_tasks, partitions),
    };
    // With a greatest length, there may well be fewer rows than are asked for.
    if let Kind::Top(ranking) = request.kind
        && request.filter.longest() == usize::MAX
        && ranking.count > workspace.most_best_rows()
    {
        return Err(Obstacle::BestRows);
    }
    match question.exceeded_limit(&workspace, symbols) {
        Some(most) => Err(Obstacle::MinLenAbove(most)),
        None => Ok(DiskPlan { workspace, question, symbols, memory }),
    }
}

/// The request as the disk engine takes it.
fn question(request: &Request, symbols: Symbols) -> Result<Question, Obstacle> {
    match request.kind {
        _ if request.needs(Column::is_of_score) => Err(Obstacle::Scores),
        Kind::Top(Ranking { by: RankBy::Score, .. }) => Err(Obstacle::Scores),
        _ if request.is_in_every => Err(Obstacle::Search),
        _ if request.shard.is_some() => Err(Obstacle::Shard),
        _ if request.algorithm != Algorithm::Auto => Err(Obstacle::Algorithm),
        Kind::Rows | Kind::Top(_) => Ok(Question::Rows(request.filter)),
        Kind::Occurrences => Ok(Question::Occurrences(request.filter)),
        Kind::Spans(Duplicates { min_len, keep }) | Kind::Dedup(Duplicates { min_len, keep }) => {
            let can_stream = request.has_reference && keep.is_none() && !symbols.has_both_strands;
            let least = if can_stream { 1 } else { LEAST_WINDOW };
            match min_len.unwrap_or(default_window(symbols.unit)) {
                window if window < least => Err(Obstacle::MinLenBelow(least)),
                window => Ok(Question::Spans {
                    window,
                    keep,
                    has_sources: request.needs(Column::is_of_source),
                }),
            }
        }
        _ => Err(Obstacle::Search),
    }
}

impl DiskPlan {
    pub(crate) fn spiller<'a>(
        &self,
        share: usize,
        is_reference: bool,
        monitor: &'a dyn Monitor,
    ) -> Spiller<'a> {
        Spiller::new(&self.workspace, self.question, self.symbols, monitor)
            .share(share, is_reference)
    }

    /// The size up to which a text that is being read stays in memory, if `room` bytes are free.
    /// What remains is enough to read on, and to move the text to disk.
    pub(crate) fn spill_threshold(&self, spiller: &Spiller<'_>, room: usize) -> usize {
        let for_reading = (self.memory / 6).min(256 << 20) + spiller.size_in_bytes();
        // Adding the other strand makes a copy of twice the size.
        let copies = if self.symbols.has_both_strands { 3 } else { 1 };
        room.saturating_sub(for_reading) / copies
    }
}

/// Turns a lack of memory that the disk could have cured into a refusal with its `obstacle`.
pub(crate) fn refuse(
    error: Error,
    obstacle: Option<Obstacle>,
    options: &ReadOptions,
    budget: &Budget,
) -> Error {
    let Some(obstacle) = obstacle.filter(|&obstacle| obstacle != Obstacle::CorpusInMemory) else {
        return error;
    };
    let lack = match error {
        Error::File(
            error @ netfreq_io::Error::TooLarge { part: Budget::INPUT | FileList::CONSUMER, .. },
        ) => Lack::InReading(error),
        Error::Engine(error @ netfreq_core::Error::MemoryLimit { .. }) => {
            let largest_consumer = budget.largest_consumer().filter(|&name| name != Budget::INPUT);
            Lack::InSearching { error, largest_consumer }
        }
        other => return other,
    };
    Error::Refused(Box::new(Refusal { lack, obstacle, options: options.clone() }))
}

/// Turns the disk engine's lack of memory for long rows into a refusal. It shows only during the run.
pub(crate) fn refuse_long_repeats(error: netfreq_io::Error, options: &ReadOptions) -> Error {
    if !matches!(error, netfreq_io::Error::TooLarge { part: LONG_REPEATS, .. }) {
        return error.into();
    }
    let (lack, obstacle) = (Lack::InReading(error), Obstacle::LongRepeats);
    Error::Refused(Box::new(Refusal { lack, obstacle, options: options.clone() }))
}

/// The error for a request that must run on disk, but cannot.
pub(crate) fn refuse_disk(obstacle: Obstacle, options: &ReadOptions, budget: &Budget) -> Error {
    match obstacle {
        Obstacle::Memory(needed) => {
            netfreq_core::Error::MemoryLimit { needed, limit: budget.limit() }.into()
        }
        _ => Error::Options(format!(
            "this cannot run through temporary files, because {}",
            obstacle.reason(options)
        )),
    }
}
