//! A search on disk, as a sequence of stages that this process or a scheduler runs.

use std::sync::Arc;

use netfreq_core::{ListFilter, Monitor};
use netfreq_files::Error;

use crate::question::{LEAST_WINDOW, Question, Symbols};
use crate::row_search::RowSearch;
use crate::rows::reverse_complement;
use crate::spans::{self, Search, SpanPages};
use crate::spelling::spell;
use crate::stage::Stage;
use crate::text::Text;
use crate::threads::{in_own_pool, run_tasks};

/// A search for the answer to one [`Question`] in one [`Text`].
///
/// Its stages run one after another. The tasks of a stage may run in any order, more than once, and
/// with a [shared](crate::Workspace::shared) workspace in any process. Then the results can be read.
#[derive(Debug)]
pub struct Job {
    text: Arc<Text>,
    pub(crate) method: Method,
    second_search: Option<SecondSearch>,
}

/// The search for spans that follows if documents are dropped.
#[derive(Debug)]
struct SecondSearch {
    text: Arc<Text>,
    share: f64,
}

#[derive(Debug)]
pub(crate) enum Method {
    Spans { window: usize, keep: Option<netfreq_spans::Keep>, has_sources: bool, is_streamed: bool },
    Rows(RowSearch),
    Occurrences(RowSearch),
}

/// A short window allows only streaming, which may then take this many passes over the corpus.
const MOST_PASSES: usize = 64;

/// Whether the corpus is streamed past the reference, if only that has sources of copies.
fn is_streamed(text: &Text, window: usize) -> Result<bool, Error> {
    if text.has_both_strands || window == 0 {
        return Ok(false);
    }
    match spans::streaming::batches(text, window).len() {
        passes if window >= LEAST_WINDOW => Ok(passes <= 1),
        ..=MOST_PASSES => Ok(true),
        _ => Err(Error::Options(format!(
            "with a minimum length under {LEAST_WINDOW}, the reference can have about {} symbols in this \
             much memory, but it has {}; allow more memory, or raise the minimum length",
            MOST_PASSES * spans::streaming::batch_len(text, window),
            text.corpus_start
        ))),
    }
}

impl Job {
    /// `question` must be the one that the text was cut for.
    ///
    /// # Errors
    /// [`Error::Options`] for a window that is too short for this text.
    pub fn new(text: Text, question: Question) -> Result<Self, Error> {
        let symbols = Symbols { unit: text.unit, has_both_strands: text.has_both_strands };
        let margin = question.margin(&text.workspace, symbols);
        let method = match question {
            Question::Spans { window, keep, has_sources } => {
                let keep = keep.or((!text.has_reference).then(Default::default));
                let is_streamed = keep.is_none() && is_streamed(&text, window)?;
                if window < 2 && !is_streamed {
                    return Err(Error::Options(
                        "a window needs at least two symbols here".to_owned(),
                    ));
                }
                Method::Spans { window, keep, has_sources, is_streamed }
            }
            Question::Rows(filter) => Method::Rows(RowSearch::new(&text, filter, margin, false)),
            Question::Occurrences(filter) => {
                Method::Occurrences(RowSearch::new(&text, filter, margin, true))
            }
        };
        Ok(Self { text: text.into(), method, second_search: None })
    }

    /// Has the [`span_pages`](Self::span_pages) ignore each document in which spans cover more than
    /// `share` of the symbols as a source of copies. That takes further stages.
    pub fn drop_above(&mut self, share: f64) {
        // If only the reference has sources, the spans of a document do not depend on the others.
        if let Method::Spans { keep: Some(_), has_sources: false, .. } = self.method {
            let text = self.text.without_documents_above(share).into();
            self.second_search = Some(SecondSearch { text, share });
        }
    }

    /// Drops the rows that begin or end with one of the `stop_words`, or are `excluded`. Entries
    /// are split into symbols without any clean-up.
    #[must_use]
    pub fn with_lists<S: AsRef<str>>(
        mut self,
        stop_words: impl Iterator<Item = S>,
        excluded: impl Iterator<Item = S>,
    ) -> Self {
        let text = &*self.text;
        let on_both_strands = |entry: S| {
            let mut forms = Vec::from_iter(spell(text.unit, entry.as_ref()));
            if text.has_both_strands && !forms.is_empty() {
                forms.push(reverse_complement(text, &forms[0]).collect());
            }
            forms.into_iter().map(|bytes| Vec::from_iter(bytes.into_iter().map(u32::from)))
        };
        if let Method::Rows(search) | Method::Occurrences(search) = &mut self.method {
            search.plan.lists = ListFilter::new(
                stop_words.flat_map(on_both_strands).collect(),
                excluded.flat_map(on_both_strands).collect(),
            );
        }
        self
    }

    /// Says that the rows will only be summed up, so that the strings of long ones need not be stored.
    pub fn only_for_totals(&mut self) {
        if let Method::Rows(search) = &mut self.method {
            search.needs_strings = false;
        }
    }

    /// The text that is searched.
    pub fn text(&self) -> &Text {
        &self.text
    }

    /// The number of stages.
    pub fn stages(&self) -> usize {
        match &self.method {
            Method::Spans { is_streamed: true, .. } => 1,
            Method::Spans { .. } if self.second_search.is_some() => 2 * spans::STAGES + 1,
            Method::Spans { .. } => spans::STAGES,
            Method::Rows(search) | Method::Occurrences(search) => search.stages(),
        }
    }

    /// The text that a stage works on. Its workspace has the stage's files.
    fn text_of(&self, stage: usize) -> &Text {
        match &self.second_search {
            Some(second) if stage >= spans::STAGES => &second.text,
            _ => &self.text,
        }
    }

    fn stage(&self, index: usize) -> Result<Stage<'_>, Error> {
        let text = self.text_of(index);
        match &self.method {
            &Method::Spans { window, keep, has_sources, is_streamed } => {
                let search = Search { text, window, keep, has_sources };
                match (&self.second_search, index.checked_sub(spans::STAGES)) {
                    (Some(SecondSearch { share, .. }), Some(later)) => {
                        search.second_stage(*share, later)
                    }
                    _ if is_streamed => Ok(spans::streaming::stage(search)),
                    _ => search.stage(index),
                }
            }
            Method::Rows(search) | Method::Occurrences(search) => search.stage(text, index),
        }
    }

    /// The tasks of a stage that have not finished. All earlier stages must be complete.
    ///
    /// # Errors
    /// If a file is missing or damaged.
    pub fn open_tasks(&self, stage: usize) -> Result<Vec<usize>, Error> {
        let Stage { name, tasks, .. } = self.stage(stage)?;
        Ok((0..tasks)
            .filter(|&task| !self.text_of(stage).workspace.store.has(name, task))
            .collect())
    }

    /// Runs one task of a stage, on one thread.
    ///
    /// # Errors
    /// If a file cannot be written or is damaged, memory runs out, or it is cancelled.
    pub fn run_task(&self, stage: usize, task: usize, monitor: &dyn Monitor) -> Result<(), Error> {
        let stage = self.stage(stage)?;
        in_own_pool(|| (stage.run)(task, monitor))
    }

    /// Runs all stages here, on the threads of the workspace.
    ///
    /// # Errors
    /// As [`run_task`](Self::run_task).
    pub fn run(&self, monitor: &dyn Monitor) -> Result<(), Error> {
        let workspace = &self.text.workspace;
        let monitor = &workspace.follow(monitor);
        for index in 0..self.stages() {
            let stage = self.stage(index)?;
            monitor.begin(stage.phase, Some(stage.tasks as u64));
            run_tasks(workspace.sizes.threads, stage.tasks, &|task| {
                (stage.run)(task, monitor).map(|()| monitor.advance(1))
            })?;
            if let Some(input) = stage.frees {
                self.text_of(index).workspace.store.discard(input);
            }
        }
        Ok(())
    }

    /// The number of parts that the results are split into. The parts are in the results' order.
    pub fn parts(&self) -> usize {
        match &self.method {
            Method::Rows(search) => search.plan.partitions,
            _ => self.text.workspace.sizes.partitions,
        }
    }

    /// The number of distinct symbols in the corpus. A job for spans does not count them.
    ///
    /// # Errors
    /// If a file is missing or damaged.
    pub fn sigma(&self) -> Result<Option<usize>, Error> {
        match &self.method {
            Method::Spans { .. } => Ok(None),
            Method::Rows(search) | Method::Occurrences(search) => {
                search.sigma(&self.text).map(Some)
            }
        }
    }

    /// The spans of one share of the corpus, for writing its files again.
    ///
    /// # Errors
    /// If a file is missing or damaged.
    ///
    /// # Panics
    /// If this is not a job for spans, or there is no such share.
    pub fn span_pages(&self, share: usize) -> Result<SpanPages, Error> {
        let Method::Spans { has_sources, .. } = self.method else {
            panic!("only spans can be cut")
        };
        let text = match &self.second_search {
            Some(second) if spans::drops::has_any(&second.text)? => &second.text,
            _ => &self.text,
        };
        Ok(SpanPages::new(text.clone(), has_sources, text.shares[share].pieces.clone()))
    }
}
