//! A request as tasks that any scheduler can run, on machines that share a folder.

use std::path::{Path, PathBuf};

use netfreq_core::Budget;
use netfreq_external::Text;
use netfreq_files::ProtectedFiles;
use netfreq_io::{DedupSummary, ReadOptions};
use netfreq_rewrite::check_target;

use crate::builder::{Beside, Builder};
use crate::dedup::DedupOptions;
use crate::error::Error;
use crate::job::{DiskResults, FileInput, Job, Overflow, Setup, Shares, refuse_index};
use crate::netfreq::NetFreq;
use crate::planner::{DiskPlan, Workers, plan_disk, refuse_disk};
use crate::request::Request;
use crate::resources::Resources;
use crate::stored::is_index;

/// A [`Request`] as stages of tasks, for machines that share a folder. No task holds the whole text.
///
/// Every process makes one from the same arguments, and from inputs that do not change. The stages
/// run one after another. The tasks of a stage may run anywhere, in any order and more than once. Each
/// leaves a file that appears whole or not at all, so a run that has stopped can be resumed.
///
/// Each method fails with [`Error::File`] if an input or such a file is unreadable or damaged.
#[derive(Clone, Debug)]
pub struct SharedRun {
    request: Request,
    resources: Resources,
    disk: DiskPlan,
    corpus: Inputs,
    /// The indexes among the references, each of which is one share, and then the other files.
    reference_indexes: Vec<PathBuf>,
    reference: Option<Inputs>,
}

/// The files of the corpus or of the reference.
#[derive(Clone, Debug)]
struct Inputs {
    builder: Builder,
    paths: Vec<PathBuf>,
    /// The files are divided into this many *shares*, each of which one task reads.
    shares: usize,
}

impl Builder {
    /// Prepares a run in `folder`, whose results come in so many `partitions`. The files of `paths` are
    /// divided into `shares`, each of which one task reads. The memory limit is that of one task, and
    /// must be set.
    ///
    /// # Errors
    /// [`Error::Options`] without a memory limit, for an index, or if `request` needs the corpus in
    /// memory. [`Error::Engine`] if the limit is too small.
    pub fn shared_run(
        self,
        (paths, shares): (Vec<PathBuf>, usize),
        mut request: Request,
        folder: &Path,
        partitions: usize,
    ) -> Result<SharedRun, Error> {
        refuse_index(&paths)?;
        let builder =
            if request.is_dedup() { self.for_copies() } else { self }.sample_files(&paths)?;
        let (resources, options) = (builder.resources()?, builder.read_options()?);
        request.settle(options.chosen_unit());
        let Some(limit) = resources.memory_limit else {
            return Err(Error::Options("a shared run needs a memory limit".to_owned()));
        };
        // Every machine must arrive at the same plan, however much memory it has left.
        let budget = &Budget::of_process(limit);
        let disk = plan_disk(
            &request,
            &options,
            &builder,
            &resources,
            budget,
            Workers::Cluster { folder, partitions },
        )
        .map_err(|obstacle| refuse_disk(obstacle, &options, budget))?;
        let corpus = Inputs { builder: builder.options(options), paths, shares: shares.max(1) };
        Ok(SharedRun {
            request,
            resources,
            disk,
            corpus,
            reference_indexes: Vec::new(),
            reference: None,
        })
    }
}

impl SharedRun {
    /// Adds a reference for spans. It is read with `options`, and with the unit and the clean-up of
    /// the corpus. Any of its `paths` may be an index.
    ///
    /// # Errors
    /// [`Error::Options`] for options that contradict those of the corpus.
    pub fn against(
        self,
        (paths, shares): (Vec<PathBuf>, usize),
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let (reference_indexes, paths): (Vec<_>, Vec<_>) =
            paths.into_iter().partition(|path| is_index(path));
        let builder = self.corpus.builder.clone().options(options.with_symbols_of(self.options())?);
        let has_files = !paths.is_empty() || reference_indexes.is_empty();
        let reference = has_files.then(|| Inputs { builder, paths, shares: shares.max(1) });
        let run = Self { reference_indexes, reference, ..self };
        run.reference_indexes.iter().try_for_each(|index| run.open_index(index).map(drop))?;
        Ok(run)
    }

    fn open_index(&self, path: &Path) -> Result<NetFreq, Error> {
        let mut builder = self.corpus.builder.clone();
        builder.beside = Some(Beside { options: self.options().clone(), size: 0 });
        builder.open(path)
    }

    fn options(&self) -> &ReadOptions {
        &self.corpus.builder.options
    }

    fn shares(&self) -> Shares {
        let of_files = self.reference.as_ref().map_or(0, |inputs| inputs.shares);
        Shares { corpus: self.corpus.shares, reference: self.reference_indexes.len() + of_files }
    }

    /// The share that a task of stage 0 reads, and whether that is one of the reference.
    fn share_of(&self, task: usize) -> (usize, bool) {
        task.checked_sub(self.corpus.shares).map_or((task, false), |share| (share, true))
    }

    fn protected(&self) -> ProtectedFiles {
        let files =
            [&self.corpus].into_iter().chain(&self.reference).flat_map(|inputs| &inputs.paths);
        ProtectedFiles::new(files.chain(&self.reference_indexes), &self.options().glob)
    }

    /// The disk engine's view of the run, with part `index` of the results. Stage 0 must have run.
    pub(crate) fn results(&self, index: usize, budget: &Budget) -> Result<DiskResults, Error> {
        let mut results = DiskResults::open(
            &self.disk,
            self.shares(),
            &self.request,
            self.options(),
            &self.resources,
            budget,
        )?;
        results.parts = index.min(results.parts.end)..results.parts.end.min(index + 1);
        results.share = index;
        Ok(results)
    }

    pub(crate) fn budget(&self) -> Budget {
        self.resources.budget(0)
    }

    /// The tasks of a stage that have not finished, or `None` past the last stage. All earlier stages
    /// must have finished.
    ///
    /// # Errors
    /// See [`SharedRun`].
    pub fn open_tasks(&self, stage: usize) -> Result<Option<Vec<usize>>, Error> {
        if stage == 0 {
            let is_open = |&task: &usize| {
                let (share, is_reference) = self.share_of(task);
                !Text::has_share(&self.disk.workspace, share, is_reference)
            };
            let Shares { corpus, reference } = self.shares();
            return Ok(Some((0..corpus + reference).filter(is_open).collect()));
        }
        let engine = self.results(0, &self.budget())?.engine;
        Ok((stage <= engine.stages()).then(|| engine.open_tasks(stage - 1)).transpose()?)
    }

    /// Runs one of the [`open_tasks`](Self::open_tasks).
    ///
    /// # Errors
    /// See [`SharedRun`].
    ///
    /// # Panics
    /// Perhaps, if there is no such task.
    pub fn run_task(&self, stage: usize, task: usize) -> Result<(), Error> {
        let (budget, monitor) = (&self.budget(), self.resources.monitor());
        if stage > 0 {
            return Ok(self.results(0, budget)?.engine.run_task(stage - 1, task, monitor)?);
        }
        let (share, is_reference) = self.share_of(task);
        let mut spiller = self.disk.spiller(share, is_reference, &netfreq_core::Unmonitored);
        let files = if !is_reference {
            self.corpus.list(share, self.request.is_dedup(), budget)?
        } else if let Some(path) = self.reference_indexes.get(share) {
            let index = self.open_index(path)?;
            index.install(|| index.check_corpus(monitor))?;
            spiller.take_corpus(index.corpus(), &[])?;
            return Ok(spiller.finish(Vec::new(), 0)?);
        } else {
            let inputs = self.reference.as_ref().expect("there is such a task");
            inputs.list(share - self.reference_indexes.len(), false, budget)?
        };
        let read = files.read(&self.resources, budget, monitor, Overflow::Spill(&mut spiller))?;
        let notices = read.input.notices().iter().map(ToString::to_string).collect();
        Ok(spiller.finish(notices, read.originals.map_or(0, |originals| originals.checksum()))?)
    }

    /// What was detected, replaced or skipped in reading, once stage 0 has run.
    ///
    /// # Errors
    /// See [`SharedRun`].
    pub fn notices(&self) -> Result<Vec<String>, Error> {
        let engine = self.results(0, &self.budget())?.engine;
        let count_short = |window| Ok(engine.text().short_references(window)?);
        let short = self.request.note_short_references(self.options(), count_short)?;
        Ok(engine
            .text()
            .notices()
            .iter()
            .cloned()
            .chain(short.as_ref().map(ToString::to_string))
            .collect())
    }

    /// A job that hands out part `index` of the results, once all stages have run. There is one part
    /// for each partition. Joined in order, they are the whole; a ranking is that of the part alone.
    ///
    /// # Errors
    /// See [`SharedRun`], or as [`Builder::plan`].
    pub fn job(&self, index: usize) -> Result<Job, Error> {
        self.request.check(self.options(), self.shares().reference > 0)?;
        self.job_within(index, self.budget())
    }

    fn job_within(&self, index: usize, budget: Budget) -> Result<Job, Error> {
        let results = self.results(index, &budget)?;
        let mut job = Job::new(Setup {
            request: self.request.clone(),
            resources: self.resources.clone(),
            budget,
            options: self.options().clone(),
            protected: self.protected(),
            disk: Ok(self.disk.clone()),
            is_forced_to_disk: true,
        });
        job.cluster_results = Some(results);
        Ok(job)
    }

    /// Refuses now most of the outputs that [`save`](Self::save) would refuse after the search.
    ///
    /// # Errors
    /// [`Error::Options`] or [`Error::File`], as `save`.
    pub fn check_output(&self, edits: DedupOptions<'_>, output: &Path) -> Result<(), Error> {
        edits.edits().or(&self.request.edits).check(self.options().chosen_unit())?;
        let Inputs { builder, paths, .. } = &self.corpus;
        let files = FileInput::list(builder.clone(), paths.clone(), false, &self.budget())?;
        Ok(check_target(paths, &files.list, self.options(), Some(output), &self.protected())?)
    }

    /// Writes the files of one share as [`Job::save`] does, once all stages have run. The request has
    /// chosen the spans, so `edits` only says what is done with them. The summary is that of the share.
    ///
    /// Dropping documents takes a second search. Put [`Request::drop_above`] in the request to have
    /// that in the stages, because here it runs in this process.
    ///
    /// # Errors
    /// See [`SharedRun`], or as [`Job::save`].
    ///
    /// # Panics
    /// If there is no such share.
    pub fn save(
        &self,
        share: usize,
        edits: DedupOptions<'_>,
        output: &Path,
    ) -> Result<DedupSummary, Error> {
        let run = Self { request: self.request.clone().edits(edits), ..self.clone() };
        run.request.edits.check(run.options().chosen_unit())?;
        let mut stage = 1;
        while run.request.edits.drop_above != self.request.edits.drop_above
            && let Some(tasks) = run.open_tasks(stage)?
        {
            tasks.into_iter().try_for_each(|task| run.run_task(stage, task))?;
            stage += 1;
        }
        run.save_share(share, output)
    }

    fn save_share(&self, share: usize, output: &Path) -> Result<DedupSummary, Error> {
        // Which documents each file has is not stored, so the files are read once more.
        let budget = self.budget();
        let files = self.corpus.list(share, true, &budget)?;
        let originals = files
            .read(&self.resources, &budget, self.resources.monitor(), Overflow::Discard)?
            .originals;
        let mut job = self.job_within(share, budget)?;
        let stored_checksum =
            job.cluster_results.as_ref().map(|results| results.engine.text().checksum(share));
        if originals.as_ref().map(|originals| originals.checksum()) != stored_checksum {
            let problem =
                "they have changed since they were read; run again once nothing writes to them";
            return Err(netfreq_io::Error::malformed("the inputs", None, problem).into());
        }
        job.originals = originals;
        job.save(output)
    }
}

impl Inputs {
    fn list(
        &self,
        share: usize,
        will_be_rewritten: bool,
        budget: &Budget,
    ) -> Result<FileInput, Error> {
        let mut files =
            FileInput::list(self.builder.clone(), self.paths.clone(), will_be_rewritten, budget)?;
        if self.builder.options.has_binary_ids() {
            files.list.remove_token_indexes();
        }
        files.list.keep_group(share, self.shares);
        Ok(files)
    }
}
