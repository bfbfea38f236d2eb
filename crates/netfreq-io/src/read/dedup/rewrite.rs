//! The second pass over one file.

use std::fs::File;
use std::io::{BufRead, Read, Write};

use netfreq_core::Unit;

use super::convert::Converter;
use super::editor::Editor;
use super::follower::Follower;
use super::original::{Original, changed};
use super::task::Task;
use super::{jsonl, plain, tokens};
use crate::error::Error;
use crate::read::context::{Context, Setting};
use crate::read::detect::{self, Textual};
use crate::read::fault::Fault;
use crate::read::formats::megatron;
use crate::read::formats::tokens::TokenFile;
use crate::read::inputs::Inputs;
use crate::read::inputs::token_files::{describe, index_of};
use crate::read::notice::Notices;
use crate::read::options::{Charset, InputFormat};
use crate::read::pipeline::Pipeline;
use crate::read::progress::Progress;
use crate::read::stream::whole::read_whole;
use crate::read::stream::{Codec, Source, Stored, Transcoder};

/// What an input is written as.
pub(super) enum Form {
    Plain(Textual),
    Jsonl(Textual),
    /// With whether it has a Megatron index.
    Tokens(TokenFile, bool),
    /// JSONL, which it was not.
    Converted,
}

/// One file, in the second pass.
pub(super) struct Rewrite<'a> {
    original: &'a Original,
    task: Task<'a>,
    setting: Setting<'a>,
    file: File,
    pub(super) form: Form,
    pub(super) codec: Option<Codec>,
}

impl<'a> Rewrite<'a> {
    pub(super) fn open(
        original: &'a Original,
        task: Task<'a>,
        setting: Setting<'a>,
    ) -> Result<Self, Fault> {
        let (file, name) = (original.open()?, original.path.to_string_lossy());
        let context = &Context::new(setting, &name);
        // An archive may have been left out after some of its members.
        let (form, codec) = match original.trail.is_left_out {
            true => (Form::Converted, None),
            false => {
                let mut stored = Stored::new(&file, original.len());
                let (mut source, codec) = unpack(&mut stored, context)?;
                (form_of(&mut source, original, context)?, codec)
            }
        };
        let codec = codec.filter(|_| !matches!(form, Form::Converted));
        Ok(Self { original, task, setting, file, form, codec })
    }

    /// Whether it is one document, which is left out.
    pub(super) fn is_dropped(&self) -> Result<bool, Error> {
        Ok(matches!(self.form, Form::Plain(_))
            && !self.task.options.is_by_line()
            && self.task.cuts.drops_all(self.task.documents.clone())?)
    }

    /// Returns the new Megatron index, if it has one.
    pub(super) fn write(&self, out: &mut (dyn Write + Send)) -> Result<Option<Vec<u8>>, Fault> {
        let (mut index, progress) = (None, Progress::new(self.setting.monitor));
        let written = Codec::pack(self.codec, out, self.setting.budget, &mut |out| {
            let mut stored = Stored::new(&self.file, self.original.len());
            if let Form::Converted = self.form {
                self.convert(&mut stored, &progress, out)?;
            } else {
                index = self.edit(&mut progress.count(&mut stored), out)?;
                if stored.crc().sum() != self.original.checksum {
                    return Err(changed());
                }
            }
            self.original.check(&self.file)
        });
        // A change is the better explanation of whatever else went wrong.
        written.or_else(|fault| self.original.check(&self.file).and(Err(fault))).map(|()| index)
    }

    fn edit(&self, stored: &mut dyn Read, out: &mut dyn Write) -> Result<Option<Vec<u8>>, Fault> {
        let (name, setting) = (self.original.path.to_string_lossy(), self.setting);
        let (context, hold) = (&Context::new(setting, &name), setting.budget.empty_hold());
        let (mut again, mut follower) = (Stored::new(&self.file, self.original.len()), None);
        let (mut source, _) = unpack(stored, context)?;
        let textual = match &self.form {
            Form::Tokens(file, has_index) => {
                tokens::cut(&self.task, file, (source, hold), out)?;
                return has_index.then(|| self.new_index(file)).transpose();
            }
            Form::Plain(_) if setting.options.chosen_unit() == Unit::Byte => None,
            Form::Plain(textual) | Form::Jsonl(textual) => Some(textual),
            Form::Converted => unreachable!("it is not edited"),
        };
        if let Some(&Textual { charset, mark_len, .. }) = textual {
            out.write_all(&take_mark(&mut source, mark_len)?)?;
            if charset != Charset::Named(encoding_rs::UTF_8) {
                let (mut stored, _) = unpack(&mut again, context)?;
                take_mark(&mut stored, mark_len)?;
                follower = Some(Follower::new(stored, context));
                source =
                    Source::new(Transcoder::new(source, charset, false, context), setting.monitor);
            }
        }
        let mut editor = Editor::new(source, follower, out, hold);
        match self.form {
            Form::Jsonl(_) => jsonl::cut(&self.task, &mut editor, setting.budget.empty_hold()),
            _ => plain::cut(&self.task, &mut editor),
        }?;
        editor.finish().map(|()| None)
    }

    fn new_index(&self, ids: &TokenFile) -> Result<Vec<u8>, Fault> {
        let (removed, _hold) = tokens::removed(&self.task, ids, self.setting.budget.empty_hold())?;
        let file = File::open(index_of(&self.original.path).ok_or_else(changed)?)?;
        let old = read_whole(&[], file, self.setting.budget)?;
        let _hold = self.setting.budget.hold(3 * old.len())?;
        megatron::index_without(&old, &removed).ok_or_else(changed)
    }

    fn convert(
        &self,
        stored: &mut dyn Read,
        progress: &Progress<'_>,
        out: &mut (dyn Write + Send),
    ) -> Result<(), Fault> {
        let Self { original, setting, .. } = *self;
        if original.documents.is_empty() {
            return Ok(());
        }
        let (mut converter, place) =
            (Converter::new(&self.task, out), (&*original.path, original.is_member));
        let read = Pipeline::run(&mut converter, &mut Notices::default(), setting, None, |inlet| {
            Inputs::run(setting, inlet, progress, &mut drop, |inputs| {
                inputs
                    .read_opened(place, Ok((&self.file, stored)), original.trail.clone())
                    .map(drop)
            })
        });
        converter.fault.take().map_or(read.map_err(Fault::from), Err)?;
        converter.finish()
    }
}

fn unpack<'a>(
    stored: &'a mut dyn Read,
    context: &'a Context<'a>,
) -> Result<(Source<'a>, Option<Codec>), Fault> {
    Codec::unpack(Source::new(stored, context.monitor), context)
}

fn take_mark(source: &mut Source<'_>, len: usize) -> Result<Vec<u8>, Fault> {
    let mark = source.peek(len)?.to_vec();
    source.consume(mark.len());
    Ok(mark)
}

/// Tells the format as the first pass did.
fn form_of(
    source: &mut Source<'_>,
    original: &Original,
    context: &Context<'_>,
) -> Result<Form, Fault> {
    let (options, head) = (context.options, source.head()?);
    if detect::container(context.input, head.0, options).is_some() {
        return Ok(Form::Converted);
    } else if options.has_binary_ids() {
        let (described, _hold) = describe(Some(&original.path), context.budget)?.unzip();
        let has_index = described.is_some();
        if let Some(problem) = detect::text_for_ids(head.0).filter(|_| !has_index) {
            return Err(Fault::Misfit(problem));
        }
        let file = TokenFile::new(head.0, described, options.chosen_unit())?;
        return Ok(if file.is_rectangle() {
            Form::Converted
        } else {
            Form::Tokens(file, has_index)
        });
    }
    let textual = detect::textual(head, original.is_member, context)?;
    Ok(match textual.format {
        InputFormat::Text => Form::Plain(textual),
        InputFormat::Jsonl => Form::Jsonl(textual),
        _ => Form::Converted,
    })
}
