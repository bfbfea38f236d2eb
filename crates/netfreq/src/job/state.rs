//! A job whose text has been read, and its move from memory to disk.

use std::sync::Arc;

use netfreq_core::Error::MemoryLimit;
use netfreq_core::{Budget, Reservation};
use netfreq_files::ProtectedFiles;
use netfreq_io::{Language, Notice, ReadOptions};
use netfreq_rewrite::Originals;

use super::disk::{DiskResults, Shares};
use crate::error::Error;
use crate::netfreq::NetFreq;
use crate::planner::{DiskPlan, refuse, refuse_disk, refuse_long_repeats};
use crate::refusal::Obstacle;
use crate::request::Request;
use crate::resources::Resources;

/// A [`Request`] whose text has been read, into memory or into temporary files. Those have no names,
/// so they cannot outlive the process.
///
/// Each method that takes the job runs it. It fails with [`Error::Refused`] if the search fits neither
/// in memory nor on disk, with [`Error::File`] if temporary files fail, and otherwise as
/// [`Search`](crate::Search).
///
/// ```
/// use netfreq::io::Format;
/// use netfreq::{NetFreq, RankBy, Request, RowFilter, Source};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("text");
/// # std::fs::write(&path, "mississippi")?;
/// let request = Request::top(RowFilter::default().max_len(8), RankBy::Nf, 1);
/// let job = NetFreq::builder().memory_limit(64 << 20).plan(Source::paths([path]), request)?.read()?;
/// let mut csv = Vec::new();
/// let writer = job.writer(Format::Csv, &mut csv);
/// job.write(writer)?;
/// assert_eq!(csv, b"string,nf,freq,len\nissi,2,2,4\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Job {
    pub(crate) setup: Setup,
    pub(crate) corpus: Text,
    pub(crate) references: Vec<Text>,
    pub(super) notices: Vec<Notice>,
    /// The files of the corpus, if they are to be deduplicated.
    pub(crate) originals: Option<Originals>,
    /// The part of the results that this job hands out, if a cluster has run the search.
    pub(crate) cluster_results: Option<DiskResults>,
}

/// What is decided before the text is read.
#[derive(Debug)]
pub(crate) struct Setup {
    pub(crate) request: Request,
    pub(crate) resources: Resources,
    pub(crate) budget: Budget,
    /// The options of the corpus. Reading adds what it has detected.
    pub(crate) options: ReadOptions,
    pub(crate) protected: ProtectedFiles,
    /// The planner's answer.
    pub(crate) disk: Result<DiskPlan, Obstacle>,
    /// Tests set this to spill even a small text.
    pub(crate) is_forced_to_disk: bool,
}

/// Which of a job's texts one is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Corpus,
    /// With its index.
    Reference(usize),
}

impl Role {
    /// On disk, each text is one share of the corpus or of the reference.
    pub(super) fn share(self) -> usize {
        match self {
            Self::Corpus => 0,
            Self::Reference(index) => index,
        }
    }
}

/// Where the corpus or a reference is.
#[derive(Debug)]
pub(crate) enum Text {
    InMemory {
        netfreq: Arc<NetFreq>,
        /// The byte offset of each document in its file, if the files are to be deduplicated.
        offsets: Arc<Vec<u64>>,
        _memory: [Reservation; 2],
    },
    OnDisk,
}

/// A job whose texts are all in memory.
pub(crate) struct InMemory<'a> {
    pub(crate) setup: &'a Setup,
    pub(crate) corpus: &'a NetFreq,
    pub(crate) offsets: &'a Arc<Vec<u64>>,
    pub(crate) references: Vec<&'a NetFreq>,
}

impl Text {
    pub(super) fn in_memory(netfreq: Arc<NetFreq>, offsets: Vec<u64>, budget: &Budget) -> Self {
        let _memory =
            [netfreq.count_in(budget), budget.record(Budget::INPUT, size_of_val(&offsets[..]))];
        Self::InMemory { netfreq, offsets: offsets.into(), _memory }
    }
}

impl Setup {
    pub(super) fn obstacle(&self) -> Option<Obstacle> {
        self.disk.as_ref().err().copied()
    }

    /// Returns a function that adds the planner's obstacle to a lack of memory.
    pub(super) fn refusal_maker(&self) -> impl Fn(Error) -> Error + use<> {
        let (obstacle, options, budget) =
            (self.obstacle(), self.options.clone(), self.budget.clone());
        move |error| refuse(error, obstacle, &options, &budget)
    }

    fn disk(&self) -> Result<&DiskPlan, Error> {
        self.disk.as_ref().map_err(|&obstacle| refuse_disk(obstacle, &self.options, &self.budget))
    }

    /// Moves a text to disk, unless it is there, and frees its memory.
    fn spill(&self, text: &mut Text, role: Role) -> Result<(), Error> {
        let Text::InMemory { netfreq, offsets, .. } = text else { return Ok(()) };
        let monitor = self.resources.monitor();
        let mut spiller = self.disk()?.spiller(role.share(), role != Role::Corpus, monitor);
        self.budget.check(Budget::INPUT, spiller.size_in_bytes())?;
        netfreq.install(|| netfreq.check_corpus(monitor))?;
        spiller.take_corpus(netfreq.corpus(), offsets)?;
        spiller.finish(Vec::new(), 0)?;
        *text = Text::OnDisk;
        Ok(())
    }
}

impl Job {
    pub(crate) fn new(setup: Setup) -> Self {
        Self {
            setup,
            corpus: Text::OnDisk,
            references: Vec::new(),
            notices: Vec::new(),
            originals: None,
            cluster_results: None,
        }
    }

    /// What was detected, replaced or skipped in reading. A program should show these.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// The options that the corpus was read with, and what was detected.
    pub fn options(&self) -> &ReadOptions {
        &self.setup.options
    }

    /// The language that was set or detected.
    pub fn language(&self) -> Language {
        self.in_memory().map_or(self.options().chosen_language(), |job| job.corpus.language())
    }

    /// The least length of the strings, after [`Request::usual_min_len`].
    #[doc(hidden)]
    pub fn min_len(&self) -> usize {
        self.setup.request.filter.shortest()
    }

    /// Whether the text has moved to temporary files. If it has not, the search may still move it.
    pub fn is_on_disk(&self) -> bool {
        self.in_memory().is_none()
    }

    pub(crate) fn in_memory(&self) -> Option<InMemory<'_>> {
        let Text::InMemory { netfreq: corpus, offsets, .. } = &self.corpus else { return None };
        let references = self.references.iter().map(|text| match text {
            Text::InMemory { netfreq, .. } => Some(&**netfreq),
            Text::OnDisk => None,
        });
        Some(InMemory {
            setup: &self.setup,
            corpus,
            offsets,
            references: references.collect::<Option<_>>()?,
        })
    }

    pub(super) fn note_short_references(&mut self) -> Result<(), Error> {
        let is_on_disk = self.references.iter().any(|text| matches!(text, Text::OnDisk));
        if is_on_disk {
            self.spill()?;
        }
        let count_short = |window| {
            if is_on_disk {
                let DiskPlan { workspace, symbols, .. } = self.setup.disk()?;
                let text =
                    netfreq_external::Text::open(workspace, *symbols, 0, self.references.len())?;
                return Ok(text.short_references(window)?);
            }
            let lists = self.references.iter().filter_map(|text| match text {
                Text::InMemory { netfreq, .. } => Some(netfreq.corpus().documents()),
                Text::OnDisk => None,
            });
            let lens = lists.flat_map(|list| (0..list.len()).map(|index| list.range(index).len()));
            Ok(lens.filter(|len| (1..window).contains(len)).count())
        };
        let notice = self.setup.request.note_short_references(&self.setup.options, count_short)?;
        self.notices.extend(notice);
        Ok(())
    }

    /// Moves all texts to disk that are not there.
    pub(super) fn spill(&mut self) -> Result<(), Error> {
        self.setup.spill(&mut self.corpus, Role::Corpus)?;
        let mut references = self.references.iter_mut().enumerate();
        references.try_for_each(|(index, text)| self.setup.spill(text, Role::Reference(index)))
    }

    /// Runs `work` in memory. Returns `None` if the job is to continue on disk instead: because its
    /// text is there, or because `work` lacked memory.
    pub(crate) fn try_in_memory<T>(
        &self,
        work: impl FnOnce(InMemory<'_>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        match self.in_memory().map(work) {
            Some(Err(Error::Engine(MemoryLimit { .. }))) if self.setup.disk.is_ok() => Ok(None),
            outcome => outcome.transpose().map_err(self.setup.refusal_maker()),
        }
    }

    /// Moves what is still in memory to disk, and runs the search there.
    pub(crate) fn search_on_disk(&mut self) -> Result<DiskResults, Error> {
        self.search_on_disk_with(|_| {})
    }

    /// The same, but `prepare` may adjust the search before it runs.
    pub(super) fn search_on_disk_with(
        &mut self,
        prepare: fn(&mut netfreq_external::Job),
    ) -> Result<DiskResults, Error> {
        if let Some(results) = self.cluster_results.take() {
            return Ok(results);
        }
        self.spill()?;
        let shares = Shares { corpus: 1, reference: self.references.len() };
        let Setup { request, options, resources, budget, .. } = &self.setup;
        let mut results =
            DiskResults::open(self.setup.disk()?, shares, request, options, resources, budget)?;
        prepare(&mut results.engine);
        results
            .engine
            .run(resources.monitor())
            .map_err(|error| refuse_long_repeats(error, options))?;
        Ok(results)
    }
}
