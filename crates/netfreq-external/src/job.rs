//! One question about one text: its stages, and its results.

use std::sync::Arc;

use netfreq_core::{ListFilter, Monitor};
use netfreq_files::Error;

use crate::pages::SpanPages;
use crate::question::Question;
use crate::rows::{Plan, reverse_complement};
use crate::spans::{self, Search};
use crate::spelling::spell;
use crate::stage::Stage;
use crate::text::Text;
use crate::threads::spread;

/// One question about one text.
///
/// Its stages run one after another. The tasks of a stage may run in any order, more than once, and
/// with a [shared](crate::Workspace::shared) workspace in any process. Then the results can be read.
#[derive(Debug)]
pub struct Job {
    text: Arc<Text>,
    pub(crate) method: Method,
}

#[derive(Debug)]
pub(crate) enum Method {
    Spans { window: usize, keep: Option<netfreq_spans::Keep>, has_sources: bool },
    Rows(Plan),
    Occurrences(Plan),
}

impl Job {
    /// `question` must be the one that the text was cut for.
    ///
    /// # Errors
    /// [`Error::Options`] for a window of fewer than two symbols.
    pub fn new(text: Text, question: Question) -> Result<Self, Error> {
        let method = match question {
            Question::Spans { window: ..2, .. } => {
                return Err(Error::Options("a window needs at least two symbols here".to_owned()));
            }
            Question::Spans { window, keep, has_sources } => Method::Spans {
                window,
                keep: keep.or((!text.has_reference).then(Default::default)),
                has_sources,
            },
            Question::Rows(filter) => Method::Rows(Plan::new(&text, filter, false)),
            Question::Occurrences(filter) => Method::Occurrences(Plan::new(&text, filter, true)),
        };
        Ok(Self { text: text.into(), method })
    }

    /// Drops the rows that begin or end with one of the `stop_words`, or are `excluded`. They are
    /// split into symbols as they are, with no clean-up.
    #[must_use]
    pub fn with_lists<S: AsRef<str>>(
        mut self,
        stop_words: impl Iterator<Item = S>,
        excluded: impl Iterator<Item = S>,
    ) -> Self {
        let text = &*self.text;
        let on_both_strands = |entry: S| {
            let spelled = spell(text.unit, entry.as_ref());
            let reversed = spelled
                .as_ref()
                .filter(|_| text.has_both_strands)
                .map(|bases| reverse_complement(text, bases).collect());
            let as_numbers = |bytes: Vec<u8>| Vec::from_iter(bytes.into_iter().map(u32::from));
            spelled.into_iter().chain(reversed).map(as_numbers)
        };
        if let Method::Rows(plan) | Method::Occurrences(plan) = &mut self.method {
            plan.lists = ListFilter::new(
                stop_words.flat_map(on_both_strands).collect(),
                excluded.flat_map(on_both_strands).collect(),
            );
        }
        self
    }

    /// The text.
    pub fn text(&self) -> &Text {
        &self.text
    }

    /// The number of stages.
    pub fn stages(&self) -> usize {
        match &self.method {
            Method::Spans { .. } => spans::STAGES,
            Method::Rows(plan) | Method::Occurrences(plan) => plan.stages(),
        }
    }

    fn stage(&self, index: usize) -> Result<Stage<'_>, Error> {
        match self.method {
            Method::Spans { window, keep, has_sources } => {
                Search { text: &self.text, window, keep, has_sources }.stage(index)
            }
            Method::Rows(ref plan) | Method::Occurrences(ref plan) => {
                Ok(plan.stage(&self.text, index))
            }
        }
    }

    /// The tasks of a stage that have not finished. All earlier stages must have.
    ///
    /// # Errors
    /// If a file is missing or damaged.
    pub fn open_tasks(&self, stage: usize) -> Result<Vec<usize>, Error> {
        let Stage { shelf, tasks, .. } = self.stage(stage)?;
        Ok((0..tasks).filter(|&task| !self.text.workspace.store.has(shelf, task)).collect())
    }

    /// Runs one task of a stage, on one thread.
    ///
    /// # Errors
    /// If a file cannot be written or is damaged, memory runs out, or it is cancelled.
    pub fn run_task(&self, stage: usize, task: usize, monitor: &dyn Monitor) -> Result<(), Error> {
        let stage = self.stage(stage)?;
        spread(1, 1, &|_| (stage.run)(task, monitor))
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
            spread(workspace.sizes.threads, stage.tasks, &|task| {
                (stage.run)(task, monitor).map(|()| monitor.advance(1))
            })?;
            stage.ends.inspect(|shelf| workspace.store.discard(shelf));
        }
        Ok(())
    }

    /// The number of parts that the results come in. Joined in order, they are all results in order.
    pub fn parts(&self) -> usize {
        match &self.method {
            Method::Rows(plan) => plan.partitions,
            _ => self.text.workspace.sizes.partitions,
        }
    }

    /// The distinct symbols of the corpus. A job for spans does not count them.
    ///
    /// # Errors
    /// If a file is missing or damaged.
    pub fn sigma(&self) -> Result<Option<usize>, Error> {
        match &self.method {
            Method::Spans { .. } => Ok(None),
            Method::Rows(plan) | Method::Occurrences(plan) => plan.sigma(&self.text).map(Some),
        }
    }

    /// The spans of one share of the corpus, for writing its files again.
    ///
    /// # Panics
    /// If it is no job for spans, or there is no such share.
    pub fn span_pages(&self, share: usize) -> SpanPages {
        let Method::Spans { has_sources, .. } = self.method else {
            panic!("only spans can be cut")
        };
        SpanPages {
            text: self.text.clone(),
            has_sources,
            pieces: self.text.shares[share].0.clone(),
        }
    }
}
