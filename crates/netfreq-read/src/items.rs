//! Reads the items of a benchmark: finds the field that holds them in each file, and keeps their text.

use netfreq_core::{Checkpoint, CorpusBuilder, Error as CoreError, Unit};
use netfreq_files::{Error, InputFile};
use netfreq_options::{Docs, OnError, ReadOptions};

use crate::context::Setting;
use crate::phrases::read_prefix;
use crate::sink::{Part, Record, Sink};

/// The fields that may hold the items, the likeliest first.
pub const ITEM_FIELDS: [&str; 6] =
    ["question", "prompt", "problem", "instruction", "input", "text"];

/// One file of a benchmark.
#[derive(Clone, Debug)]
pub struct ItemFile {
    pub name: String,
    /// The field that was chosen for it, if the user named none.
    pub field: Option<&'static str>,
    /// The number of documents up to its end.
    pub end: usize,
}

/// The field to read from each of the `files`, whose streams must have been copied.
pub(crate) fn choose_fields(
    files: &[InputFile],
    setting: Setting<'_>,
) -> Vec<Option<&'static str>> {
    let has_field = |listed: &InputFile, name: &str| {
        let mut options = setting.options.clone().field(name).on_error(OnError::Skip);
        options.id_field = None;
        let options = &options;
        options.validate().is_ok()
            && listed.open().is_ok_and(|file| {
                read_prefix(listed, &file, 1 << 12, Setting { options, ..setting }).has_symbols()
            })
    };
    let of_file = |listed: &InputFile| {
        ITEM_FIELDS
            .into_iter()
            .find(|name| setting.options.field.is_empty() && has_field(listed, name))
    };
    let fields = Vec::from_iter(files.iter().map(of_file));
    // With a field, the README in a folder of tables is skipped rather than read as items.
    let usual = fields.iter().flatten().next().copied();
    files
        .iter()
        .zip(&fields)
        .map(|(listed, own)| own.or(usual.filter(|_| listed.is_member)))
        .collect()
}

/// The options for a file with this `field`. Plain text has one item on each line, unless the user
/// says otherwise.
pub(crate) fn options_for(asked: &ReadOptions, field: Option<&str>) -> ReadOptions {
    let by_line = asked.clone().docs(asked.docs.unwrap_or(Docs::Line));
    match field {
        Some(field) => asked.clone().field(field),
        None if asked.chosen_unit() == Unit::Word && by_line.validate().is_ok() => by_line,
        None => asked.clone(),
    }
}

/// A corpus that is being built, or a part of one, with the text of each document as it is stored.
pub(crate) struct WithOriginals {
    pub(crate) builder: CorpusBuilder,
    /// The text that continues an earlier part's last document, and then that of each document.
    pub(crate) originals: Vec<String>,
    bytes: usize,
}

impl WithOriginals {
    pub(crate) fn new(builder: CorpusBuilder) -> Self {
        Self { builder, originals: vec![String::new()], bytes: 0 }
    }
}

impl Part for WithOriginals {
    fn set_memory_limit(&mut self, bytes: usize) {
        self.builder.set_memory_limit(bytes);
    }

    fn begin(&mut self, record: Record<'_>) -> Result<(), CoreError> {
        self.originals.push(String::new());
        self.bytes += 2 * size_of::<String>();
        self.builder.begin(record)
    }

    fn note_original(&mut self, text: &str) {
        self.originals.last_mut().expect("there is always one").push_str(text);
        self.bytes += text.len();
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

impl Sink for WithOriginals {
    type Part = Self;
    type Checkpoint = (Checkpoint, usize);

    fn new_part(&self) -> Result<Self, CoreError> {
        self.builder.new_part().map(Self::new)
    }

    fn append(&mut self, part: &mut Self, memory_limit: usize) -> Result<(), Error> {
        self.note_original(&std::mem::take(&mut part.originals[0]));
        self.originals.extend(part.originals.drain(1..));
        self.bytes += std::mem::take(&mut part.bytes);
        Sink::append(&mut self.builder, &mut part.builder, memory_limit.saturating_sub(self.bytes))
    }

    fn size_in_bytes(&self) -> usize {
        self.builder.size_in_bytes() + self.bytes
    }

    fn checkpoint(&mut self) -> Self::Checkpoint {
        (self.builder.checkpoint(), self.originals.len())
    }

    fn roll_back(&mut self, (checkpoint, len): Self::Checkpoint) -> Result<(), Error> {
        self.builder.roll_back(checkpoint);
        self.originals.truncate(len);
        Ok(())
    }
}
