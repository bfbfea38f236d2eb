//! The sink of the first pass, which also notes where each document is stored.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use netfreq_core::{Checkpoint, CorpusBuilder, Error};

use crate::read::overflow::Overflow;
use crate::read::sink::{Part, Record, Sink};

/// A corpus or a part of one, with the offset of each of its documents.
pub(in crate::read) struct Entries {
    builder: CorpusBuilder,
    offsets: Vec<u64>,
}

pub(in crate::read) struct Ledger<'a, 'o> {
    entries: Entries,
    /// How many documents it has had, for the thread that goes from file to file.
    documents: &'a AtomicUsize,
    overflow: Option<&'o mut dyn Overflow>,
    /// Why it has cancelled the reading.
    failure: Option<crate::error::Error>,
}

impl<'a, 'o> Ledger<'a, 'o> {
    pub(in crate::read) fn new(
        builder: CorpusBuilder,
        documents: &'a AtomicUsize,
        overflow: Option<&'o mut dyn Overflow>,
    ) -> Self {
        Self {
            entries: Entries { builder, offsets: Vec::new() },
            documents,
            overflow,
            failure: None,
        }
    }

    /// What the overflow has left, given how the reading went.
    pub(in crate::read) fn finish(
        self,
        read: Result<(), crate::error::Error>,
    ) -> Result<(CorpusBuilder, Vec<u64>), crate::error::Error> {
        let Entries { mut builder, mut offsets } = self.entries;
        self.failure.map_or(read, Err)?;
        self.overflow.map_or(Ok(()), |overflow| overflow.take_rest(&mut builder, &mut offsets))?;
        Ok((builder, offsets))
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

impl Sink for Ledger<'_, '_> {
    type Part = Entries;
    type Checkpoint = (Checkpoint, usize, usize);

    fn new_part(&self) -> Result<Entries, Error> {
        Ok(Entries { builder: self.entries.builder.new_part()?, offsets: Vec::new() })
    }

    fn append(&mut self, part: &mut Entries, memory_limit: usize) -> Result<(), Error> {
        let Entries { builder, offsets } = &mut self.entries;
        let refused = Error::OutOfMemory(2 * size_of_val(&offsets[..]));
        offsets.try_reserve(part.offsets.len()).map_err(|_| refused)?;
        self.documents.fetch_add(part.offsets.len(), Relaxed);
        offsets.append(&mut part.offsets);
        let left = memory_limit.saturating_sub(size_of_val(&offsets[..]));
        Sink::append(builder, &mut part.builder, left)?;
        if let Some(overflow) = self.overflow.as_mut().filter(|_| self.failure.is_none()) {
            self.failure = overflow.relieve(builder, offsets).err();
        }
        self.failure.as_ref().map_or(Ok(()), |_| Err(Error::Cancelled))
    }

    fn size_in_bytes(&self) -> usize {
        self.entries.builder.size_in_bytes() + size_of_val(&self.entries.offsets[..])
    }

    fn checkpoint(&mut self) -> Self::Checkpoint {
        let Entries { builder, offsets } = &self.entries;
        self.overflow.iter_mut().for_each(|overflow| overflow.checkpoint(builder));
        (builder.checkpoint(), offsets.len(), self.documents.load(Relaxed))
    }

    fn roll_back(&mut self, (checkpoint, held, documents): Self::Checkpoint) {
        let Entries { builder, offsets } = &mut self.entries;
        match self
            .overflow
            .as_mut()
            .map_or(Ok(false), |overflow| overflow.roll_back(builder, offsets))
        {
            Ok(true) => {}
            Ok(false) => {
                builder.roll_back(checkpoint);
                offsets.truncate(held);
            }
            Err(error) => self.failure = Some(error),
        }
        self.documents.store(documents, Relaxed);
    }
}
