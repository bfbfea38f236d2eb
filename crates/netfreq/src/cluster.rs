//! A request as tasks that any scheduler can run, on machines that share a folder.

use std::path::{Path, PathBuf};

use netfreq_core::Budget;
use netfreq_external::Text;
use netfreq_files::ProtectedFiles;
use netfreq_io::{DedupSummary, ReadOptions};
use netfreq_rewrite::check_target;

use crate::builder::Builder;
use crate::dedup::DedupOptions;
use crate::error::Error;
use crate::job::{DiskResults, FileInput, Job, Overflow, Setup, Shares, refuse_index};
use crate::planner::{DiskPlan, Workers, plan_disk, refuse_disk};
use crate::request::Request;
use crate::resources::Resources;

/// A [`Request`] as stages of tasks, for machines that share a folder. No task holds the whole text.
///
/// Every process makes one from the same arguments, and from inputs that do not change. The stages
/// run one after another. The tasks of a stage may run anywhere, in any order and more than once. Each
/// leaves a file that appears whole or not at all, so a run that has stopped can be resumed.
///
/// Each method fails with [`Error::File`] if an input or such a file is unreadable or damaged.
#[derive(Debug)]
pub struct SharedRun {
    request: Request,
    resources: Resources,
    disk: DiskPlan,
    corpus: Inputs,
    reference: Option<Inputs>,
}

/// The files of the corpus or of the reference.
#[derive(Debug)]
struct Inputs {
    builder: Builder,
    paths: Vec<PathBuf>,
    /// The files are divided into this many *shares*, each of which one task reads.
    shares: usize,
    is_reference: bool,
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
        request: Request,
        folder: &Path,
        partitions: usize,
    ) -> Result<SharedRun, Error> {
        refuse_index(&paths)?;
        let (resources, options) = (self.resources()?, self.read_options()?);
        let Some(limit) = resources.memory_limit else {
            return Err(Error::Options("a shared run needs a memory limit".to_owned()));
        };
        // Every machine must arrive at the same plan, however much memory it has left.
        let budget = &Budget::of_process(limit);
        let disk = plan_disk(
            &request,
            &options,
            &self,
            &resources,
            budget,
            Workers::Cluster { folder, partitions },
        )
        .map_err(|obstacle| refuse_disk(obstacle, &options, budget))?;
        let corpus = Inputs {
            builder: self.options(options),
            paths,
            shares: shares.max(1),
            is_reference: false,
        };
        Ok(SharedRun { request, resources, disk, corpus, reference: None })
    }
}

impl SharedRun {
    /// Adds a reference for spans. It is read with `options`, and with the unit and the clean-up of
    /// the corpus.
    ///
    /// # Errors
    /// [`Error::Options`] for an index, or for options that contradict those of the corpus.
    pub fn against(
        self,
        (paths, shares): (Vec<PathBuf>, usize),
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        refuse_index(&paths)?;
        let builder = self.corpus.builder.clone().options(options.with_symbols_of(self.options())?);
        let reference = Inputs { builder, paths, shares: shares.max(1), is_reference: true };
        Ok(Self { reference: Some(reference), ..self })
    }

    fn options(&self) -> &ReadOptions {
        &self.corpus.builder.options
    }

    fn all_inputs(&self) -> impl Iterator<Item = &Inputs> {
        [&self.corpus].into_iter().chain(&self.reference)
    }

    /// The share that each task of stage 0 reads.
    fn shares(&self) -> impl Iterator<Item = (&Inputs, usize)> {
        self.all_inputs().flat_map(|inputs| (0..inputs.shares).map(move |share| (inputs, share)))
    }

    fn protected(&self) -> ProtectedFiles {
        ProtectedFiles::new(
            self.all_inputs().flat_map(|inputs| &inputs.paths),
            &self.options().glob,
        )
    }

    /// The disk engine's view of the run, with part `index` of the results. Stage 0 must have run.
    pub(crate) fn results(&self, index: usize, budget: &Budget) -> Result<DiskResults, Error> {
        let reference = self.reference.as_ref().map_or(0, |inputs| inputs.shares);
        let shares = Shares { corpus: self.corpus.shares, reference };
        let mut results = DiskResults::open(
            &self.disk,
            shares,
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
            let is_open = |&(_, (inputs, share)): &(usize, (&Inputs, usize))| {
                !Text::has_share(&self.disk.workspace, share, inputs.is_reference)
            };
            return Ok(Some(
                self.shares().enumerate().filter(is_open).map(|(task, _)| task).collect(),
            ));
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
        let (inputs, share) = self.shares().nth(task).expect("there is such a task");
        let mut spiller = self.disk.spiller(share, inputs.is_reference, &netfreq_core::Unmonitored);
        let will_be_rewritten = self.request.is_dedup() && !inputs.is_reference;
        let files = inputs.list(share, will_be_rewritten, budget)?;
        let read = files.read(&self.resources, budget, monitor, Overflow::Spill(&mut spiller))?;
        let notices = read.input.notices().iter().map(ToString::to_string).collect();
        Ok(spiller.finish(notices, read.originals.map_or(0, |originals| originals.checksum()))?)
    }

    /// What was detected, replaced or skipped in reading, once stage 0 has run.
    ///
    /// # Errors
    /// See [`SharedRun`].
    pub fn notices(&self) -> Result<Vec<String>, Error> {
        Ok(self.results(0, &self.budget())?.engine.text().notices().to_vec())
    }

    /// A job that hands out part `index` of the results, once all stages have run. There is one part
    /// for each partition. Joined in order, they are the whole; a ranking is that of the part alone.
    ///
    /// # Errors
    /// See [`SharedRun`], or as [`Builder::plan`].
    pub fn job(&self, index: usize) -> Result<Job, Error> {
        self.request.check(self.reference.is_some())?;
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
        edits.edits().or(&self.request.edits).check()?;
        let Inputs { builder, paths, .. } = &self.corpus;
        let files = FileInput::list(builder.clone(), paths.clone(), false, &self.budget())?;
        Ok(check_target(paths, &files.list, self.options(), Some(output), &self.protected())?)
    }

    /// Writes the files of one share as [`Job::save`] does, once all stages have run. The request has
    /// chosen the spans, so `edits` only annotates or drops documents. The summary is that of the share.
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
        job.setup.request.edits = edits.edits().or(&self.request.edits);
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
