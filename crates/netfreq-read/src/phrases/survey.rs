//! Samples the start of some input files, to choose the options for a phrase search.

use netfreq_core::{Error as CoreError, Unit, Unmonitored};
use netfreq_files::{Error, InputFile};
use netfreq_options::{OnError, ReadOptions};

use super::sample::{SAMPLE_LEN, Sample};
use crate::context::{Context, Setting};
use crate::detect;
use crate::inputs::{Inputs, Opened, Reread, Trail};
use crate::notice::Notices;
use crate::pipeline::Pipeline;
use crate::progress::Progress;
use crate::sink::{Part, Record, Sink};
use crate::stream::{Source, Stored, decompress};

const MAX_FILES: usize = 32;
const MAX_COLUMNS: usize = 64;

/// The documents that have been sampled from the file called `input`.
#[derive(Default)]
pub(crate) struct Texts {
    input: String,
    documents: Vec<(String, Kind)>,
    has_sequences: bool,
    has_ids: bool,
}

impl Texts {
    pub(crate) fn has_symbols(&self) -> bool {
        self.has_ids || self.documents.iter().any(|(text, _)| !text.is_empty())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// The rest of the previous document.
    Continued,
    /// A whole file of plain text.
    Plain,
    /// A record, such as a row of a table.
    Numbered,
    /// A document with an id of its own.
    Named,
}

impl Part for Texts {
    fn begin(&mut self, record: Record<'_>) -> Result<(), CoreError> {
        let kind = match record.name.line() {
            Some(_) => Kind::Numbered,
            None if record.name.source().starts_with(&self.input) => Kind::Plain,
            None => Kind::Named,
        };
        self.documents.push((String::new(), kind));
        Ok(())
    }

    fn push_str(&mut self, text: &str) -> Result<(), CoreError> {
        match self.documents.last_mut() {
            Some((last, _)) => *last += text,
            None => self.documents.push((text.to_owned(), Kind::Continued)),
        }
        Ok(())
    }

    fn push_bytes(&mut self, _: &[u8]) -> Result<(), CoreError> {
        Ok(())
    }

    fn push_letters(&mut self, _: &[u8]) -> Result<(), CoreError> {
        self.has_sequences = true;
        Ok(())
    }

    fn push_ids(&mut self, _: &[u64]) -> Result<(), CoreError> {
        self.has_ids = true;
        Ok(())
    }

    fn push_gap(&mut self) -> Result<(), CoreError> {
        self.push_str(" ")
    }
}

/// Takes exactly the first `room` bytes of text, however the pieces are cut, and then cancels.
struct PrefixSink {
    texts: Texts,
    room: usize,
}

impl Sink for PrefixSink {
    type Part = Texts;
    type Checkpoint = ();

    fn new_part(&self) -> Result<Texts, CoreError> {
        Ok(Texts { input: self.texts.input.clone(), ..Texts::default() })
    }

    fn append(&mut self, part: &mut Texts, _: usize) -> Result<(), Error> {
        self.texts.has_sequences |= part.has_sequences;
        self.texts.has_ids |= part.has_ids;
        for (mut text, kind) in part.documents.drain(..) {
            let len = text.len() + usize::from(kind != Kind::Continued);
            let room = self.room.saturating_sub(len - text.len());
            text.truncate(
                (0..=room.min(text.len())).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0),
            );
            match self.texts.documents.last_mut().filter(|_| kind == Kind::Continued) {
                Some((last, _)) => *last += &text,
                None => self.texts.documents.push((text, kind)),
            }
            self.room = self.room.saturating_sub(len);
            if self.room == 0 {
                return Err(CoreError::Cancelled.into());
            }
        }
        if self.texts.has_sequences { Err(CoreError::Cancelled.into()) } else { Ok(()) }
    }

    fn size_in_bytes(&self) -> usize {
        0
    }

    fn checkpoint(&mut self) {}

    fn roll_back(&mut self, (): ()) -> Result<(), Error> {
        Ok(())
    }
}

/// Samples `files`, whose streams must have been copied. Errors are left for the real reading.
pub(crate) fn survey(files: &[InputFile], setting: Setting<'_>) -> Sample {
    let mut sample = Sample::default();
    let asked = setting.options.clone();
    if asked.unit.is_some_and(|unit| unit.is_token() || unit == Unit::Byte) {
        return sample;
    }
    // Only the options that say how files are stored apply. The others are still to be chosen.
    let mut options = ReadOptions::new().on_error(OnError::Skip);
    options.input_format = asked.input_format;
    options.field = asked.field;
    options.encoding = asked.encoding;
    options.compression = asked.compression;
    options.alphabet = asked.alphabet;
    options.glob = asked.glob;
    let files = files.iter().step_by(files.len().div_ceil(MAX_FILES).max(1));
    let files = Vec::from_iter(files.filter(|listed| listed.open().is_ok()));
    let room = SAMPLE_LEN / files.len().clamp(4, MAX_FILES);
    if options.field.is_empty() && options.input_format.is_none() {
        sample.field = column_with_most_text(&files, Setting { options: &options, ..setting });
        options = options.fields(&sample.field);
    }
    for listed in files {
        let texts = read_prefix(listed, room, Setting { options: &options, ..setting });
        sample.has_sequences |= texts.has_sequences;
        for (text, kind) in texts.documents {
            sample.has_other_documents |= kind == Kind::Named;
            sample.add(&text, kind == Kind::Plain);
        }
    }
    sample
}

/// Reads the first `room` bytes of text from a file.
pub(crate) fn read_prefix(listed: &InputFile, room: usize, setting: Setting<'_>) -> Texts {
    let texts = Texts { input: listed.path.to_string_lossy().into_owned(), ..Texts::default() };
    let Ok(file) = &listed.open() else { return texts };
    let (mut sink, progress) = (PrefixSink { texts, room }, &Progress::new(&Unmonitored));
    let _ = Pipeline::run(&mut sink, &mut Notices::default(), setting, Some(1 << 15), |inlet| {
        Inputs::run(setting, inlet, progress, &mut drop, |inputs| {
            let trail = &Trail::default();
            let input = Reread { path: &listed.path, is_member: listed.is_member, trail };
            inputs
                .read_opened(input, Opened::File(file, &mut Stored::new(file, u64::MAX)))
                .map(drop)
        })
    });
    sink.texts
}

/// The column with the most words, if all files are tables that have it.
fn column_with_most_text(files: &[&InputFile], setting: Setting<'_>) -> Option<String> {
    let columns_of = |listed: &&InputFile| {
        let file = &listed.open().ok()?;
        let name = listed.path.to_string_lossy();
        let context = &Context::new(setting, &name);
        let stored = Source::new(Stored::new(file, u64::MAX), setting.monitor);
        detect::columns(&mut decompress(stored, context).ok()?.0, context)
    };
    let tables: Vec<Vec<String>> = files.iter().map(columns_of).collect::<Option<_>>()?;
    let words_in = |column: &&String| {
        let options = &setting.options.clone().field(&***column);
        let texts = read_prefix(files[0], 1 << 14, Setting { options, ..setting });
        let mut sample = Sample::default();
        texts.documents.iter().for_each(|(text, _)| sample.add(text, false));
        // The same number of bytes is read from each column, so compare the words per row.
        1000 * (2 * sample.words + sample.unspaced_letters) / texts.documents.len().max(1)
    };
    // In a table without a header, the first row has long text instead of names.
    let is_name = |column: &&String| column.split_whitespace().count() <= 4 && column.len() <= 40;
    let shared =
        tables.first()?.iter().filter(|column| tables.iter().all(|table| table.contains(column)));
    shared.take(MAX_COLUMNS).max_by_key(words_in).filter(is_name).cloned()
}
