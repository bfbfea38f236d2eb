//! A request as tasks that any scheduler can run, on machines that share a folder.

use std::path::{Path, PathBuf};

use netfreq_core::{CorpusBuilder, DocumentName};
use netfreq_external::{Spiller, Text, Workspace};
use netfreq_io::{DedupSummary, Originals, Overflow, ReadOptions};

use super::on_disk::OnDisk;
use super::request::Request;
use crate::builder::Builder;
use crate::dedup::{DedupOptions, refuse_index};
use crate::error::Error;
use crate::resources::{PROGRAM_MEMORY, Resources};

/// A [`Request`] as stages of tasks, for machines that share a folder. No task holds the whole text.
///
/// Every process makes one from the same arguments, and inputs that do not change. The stages run
/// one after another. The tasks of one may run anywhere, in any order and more than once, and each
/// leaves a file that appears whole or not at all. So a run that has stopped can go on.
///
/// Each method fails with [`Error::File`] if an input or such a file is unreadable or damaged.
#[derive(Debug)]
pub struct SharedRun {
    builder: Builder,
    request: Request,
    resources: Resources,
    workspace: Workspace,
    corpus: Inputs,
    reference: Option<Inputs>,
}

#[derive(Debug)]
struct Inputs {
    paths: Vec<PathBuf>,
    options: ReadOptions,
    /// The tasks that read them.
    shares: usize,
}

impl Builder {
    /// Prepares a run in `folder`, with at least so many `partitions`. The files of `paths` are read
    /// in so many `shares`. The memory limit is that of one task, and must be set.
    ///
    /// # Errors
    /// [`Error::Options`] without a memory limit, for an index, or if `request` needs the corpus in memory.
    pub fn shared_run(
        self,
        (paths, shares): (Vec<PathBuf>, usize),
        request: Request,
        folder: &Path,
        partitions: usize,
    ) -> Result<SharedRun, Error> {
        refuse_index(&paths)?;
        let (resources, options) = (self.resources()?, self.read_options()?);
        let memory = resources
            .memory_limit
            .ok_or_else(|| Error::Options("a shared run needs a memory limit".to_owned()))?;
        let needed = PROGRAM_MEMORY + Workspace::LEAST_MEMORY;
        if needed > memory {
            return Err(netfreq_core::Error::MemoryLimit { needed, limit: memory }.into());
        }
        let workspace =
            Workspace::shared(folder, self.shrunk.unwrap_or(memory - PROGRAM_MEMORY), partitions);
        Spiller::new(&workspace, request.question(options.chosen_unit())?, &options)?;
        let corpus = Inputs { paths, options, shares: shares.max(1) };
        Ok(SharedRun { builder: self, request, resources, workspace, corpus, reference: None })
    }
}

impl SharedRun {
    /// Adds a reference for spans, as [`LargeInput::against`](crate::LargeInput::against) does.
    ///
    /// # Errors
    /// [`Error::Options`] for an index, or options that contradict those of the corpus.
    pub fn against(
        self,
        (paths, shares): (Vec<PathBuf>, usize),
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        refuse_index(&paths)?;
        let options = options.with_symbols_of(&self.corpus.options)?;
        Ok(Self { reference: Some(Inputs { paths, options, shares: shares.max(1) }), ..self })
    }

    /// What each task of stage 0 reads.
    fn shares(&self) -> impl Iterator<Item = (&Inputs, usize, bool)> {
        let sides = [(&self.corpus, false)]
            .into_iter()
            .chain(self.reference.iter().map(|inputs| (inputs, true)));
        sides.flat_map(|(inputs, is_reference)| {
            (0..inputs.shares).map(move |share| (inputs, share, is_reference))
        })
    }

    /// What no output may replace, besides the corpus.
    fn protected(&self) -> &[PathBuf] {
        self.reference.as_ref().map_or(&[], |inputs| &inputs.paths)
    }

    fn on_disk(&self) -> Result<OnDisk, Error> {
        let (Inputs { options, shares, .. }, others) =
            (&self.corpus, self.reference.as_ref().map_or(0, |inputs| inputs.shares));
        let text = Text::open(&self.workspace, options, *shares, others)?;
        OnDisk::new(text, &self.request, options.clone(), self.resources.clone())
    }

    /// The tasks of a stage that have not finished, or `None` past the last. All earlier stages must have.
    ///
    /// # Errors
    /// See [`SharedRun`].
    pub fn open_tasks(&self, stage: usize) -> Result<Option<Vec<usize>>, Error> {
        let Some(stage) = stage.checked_sub(1) else {
            let is_open = |&(_, (_, share, is_reference)): &(usize, (&Inputs, usize, bool))| {
                !Text::has_share(&self.workspace, share, is_reference)
            };
            return Ok(Some(
                self.shares().enumerate().filter(is_open).map(|(task, _)| task).collect(),
            ));
        };
        let job = self.on_disk()?.job;
        Ok((stage < job.stages()).then(|| job.open_tasks(stage)).transpose()?)
    }

    /// Runs one of the [`open_tasks`](Self::open_tasks).
    ///
    /// # Errors
    /// See [`SharedRun`].
    ///
    /// # Panics
    /// Perhaps, if there is no such task.
    pub fn run_task(&self, stage: usize, task: usize) -> Result<(), Error> {
        if let Some(stage) = stage.checked_sub(1) {
            return Ok(self.on_disk()?.job.run_task(stage, task, self.resources.monitor())?);
        }
        let (inputs, share, is_reference) = self.shares().nth(task).expect("there is such a task");
        let question = self.request.question(inputs.options.chosen_unit())?;
        let mut spiller =
            Spiller::new(&self.workspace, question, &inputs.options)?.share(share, is_reference);
        let (notices, originals) =
            self.read(inputs, share, self.request.is_for_cutting() && !is_reference, &mut spiller)?;
        Ok(spiller.finish(notices, originals.map_or(0, |originals| originals.checksum()))?)
    }

    fn read(
        &self,
        inputs: &Inputs,
        share: usize,
        is_for_cutting: bool,
        overflow: &mut dyn Overflow,
    ) -> Result<(Vec<String>, Option<Originals>), Error> {
        let builder = self.builder.clone().options(inputs.options.clone());
        let mut reader =
            builder.reader(&self.resources, self.resources.monitor())?.share(share, inputs.shares);
        let originals = match is_for_cutting {
            true => Some(reader.read_originals_with(&inputs.paths, Some(overflow))?),
            false => reader.read_paths_with(&inputs.paths, overflow).map(|()| None)?,
        };
        Ok((reader.finish()?.notices().iter().map(ToString::to_string).collect(), originals))
    }

    /// What the readers have noted, once stage 0 has run.
    ///
    /// # Errors
    /// See [`SharedRun`].
    pub fn notices(&self) -> Result<Vec<String>, Error> {
        Ok(self.on_disk()?.job.text().notices().to_vec())
    }

    /// Part `index` of the results, once all stages have run. There is one for each partition, and
    /// joined in order they are the whole.
    ///
    /// # Errors
    /// See [`SharedRun`].
    pub fn part(&self, index: usize) -> Result<OnDisk, Error> {
        let mut on_disk = self.on_disk()?;
        on_disk.parts = index.min(on_disk.parts.end)..on_disk.parts.end.min(index + 1);
        Ok(on_disk)
    }

    /// Refuses at once much of what [`save`](Self::save) would refuse at the end.
    ///
    /// # Errors
    /// [`Error::Options`] or [`Error::File`], as that.
    pub fn check_output(&self, edits: DedupOptions<'_>, output: &Path) -> Result<(), Error> {
        edits.check()?;
        Ok(Originals::check_output(
            (&self.corpus.paths, self.protected()),
            &self.corpus.options,
            Some(output),
        )?)
    }

    /// Writes the files of one share without their spans, once all stages have run: see
    /// [`LargeInput::save`](crate::LargeInput::save). The summary is that of the share.
    ///
    /// # Errors
    /// See [`SharedRun`], or as [`Dedup::save`](crate::Dedup::save).
    ///
    /// # Panics
    /// If there is no such share, or the request is not for spans.
    pub fn save(
        &self,
        share: usize,
        edits: DedupOptions<'_>,
        output: &Path,
    ) -> Result<DedupSummary, Error> {
        let job = self.on_disk()?.job;
        // Where the documents of a file begin and end is not stored, so it is read once more.
        let originals =
            self.read(&self.corpus, share, true, &mut Discard)?.1.expect("they are for cutting");
        if originals.checksum() != job.text().checksum(share) {
            let problem =
                "they have changed since they were read; run again once nothing writes to them";
            return Err(netfreq_io::Error::malformed("the inputs", None, problem).into());
        }
        let limit = self.resources.reading_limit().saturating_sub(PROGRAM_MEMORY);
        Ok(originals.save(
            &edits.apply(job.cuts(share))?,
            (output, self.protected()),
            limit,
            self.resources.monitor(),
        )?)
    }
}

/// Keeps nothing of what is read.
struct Discard;

impl Overflow for Discard {
    fn relieve(
        &mut self,
        builder: &mut CorpusBuilder,
        offsets: &mut Vec<u64>,
    ) -> Result<(), netfreq_io::Error> {
        offsets.clear();
        builder.roll_back(Default::default());
        // What comes next may continue a document.
        Ok(builder.begin_document(DocumentName::new(""))?)
    }

    fn checkpoint(&mut self, _: &CorpusBuilder) {}

    fn roll_back(
        &mut self,
        _: &mut CorpusBuilder,
        _: &mut Vec<u64>,
    ) -> Result<bool, netfreq_io::Error> {
        Ok(true)
    }

    fn take_rest(
        &mut self,
        _: &mut CorpusBuilder,
        _: &mut Vec<u64>,
    ) -> Result<(), netfreq_io::Error> {
        Ok(())
    }
}
