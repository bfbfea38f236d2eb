//! The sink of the first pass, which also notes where each document is stored.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use netfreq_core::{Checkpoint, CorpusBuilder, Error};

use crate::read::sink::{Part, Record, Sink};

/// A corpus or a part of one, with the offset of each of its documents.
pub(in crate::read) struct Entries {
    builder: CorpusBuilder,
    offsets: Vec<u64>,
}

pub(in crate::read) struct Ledger<'a> {
    entries: Entries,
    /// How many documents it has, for the thread that goes from file to file.
    documents: &'a AtomicUsize,
}

impl<'a> Ledger<'a> {
    pub(in crate::read) fn new(builder: CorpusBuilder, documents: &'a AtomicUsize) -> Self {
        Self { entries: Entries { builder, offsets: Vec::new() }, documents }
    }

    pub(in crate::read) fn finish(self) -> (CorpusBuilder, Vec<u64>) {
        (self.entries.builder, self.entries.offsets)
    }
}

impl Part for Entries {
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

impl Sink for Ledger<'_> {
    type Part = Entries;
    type Checkpoint = (Checkpoint, usize);

    fn new_part(&self) -> Result<Entries, Error> {
        Ok(Entries { builder: self.entries.builder.new_part()?, offsets: Vec::new() })
    }

    fn append(&mut self, part: &mut Entries, memory_limit: usize) -> Result<(), Error> {
        let Entries { builder, offsets } = &mut self.entries;
        let refused = Error::OutOfMemory(2 * size_of_val(&offsets[..]));
        offsets.try_reserve(part.offsets.len()).map_err(|_| refused)?;
        offsets.append(&mut part.offsets);
        self.documents.store(offsets.len(), Relaxed);
        let left = memory_limit.saturating_sub(size_of_val(&offsets[..]));
        Sink::append(builder, &mut part.builder, left)
    }

    fn size_in_bytes(&self) -> usize {
        self.entries.builder.size_in_bytes() + size_of_val(&self.entries.offsets[..])
    }

    fn checkpoint(&self) -> Self::Checkpoint {
        (self.entries.builder.checkpoint(), self.entries.offsets.len())
    }

    fn roll_back(&mut self, (checkpoint, documents): Self::Checkpoint) {
        self.entries.builder.roll_back(checkpoint);
        self.entries.offsets.truncate(documents);
        self.documents.store(documents, Relaxed);
    }
}
