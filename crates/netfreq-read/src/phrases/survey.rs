//! Reads the beginnings of some files, to see what they are.

use std::fs::File;

use netfreq_core::{Error as CoreError, Unit, Unmonitored};
use netfreq_files::{Error, InputFile};
use netfreq_options::{OnError, ReadOptions};

use super::sample::{SAMPLE_LEN, Sample};
use crate::context::{Context, Setting};
use crate::detect;
use crate::inputs::{Inputs, Reread, Trail};
use crate::notice::Notices;
use crate::pipeline::Pipeline;
use crate::progress::Progress;
use crate::sink::{Part, Record, Sink};
use crate::stream::{Source, Stored, decompress};

const MOST_FILES: usize = 32;
const MOST_COLUMNS: usize = 64;

/// Texts, each with whether it is a whole file and whether it has a name of its own.
#[derive(Default)]
struct Texts {
    input: String,
    documents: Vec<(String, Kind)>,
    has_sequences: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// The rest of the one before.
    Continued,
    Plain,
    Numbered,
    Named,
}

impl Part for Texts {
    fn set_memory_limit(&mut self, _: usize) {}

    fn begin(&mut self, Record { name, .. }: Record<'_>) -> Result<(), CoreError> {
        let kind = match name.line() {
            Some(_) => Kind::Numbered,
            None if name.source().starts_with(&self.input) => Kind::Plain,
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
        Ok(())
    }

    fn push_gap(&mut self) -> Result<(), CoreError> {
        self.push_str(" ")
    }
}

/// Takes exactly the first `room` bytes of text, however the pieces are cut, and then cancels.
struct Beginning {
    texts: Texts,
    room: usize,
}

impl Sink for Beginning {
    type Part = Texts;
    type Checkpoint = ();

    fn new_part(&self) -> Result<Texts, CoreError> {
        Ok(Texts { input: self.texts.input.clone(), ..Texts::default() })
    }

    fn append(&mut self, part: &mut Texts, _: usize) -> Result<(), Error> {
        self.texts.has_sequences |= part.has_sequences;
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

/// Streams must have been copied. What cannot be read adds nothing: the real reading reports it.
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
    let files = files.iter().step_by(files.len().div_ceil(MOST_FILES).max(1));
    let files = Vec::from_iter(files.filter_map(|listed| Some((listed, listed.open().ok()?))));
    let room = SAMPLE_LEN / files.len().clamp(4, MOST_FILES);
    if options.field.is_none() && options.input_format.is_none() {
        sample.field = richest_column(&files, Setting { options: &options, ..setting });
        options.field.clone_from(&sample.field);
    }
    for file in &files {
        let texts = beginning(file, room, Setting { options: &options, ..setting });
        sample.has_sequences |= texts.has_sequences;
        for (text, kind) in texts.documents {
            sample.has_other_documents |= kind == Kind::Named;
            sample.add(&text, kind == Kind::Plain);
        }
    }
    sample
}

fn beginning((listed, file): &(&InputFile, File), room: usize, setting: Setting<'_>) -> Texts {
    let texts = Texts { input: listed.path.to_string_lossy().into_owned(), ..Texts::default() };
    let (mut sink, progress) = (Beginning { texts, room }, &Progress::new(&Unmonitored));
    let _ = Pipeline::run(&mut sink, &mut Notices::default(), setting, Some(1 << 15), |inlet| {
        Inputs::run(setting, inlet, progress, &mut drop, |inputs| {
            let trail = &Trail::default();
            let input = Reread { path: &listed.path, is_member: listed.is_member, trail };
            inputs.read_opened(input, Ok((file, &mut Stored::new(file, u64::MAX)))).map(drop)
        })
    });
    sink.texts
}

/// The column with the most words, if all files are tables that have it.
fn richest_column(files: &[(&InputFile, File)], setting: Setting<'_>) -> Option<String> {
    let columns_of = |(listed, file): &(&InputFile, File)| {
        let name = listed.path.to_string_lossy();
        let context = &Context::new(setting, &name);
        let stored = Source::new(Stored::new(file, u64::MAX), setting.monitor);
        detect::columns(decompress(stored, context).ok()?.0.head().ok()?, context)
    };
    let tables: Vec<Vec<String>> = files.iter().map(columns_of).collect::<Option<_>>()?;
    let words_in = |column: &&String| {
        let options = &setting.options.clone().field(&***column);
        let (texts, mut sample) =
            (beginning(&files[0], 1 << 14, Setting { options, ..setting }), Sample::default());
        texts.documents.iter().for_each(|(text, _)| sample.add(text, false));
        // The same number of bytes is read of each, so this is for each row.
        1000 * (2 * sample.words + sample.unspaced_letters) / texts.documents.len().max(1)
    };
    // A table without a header has text there.
    let is_name = |column: &&String| column.split_whitespace().count() <= 4 && column.len() <= 40;
    let shared =
        tables.first()?.iter().filter(|column| tables.iter().all(|table| table.contains(column)));
    shared.take(MOST_COLUMNS).max_by_key(words_in).filter(is_name).cloned()
}
