//! The traits through which parsed symbols leave the reader, and their implementation for a corpus
//! builder. Threads fill [`Part`]s in parallel, and a [`Sink`] appends those in input order.

use netfreq_core::{Checkpoint, CorpusBuilder, DocumentName, Error};
use netfreq_files::Error as FileError;

/// The beginning of a document.
#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    pub name: DocumentName<'a>,
    /// The byte offset of its text or ids in the decompressed input. For transcoded text it counts
    /// UTF-8 bytes after any byte-order mark, and for Parquet it counts within the column.
    pub offset: u64,
}

/// Takes the symbols of some consecutive pieces of input, on any thread.
///
/// Symbols before its first record continue the last record of the part before it.
pub trait Part {
    /// Makes it refuse symbols that would take its memory past `_bytes`, if it has a limit.
    fn set_memory_limit(&mut self, _bytes: usize) {}

    /// Whether it takes text as it is stored: without clean-up, with its line ends, and with the
    /// letters and ids that would be gaps.
    fn is_verbatim(&self) -> bool {
        false
    }

    fn begin(&mut self, record: Record<'_>) -> Result<(), Error>;

    /// Is shown text as it is stored, just before it gets the symbols that clean-up makes of it.
    fn note_original(&mut self, _text: &str) {}

    /// Is told that the next gap stands for invalid bytes.
    fn note_invalid(&mut self) {}

    /// Takes text that has been cleaned up. Its end ends a word.
    fn push_str(&mut self, text: &str) -> Result<(), Error>;

    fn push_bytes(&mut self, bytes: &[u8]) -> Result<(), Error>;

    /// Takes the letters of a sequence, in which a byte that is not ASCII is a gap.
    fn push_letters(&mut self, letters: &[u8]) -> Result<(), Error>;

    /// Takes ids that fit the unit.
    fn push_ids(&mut self, ids: &[u64]) -> Result<(), Error>;

    fn push_gap(&mut self) -> Result<(), Error>;

    /// Is called on the thread that has filled it, before it is appended.
    fn finish(&mut self) {}
}

/// Takes parts in the order of the input.
pub trait Sink: Send {
    type Part: Part + Send;
    type Checkpoint: Send;

    fn new_part(&self) -> Result<Self::Part, Error>;

    /// Moves the contents of `part` into the sink, which may then use `memory_limit` bytes in
    /// total. The part is reused afterwards.
    fn append(&mut self, part: &mut Self::Part, memory_limit: usize) -> Result<(), FileError>;

    fn size_in_bytes(&self) -> usize;

    /// The number of documents that it has taken, if it counts them.
    fn documents(&self) -> usize {
        0
    }

    /// Called between two inputs, if the second may have to be left out.
    fn checkpoint(&mut self) -> Self::Checkpoint;

    fn roll_back(&mut self, checkpoint: Self::Checkpoint) -> Result<(), FileError>;
}

impl Part for CorpusBuilder {
    fn set_memory_limit(&mut self, bytes: usize) {
        self.set_memory_limit(bytes);
    }

    fn begin(&mut self, record: Record<'_>) -> Result<(), Error> {
        self.begin_document(record.name)
    }

    fn push_str(&mut self, text: &str) -> Result<(), Error> {
        self.push_str(text)
    }

    fn push_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.push_bytes(bytes)
    }

    fn push_letters(&mut self, letters: &[u8]) -> Result<(), Error> {
        self.push_sequence(letters)
    }

    fn push_ids(&mut self, ids: &[u64]) -> Result<(), Error> {
        self.push_values(ids.iter().map(|&id| id as u32))
    }

    fn push_gap(&mut self) -> Result<(), Error> {
        self.push_gaps(1)
    }
}

impl Sink for CorpusBuilder {
    type Part = Self;
    type Checkpoint = Checkpoint;

    fn new_part(&self) -> Result<Self, Error> {
        Self::continuation(self.unit())
    }

    fn append(&mut self, part: &mut Self, memory_limit: usize) -> Result<(), FileError> {
        self.set_memory_limit(memory_limit);
        Ok(self.append(part)?)
    }

    fn size_in_bytes(&self) -> usize {
        self.size_in_bytes()
    }

    fn checkpoint(&mut self) -> Checkpoint {
        CorpusBuilder::checkpoint(self)
    }

    fn roll_back(&mut self, checkpoint: Checkpoint) -> Result<(), FileError> {
        self.roll_back(checkpoint);
        Ok(())
    }
}
