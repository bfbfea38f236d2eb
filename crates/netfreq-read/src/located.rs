//! A sink that builds a corpus and notes where each document is stored in its input.

use netfreq_core::{Checkpoint, CorpusBuilder, Error};
use netfreq_files::Error as FileError;

use crate::sink::{Part, Record, Sink};

/// A corpus that is being built, or a part of one, with the byte offset of each document.
#[derive(Debug)]
pub struct Located {
    pub builder: CorpusBuilder,
    pub offsets: Vec<u64>,
}

impl Located {
    pub fn new(builder: CorpusBuilder) -> Self {
        Self { builder, offsets: Vec::new() }
    }
}

impl Part for Located {
    fn set_memory_limit(&mut self, bytes: usize) {
        self.builder.set_memory_limit(bytes);
    }

    fn begin(&mut self, record: Record<'_>) -> Result<(), Error> {
        self.offsets.push(record.offset);
        self.builder.begin(record)
    }

    fn push_str(&mut self, text: &str) -> Result<(), Error> {
        self.builder.push_str(text)
    }

    fn push_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.builder.push_bytes(bytes)
    }

    fn push_letters(&mut self, letters: &[u8]) -> Result<(), Error> {
        self.builder.push_letters(letters)
    }

    fn push_ids(&mut self, ids: &[u64]) -> Result<(), Error> {
        self.builder.push_ids(ids)
    }

    fn push_gap(&mut self) -> Result<(), Error> {
        self.builder.push_gap()
    }
}

impl Sink for Located {
    type Part = Self;
    type Checkpoint = (Checkpoint, usize);

    fn new_part(&self) -> Result<Self, Error> {
        self.builder.new_part().map(Self::new)
    }

    fn append(&mut self, part: &mut Self, memory_limit: usize) -> Result<(), FileError> {
        let refused = Error::OutOfMemory(2 * size_of_val(&self.offsets[..]));
        self.offsets.try_reserve(part.offsets.len()).map_err(|_| refused)?;
        self.offsets.append(&mut part.offsets);
        let left = memory_limit.saturating_sub(size_of_val(&self.offsets[..]));
        Sink::append(&mut self.builder, &mut part.builder, left)
    }

    fn size_in_bytes(&self) -> usize {
        self.builder.size_in_bytes() + size_of_val(&self.offsets[..])
    }

    fn documents(&self) -> usize {
        self.offsets.len()
    }

    fn checkpoint(&mut self) -> Self::Checkpoint {
        (self.builder.checkpoint(), self.offsets.len())
    }

    fn roll_back(&mut self, (checkpoint, documents): Self::Checkpoint) -> Result<(), FileError> {
        self.builder.roll_back(checkpoint);
        self.offsets.truncate(documents);
        Ok(())
    }
}
