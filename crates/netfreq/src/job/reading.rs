//! Reads files into memory, and moves them to disk once they have grown too large.

use std::path::PathBuf;

use netfreq_core::{Budget, CorpusBuilder, DocumentName, Monitor};
use netfreq_external::Spiller;
use netfreq_files::FileList;
use netfreq_io::{Error as FileError, Input};
use netfreq_read::located::Located;
use netfreq_read::sink::Sink;
use netfreq_rewrite::Originals;

use crate::builder::Builder;
use crate::error::Error;
use crate::planner::DiskPlan;
use crate::resources::Resources;
use crate::stored::is_index;

/// Files that have been listed, but not read.
#[derive(Debug)]
pub(crate) struct FileInput {
    pub(crate) builder: Builder,
    pub(crate) paths: Vec<PathBuf>,
    pub(crate) list: FileList,
    /// Whether the files will be written again without their spans.
    will_be_rewritten: bool,
}

/// What happens to the text that has been read.
pub(crate) enum Overflow<'a, 'm> {
    /// It stays in memory, or the reading fails.
    Fail,
    /// It moves to disk once it is too large for the memory of the plan.
    SpillIfLarge(&'a mut Spiller<'m>, &'a DiskPlan),
    /// It moves to disk at once.
    Spill(&'a mut Spiller<'m>),
    /// It is not needed, as only the originals are.
    Discard,
}

pub(crate) struct Read {
    /// Its corpus has only what has stayed in memory.
    pub(crate) input: Input,
    /// The byte offset of each of its documents, if the files will be rewritten.
    pub(crate) offsets: Vec<u64>,
    pub(crate) originals: Option<Originals>,
}

pub(crate) fn refuse_index(paths: &[PathBuf]) -> Result<(), Error> {
    let Some(index) = paths.iter().find(|path| is_index(path)) else { return Ok(()) };
    Err(Error::Options(format!(
        "{} is an index, which cannot be read in pieces or written again; name the files that it \
         was built from",
        index.display()
    )))
}

impl FileInput {
    pub(crate) fn list(
        builder: Builder,
        paths: Vec<PathBuf>,
        will_be_rewritten: bool,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let extra = if will_be_rewritten { Originals::BYTES_PER_FILE } else { 0 };
        let mut list = FileList::new(&paths, &builder.options.glob, budget, extra)?;
        let builder = if will_be_rewritten { builder.for_copies() } else { builder }
            .sample_list(&mut list, budget)?;
        Ok(Self { builder, paths, list, will_be_rewritten })
    }

    pub(crate) fn read(
        self,
        resources: &Resources,
        budget: &Budget,
        monitor: &dyn Monitor,
        overflow: Overflow<'_, '_>,
    ) -> Result<Read, Error> {
        let Self { builder, paths, mut list, will_be_rewritten } = self;
        let (mut reader, _margin) = builder.reader(resources, budget, monitor)?;
        if matches!(overflow, Overflow::Fail) && !will_be_rewritten {
            reader.read_list(list)?;
            return Ok(Read { input: reader.finish()?, offsets: Vec::new(), originals: None });
        }
        let threshold = match &overflow {
            Overflow::SpillIfLarge(spiller, plan) => plan.spill_threshold(spiller, budget.room()),
            _ => 0,
        };
        let memory = Located::new(CorpusBuilder::new(reader.setting().options.chosen_unit())?);
        let mut sink = OverflowingSink { memory, overflow, threshold, documents: 0 };
        let mut originals = None;
        if will_be_rewritten {
            originals = Some(Originals::read(&mut reader, &paths, list, &mut sink)?);
        } else {
            reader.read_into(&mut list, &mut sink, |inputs, files| inputs.read_files(files))?;
        }
        let Located { builder: corpus, mut offsets } = sink.finish()?;
        if !will_be_rewritten {
            offsets = Vec::new();
        }
        let _offsets = budget.record(Budget::INPUT, size_of_val(&offsets[..]));
        Ok(Read { input: reader.finish_instead(corpus)?, offsets, originals })
    }
}

/// Builds a corpus in memory, and hands it to the overflow from `threshold` bytes on.
struct OverflowingSink<'a, 'm> {
    memory: Located,
    overflow: Overflow<'a, 'm>,
    threshold: usize,
    /// All documents so far, wherever they are.
    documents: usize,
}

impl<'m> Overflow<'_, 'm> {
    fn spiller(&mut self) -> Option<&mut Spiller<'m>> {
        match self {
            Self::SpillIfLarge(spiller, _) | Self::Spill(spiller) => Some(spiller),
            Self::Fail | Self::Discard => None,
        }
    }
}

impl OverflowingSink<'_, '_> {
    /// If any of the text is on disk, moves the rest there too.
    fn finish(mut self) -> Result<Located, FileError> {
        if let Some(spiller) = self.overflow.spiller() {
            spiller.take_rest(&mut self.memory.builder, &mut self.memory.offsets)?;
        }
        Ok(self.memory)
    }
}

impl Sink for OverflowingSink<'_, '_> {
    type Part = Located;
    /// With the number of documents.
    type Checkpoint = (<Located as Sink>::Checkpoint, usize);

    fn new_part(&self) -> Result<Located, netfreq_core::Error> {
        self.memory.new_part()
    }

    fn append(&mut self, part: &mut Located, memory_limit: usize) -> Result<(), FileError> {
        self.documents += part.offsets.len();
        self.memory.append(part, memory_limit)?;
        let size = self.memory.size_in_bytes();
        let Located { builder, offsets } = &mut self.memory;
        if let Overflow::Discard = self.overflow {
            offsets.clear();
            builder.roll_back(Default::default());
            // The next part may continue a document.
            builder.begin_document(DocumentName::new(""))?;
        } else if let Some(spiller) = self.overflow.spiller() {
            // A decompressor's window may have taken memory since the threshold was chosen.
            let threshold =
                self.threshold.min(memory_limit.saturating_sub(spiller.size_in_bytes()));
            if size >= threshold || spiller.has_text() {
                spiller.take_full_pieces(builder, offsets)?;
            }
        }
        Ok(())
    }

    fn size_in_bytes(&self) -> usize {
        self.memory.size_in_bytes()
    }

    fn documents(&self) -> usize {
        self.documents
    }

    fn checkpoint(&mut self) -> Self::Checkpoint {
        if let Some(spiller) = self.overflow.spiller() {
            spiller.checkpoint(&self.memory.builder);
        }
        (self.memory.checkpoint(), self.documents)
    }

    fn roll_back(&mut self, (checkpoint, documents): Self::Checkpoint) -> Result<(), FileError> {
        self.documents = documents;
        if let Overflow::Discard = self.overflow {
            return Ok(());
        }
        match self.overflow.spiller() {
            Some(spiller) if spiller.has_text() => {
                spiller.roll_back(&mut self.memory.builder, &mut self.memory.offsets)
            }
            _ => self.memory.roll_back(checkpoint),
        }
    }
}
