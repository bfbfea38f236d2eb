//! Keeps the text of each document as it was before clean-up, so that it can be quoted.

use netfreq_core::{Checkpoint, CorpusBuilder, Error as CoreError};
use netfreq_files::Error;

use crate::sink::{Part, Record, Sink};

/// The text of some documents after decoding. Each invalid byte in it stands for one gap. Sequences,
/// bytes and token ids are not kept, since the corpus has them as they were.
#[derive(Clone, Debug, Default)]
pub struct OriginalText {
    /// In a part of a corpus, it may begin with the rest of an earlier document.
    bytes: Vec<u8>,
    starts: Vec<usize>,
}

impl OriginalText {
    pub fn of(&self, document: usize) -> &[u8] {
        let end = self.starts.get(document + 1).copied().unwrap_or(self.bytes.len());
        &self.bytes[self.starts.get(document).copied().unwrap_or(end)..end]
    }

    pub fn size_in_bytes(&self) -> usize {
        self.bytes.len() + size_of_val(&self.starts[..])
    }
}

/// A corpus that is being built, or a part of one, with its original text if that is wanted.
pub(crate) struct WithOriginal {
    pub(crate) builder: CorpusBuilder,
    pub(crate) original: Option<OriginalText>,
}

impl WithOriginal {
    fn original_size(&self) -> usize {
        self.original.as_ref().map_or(0, OriginalText::size_in_bytes)
    }
}

impl Part for WithOriginal {
    fn set_memory_limit(&mut self, bytes: usize) {
        self.builder.set_memory_limit(bytes.saturating_sub(self.original_size()));
    }

    fn begin(&mut self, record: Record<'_>) -> Result<(), CoreError> {
        if let Some(original) = &mut self.original {
            original.starts.push(original.bytes.len());
        }
        self.builder.begin(record)
    }

    fn note_original(&mut self, text: &str) {
        if let Some(original) = &mut self.original {
            original.bytes.extend_from_slice(text.as_bytes());
        }
    }

    fn note_invalid(&mut self) {
        if let Some(original) = &mut self.original {
            original.bytes.push(0xFF);
        }
    }

    fn push_str(&mut self, text: &str) -> Result<(), CoreError> {
        self.builder.push_str(text)
    }

    fn push_bytes(&mut self, bytes: &[u8]) -> Result<(), CoreError> {
        self.builder.push_bytes(bytes)
    }

    fn push_letters(&mut self, letters: &[u8]) -> Result<(), CoreError> {
        self.builder.push_letters(letters)
    }

    fn push_ids(&mut self, ids: &[u64]) -> Result<(), CoreError> {
        self.builder.push_ids(ids)
    }

    fn push_gap(&mut self) -> Result<(), CoreError> {
        self.builder.push_gap()
    }
}

impl Sink for WithOriginal {
    type Part = Self;
    /// With the number of documents.
    type Checkpoint = (Checkpoint, usize);

    fn new_part(&self) -> Result<Self, CoreError> {
        let original = self.original.as_ref().map(|_| OriginalText::default());
        Ok(Self { builder: self.builder.new_part()?, original })
    }

    fn append(&mut self, part: &mut Self, memory_limit: usize) -> Result<(), Error> {
        if let (Some(all), Some(more)) = (&mut self.original, &mut part.original) {
            all.starts.extend(more.starts.drain(..).map(|start| all.bytes.len() + start));
            all.bytes.append(&mut more.bytes);
        }
        let room = memory_limit.saturating_sub(self.original_size());
        Sink::append(&mut self.builder, &mut part.builder, room)
    }

    fn size_in_bytes(&self) -> usize {
        self.builder.size_in_bytes() + self.original_size()
    }

    fn checkpoint(&mut self) -> Self::Checkpoint {
        (self.builder.checkpoint(), self.builder.documents())
    }

    fn roll_back(&mut self, (checkpoint, documents): Self::Checkpoint) -> Result<(), Error> {
        self.builder.roll_back(checkpoint);
        if let Some(OriginalText { bytes, starts }) = &mut self.original {
            bytes.truncate(starts.get(documents).copied().unwrap_or(usize::MAX));
            starts.truncate(documents);
        }
        Ok(())
    }
}
