//! A job before any of its text has been read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use netfreq_core::{Budget, Monitor};
use netfreq_files::ProtectedFiles;
use netfreq_io::{Error as FileError, ReadOptions};
use netfreq_rewrite::check_target;

use super::reading::{FileInput, Overflow, Read, refuse_index};
use super::state::{Job, Role, Setup, Text};
use crate::builder::{Beside, Builder};
use crate::error::Error;
use crate::netfreq::NetFreq;
use crate::planner::{Workers, plan_disk, refuse};
use crate::refusal::Obstacle;
use crate::request::Request;
use crate::source::{Origin, Source};
use crate::stored::is_index;

/// A [`Request`] for a [`Source`] whose files have been listed, but not read. If options were left to
/// be chosen, they have been sampled.
///
/// The job will run in memory if it fits there. Otherwise it continues in temporary files, unless
/// there is an [`obstacle`](Self::obstacle). The results are the same either way.
#[derive(Debug)]
#[must_use]
pub struct Plan {
    pub(crate) setup: Setup,
    corpus: Unread,
    references: Vec<Unread>,
}

#[derive(Debug)]
enum Unread {
    Files(Box<FileInput>),
    /// An open index, or a corpus of the caller's.
    Corpus(Arc<NetFreq>),
}

impl Builder {
    /// Plans a [`Job`], which is how the command line does its work.
    ///
    /// # Errors
    /// [`Error::File`] if a path does not exist, [`Error::Options`] if the request does not suit the
    /// source, and [`Error::Refused`] if not even the list of files fits in memory.
    pub fn plan(self, source: Source, request: Request) -> Result<Plan, Error> {
        let has_reference = !source.references.is_empty();
        request.check(&self.options, has_reference)?;
        Plan::new(self, source, request)
    }
}

impl Plan {
    pub(crate) fn new(
        mut builder: Builder,
        source: Source,
        mut request: Request,
    ) -> Result<Self, Error> {
        builder.keeps_original |= request.quotes_text();
        builder.group_field = request.group_field().map(str::to_owned);
        request.has_reference = !source.references.is_empty();
        let mut resources = builder.resources()?;
        if let Origin::Corpus(corpus) = &source.corpus {
            resources = resources.or(&corpus.resources);
        }
        let origins = || [&source.corpus].into_iter().chain(&source.references);
        let held_sizes = Vec::from_iter(origins().filter_map(|origin| match origin {
            Origin::Corpus(corpus) => Some(corpus.own_size()),
            Origin::Documents(documents) => Some(documents.iter().map(String::len).sum()),
            Origin::Paths(_) => None,
        }));
        let budget = match held_sizes[..] {
            [] => builder.budget(&resources),
            _ => resources.budget(held_sizes.iter().sum()),
        };
        let protected =
            ProtectedFiles::new(origins().flat_map(Origin::paths), &builder.options.glob);
        let plan_disk = |request: &Request, options: &ReadOptions| match held_sizes[..] {
            [] => plan_disk(request, options, &builder, &resources, &budget, Workers::Local),
            _ => Err(Obstacle::CorpusInMemory),
        };
        let (corpus, references) =
            open(&builder, source, request.is_dedup(), &budget).map_err(|error| {
                // The disk would need its memory beside the list of files that has just failed.
                let Error::File(FileError::TooLarge { needed, .. }) = error else { return error };
                let _list = budget.record(Budget::INPUT, needed.saturating_sub(budget.used()));
                refuse(
                    error,
                    plan_disk(&request, &builder.options).err(),
                    &builder.options,
                    &budget,
                )
            })?;
        let mut options = corpus.options()?;
        options.spelling = builder.options.spelling;
        request.settle(options.chosen_unit());
        let disk = plan_disk(&request, &options);
        let is_forced_to_disk = builder.shrunk.is_some();
        let setup =
            Setup { request, resources, budget, options, protected, disk, is_forced_to_disk };
        Ok(Self { setup, corpus, references })
    }

    /// What would keep the job from continuing on disk if it did not fit in memory.
    pub fn obstacle(&self) -> Option<Obstacle> {
        self.setup.obstacle()
    }

    /// Refuses now most of the outputs that [`Job::save`] would refuse after the search. `None`
    /// stands for [`Job::write_deduplicated`].
    ///
    /// # Errors
    /// [`Error::Options`] if the output is an input or does not suit the inputs, and [`Error::File`]
    /// if it cannot be written.
    pub fn check_output(&self, output: Option<&Path>) -> Result<(), Error> {
        let Unread::Files(files) = &self.corpus else { return Ok(()) };
        Ok(check_target(
            &files.paths,
            &files.list,
            &self.setup.options,
            output,
            &self.setup.protected,
        )?)
    }

    /// Reads the corpus, and then the references.
    ///
    /// # Errors
    /// [`Error::Refused`] if they fit neither in memory nor on disk. Otherwise as
    /// [`Builder::read_paths`].
    pub fn read(self) -> Result<Job, Error> {
        let refuse = self.setup.refusal_maker();
        let mut job = Job::new(self.setup);
        job.corpus = job.load(self.corpus, Role::Corpus).map_err(&refuse)?;
        for reference in self.references {
            job.load_reference(reference).map_err(&refuse)?;
        }
        job.note_short_references().map_err(&refuse)?;
        Ok(job)
    }
}

fn open(
    builder: &Builder,
    source: Source,
    is_dedup: bool,
    budget: &Budget,
) -> Result<(Unread, Vec<Unread>), Error> {
    let corpus = Unread::new(builder.clone(), source.corpus, is_dedup, budget)?;
    let builder = builder.clone().keep_original(false).group_field(None);
    let options = builder
        .options
        .for_reference(&source.reference_fields, source.reference_id_field.as_deref());
    let open_reference = |origin| {
        Unread::reference(
            builder.clone().options(options.clone()),
            origin,
            corpus.options()?,
            budget,
        )
    };
    let references = source.references.into_iter().map(open_reference).collect::<Result<_, _>>()?;
    Ok((corpus, references))
}

impl Unread {
    fn new(
        builder: Builder,
        origin: Origin,
        will_be_rewritten: bool,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let paths = match origin {
            Origin::Corpus(corpus) => return Ok(Self::Corpus(corpus)),
            Origin::Documents(documents) => {
                return Ok(Self::Corpus(builder.read_documents(&documents[..])?.into()));
            }
            Origin::Paths(paths) => paths,
        };
        if will_be_rewritten {
            refuse_index(&paths)?;
        } else if paths.iter().any(|path| is_index(path)) {
            return Ok(Self::Corpus(builder.read_paths(paths)?.into()));
        }
        Ok(Self::Files(FileInput::list(builder, paths, will_be_rewritten, budget)?.into()))
    }

    /// A reference gets the unit and the clean-up of a corpus that has `corpus_options`.
    fn reference(
        mut builder: Builder,
        origin: Origin,
        corpus_options: ReadOptions,
        budget: &Budget,
    ) -> Result<Self, Error> {
        builder.beside = Some(Beside { options: corpus_options, size: 0 });
        Self::new(builder, origin, false, budget)
    }

    fn options(&self) -> Result<ReadOptions, Error> {
        match self {
            Self::Files(files) => files.builder.read_options(),
            Self::Corpus(corpus) => Ok(corpus.options().clone()),
        }
    }
}

impl Job {
    /// Reads a reference that was not part of the plan, in place of any others.
    pub(crate) fn add_reference(
        &mut self,
        builder: Builder,
        paths: Vec<PathBuf>,
    ) -> Result<(), Error> {
        self.setup.protected.extend(&paths);
        self.references.clear();
        let options = self.setup.options.clone();
        self.load_reference(Unread::reference(
            builder,
            Origin::Paths(paths),
            options,
            &self.setup.budget,
        )?)
    }

    fn load_reference(&mut self, reference: Unread) -> Result<(), Error> {
        if let (Ok(disk), Unread::Files(_)) = (&self.setup.disk, &reference) {
            let spiller = disk.spiller(0, true, self.setup.resources.monitor());
            if disk.spill_threshold(&spiller, self.setup.budget.room()) == 0 {
                // The texts so far leave no room to read anything else.
                self.spill()?;
            }
        }
        let text = self.load(reference, Role::Reference(self.references.len()))?;
        self.references.push(text);
        Ok(())
    }

    /// Reads one of the texts, and keeps its notices and its originals.
    fn load(&mut self, unread: Unread, role: Role) -> Result<Text, Error> {
        let is_reference = role != Role::Corpus;
        let Setup { resources, budget, disk, .. } = &self.setup;
        let files = match unread {
            Unread::Corpus(corpus) => return Ok(Text::in_memory(corpus, Vec::new(), budget)),
            Unread::Files(files) => files,
        };
        let (builder, paths) = (files.builder.clone(), files.paths.clone());
        let (read, is_on_disk) = if let Ok(disk) = disk {
            let mut spiller = disk.spiller(role.share(), is_reference, resources.monitor());
            let must_spill = self.setup.is_forced_to_disk || is_reference && self.is_on_disk();
            let overflow = if must_spill {
                Overflow::Spill(&mut spiller)
            } else {
                Overflow::SpillIfLarge(&mut spiller, disk)
            };
            let monitor: &dyn Monitor = &disk.workspace.follow(resources.monitor());
            let read = files.read(resources, budget, monitor, overflow)?;
            let is_on_disk = spiller.has_text();
            if is_on_disk {
                spiller.finish(Vec::new(), 0)?;
            }
            (read, is_on_disk)
        } else {
            (files.read(resources, budget, resources.monitor(), Overflow::Fail)?, false)
        };
        let Read { input, offsets, originals } = read;
        self.notices.extend_from_slice(input.notices());
        if !is_reference {
            self.originals = originals;
            self.setup.options = input.options().clone();
        }
        if is_on_disk {
            return Ok(Text::OnDisk);
        }
        let corpus = builder.assemble(input, self.setup.resources.clone()).with_paths(paths);
        Ok(Text::in_memory(corpus.into(), offsets, &self.setup.budget))
    }
}
