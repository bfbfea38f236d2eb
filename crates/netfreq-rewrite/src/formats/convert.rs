//! The fallback for formats that cannot be rewritten: writes documents as JSONL, without their spans.

use std::io::Write;

use netfreq_core::{Error as CoreError, Reservation};
use netfreq_files::Error;
use netfreq_options::lines::without_final_line_ends;
use netfreq_options::message::Message;
use netfreq_read::fault::{Fault, LONG_RECORD};
use netfreq_read::inputs::read_again;
use netfreq_read::sink::{Part, Record, Sink};
use netfreq_read::stream::encoding::before_last_char;
use netfreq_read::stream::{GAP_BYTE, Stored};
use netfreq_write::escape_json;

use crate::align::{Aligner, CharacterRanges, push_joined, shifted};
use crate::annotation;
use crate::cuts::{DocumentCuts, kept};
use crate::editor::STEP;
use crate::original::changed;
use crate::refusal::Refusal;
use crate::rewriter::{Rewriter, Shape};
use crate::task::Task;
use crate::text_cutter::{Content, Settled, TextCutter};

/// Parses the file again, and writes each document as a record with the fields `doc` and `text`.
pub(super) struct ToJsonl {
    pub(super) could_keep_format: bool,
}

impl Rewriter for ToJsonl {
    fn write(&self, task: &Task<'_>, out: &mut (dyn Write + Send)) -> Result<(), Fault> {
        task.cuts.tally.lock().converted += usize::from(self.could_keep_format);
        if task.documents().is_empty() {
            return Ok(());
        }
        let next = task.documents().start;
        let memory = task.setting.budget.record(LONG_RECORD, 0);
        let mut converter = Converter { task, out, lines: Vec::new(), next, current: None, memory };
        let stored = &mut Stored::new(&task.file, task.original.len);
        read_again(task.original.as_input(), &task.file, stored, &mut converter, task.setting)?;
        converter.finish()
    }

    fn check_annotation(&self, task: &Task<'_>, field: &str) -> Result<(), Refusal> {
        match field {
            "doc" | "text" => Err(Refusal::FieldTaken(task.original.path.clone())),
            _ => Ok(()),
        }
    }

    fn takes_several_fields(&self, _: &Task<'_>) -> bool {
        true
    }

    fn shape(&self) -> Shape {
        Shape::ConvertedToJsonl
    }
}

/// The text or the ids of a part of the input, without any clean-up.
#[derive(Default)]
struct Transcript {
    text: Vec<u8>,
    ids: Vec<u64>,
    /// Where each document starts, in whichever of the two is used.
    starts: Vec<usize>,
    has_letters: bool,
}

impl Part for Transcript {
    fn set_memory_limit(&mut self, _: usize) {}

    fn is_verbatim(&self) -> bool {
        true
    }

    fn begin(&mut self, _: Record<'_>) -> Result<(), CoreError> {
        self.starts.push(self.text.len() + self.ids.len());
        Ok(())
    }

    fn push_str(&mut self, text: &str) -> Result<(), CoreError> {
        self.push_bytes(text.as_bytes())
    }

    fn push_bytes(&mut self, bytes: &[u8]) -> Result<(), CoreError> {
        self.text.extend_from_slice(bytes);
        Ok(())
    }

    fn push_letters(&mut self, letters: &[u8]) -> Result<(), CoreError> {
        self.has_letters = true;
        self.push_bytes(letters)
    }

    fn push_ids(&mut self, ids: &[u64]) -> Result<(), CoreError> {
        self.ids.extend_from_slice(ids);
        Ok(())
    }

    fn push_gap(&mut self) -> Result<(), CoreError> {
        self.push_bytes(&[GAP_BYTE])
    }
}

/// The document that is being written.
struct Current<'a> {
    cuts: DocumentCuts,
    /// The start of its line, which is held back until something of it is known to stay.
    opening: Vec<u8>,
    marked: CharacterRanges,
    body: Body<'a>,
}

enum Body<'a> {
    /// With the text that is not settled.
    Text { cutter: Box<TextCutter<'a>>, held: Vec<u8>, content: Content },
    /// With whether an id has been written, so that the next needs a comma.
    Ids { aligner: Box<Aligner>, has_ids: bool },
}

/// A sink that writes as it goes, so that a chromosome is never held whole.
struct Converter<'a> {
    task: &'a Task<'a>,
    out: &'a mut (dyn Write + Send),
    lines: Vec<u8>,
    next: usize,
    current: Option<Current<'a>>,
    memory: Reservation,
}

impl Converter<'_> {
    fn finish(mut self) -> Result<(), Fault> {
        self.end_document()?;
        self.out.write_all(&self.lines)?;
        if self.next == self.task.documents().end { Ok(()) } else { Err(changed()) }
    }

    fn is_tokens(&self) -> bool {
        self.task.setting.options.chosen_unit().is_token()
    }

    fn write(&mut self, part: &Transcript) -> Result<(), Fault> {
        // Whatever comes before the first start continues the current document.
        let (mut start, len) = (0, part.text.len() + part.ids.len());
        for (index, &end) in part.starts.iter().chain(&[len]).enumerate() {
            if index > 0 {
                self.end_document()?;
                self.begin_document()?;
            }
            if self.is_tokens() {
                self.add_ids(&part.ids[start..end])?;
            } else {
                self.add_text(&part.text[start..end], part.has_letters)?;
            }
            start = end;
        }
        self.out.write_all(&self.lines)?;
        self.lines.clear();
        Ok(())
    }

    fn begin_document(&mut self) -> Result<(), Fault> {
        if self.next == self.task.documents().end {
            return Err(changed());
        }
        let cuts = self.task.cuts.of(self.next)?;
        self.next += 1;
        if cuts.is_dropped || self.is_tokens() {
            self.task.cuts.tally.add(cuts.tally());
        }
        if cuts.is_dropped {
            return Ok(());
        }
        let (options, mut opening) = (self.task.setting.options, b"{\"doc\":\"".to_vec());
        escape_json(cuts.name().as_bytes(), &mut opening);
        opening.extend(if self.is_tokens() { b"\",\"text\":[" } else { b"\",\"text\":\"" });
        let body = if self.is_tokens() {
            self.lines.append(&mut opening);
            Body::Ids { aligner: Aligner::new(&cuts, options)?.into(), has_ids: false }
        } else {
            let content = Content::of(options);
            Body::Text {
                cutter: TextCutter::new(self.task.cuts, &cuts, options)?.into(),
                held: Vec::new(),
                content,
            }
        };
        self.current = Some(Current { cuts, opening, marked: CharacterRanges::default(), body });
        Ok(())
    }

    fn add_text(&mut self, text: &[u8], is_letters: bool) -> Result<(), Fault> {
        let Some(Current { body: Body::Text { cutter, held, content }, .. }) = &mut self.current
        else {
            return Ok(());
        };
        self.memory.resize(4 * cutter.held_len().saturating_sub(STEP))?;
        held.extend_from_slice(text);
        if is_letters {
            *content = Content::Letters;
        }
        // Waiting for the text to grow by half keeps the work on unsettled text linear.
        let is_due = held.len() > STEP.max(cutter.held_len() + cutter.held_len() / 2);
        if is_due { self.settle(false) } else { Ok(()) }
    }

    /// Writes as much of the held text as can be settled.
    fn settle(&mut self, is_last: bool) -> Result<(), Fault> {
        let options = self.task.setting.options;
        let Some(Current { cuts, opening, marked, body: Body::Text { cutter, held, content } }) =
            &mut self.current
        else {
            return Ok(());
        };
        let text = match content {
            Content::Bytes if !is_last => &held[..before_last_char(held).max(cutter.held_len())],
            _ if options.keeps_line_ends() => held,
            // Only the last piece of a document can end in a line end.
            _ => without_final_line_ends(held),
        };
        let Settled { mut len, cuts: mut removed } = cutter.settle(text, *content, is_last)?;
        if cutter.is_dropped() {
            return Ok(());
        } else if is_last {
            len = held.len();
        }
        if self.task.annotation().is_some() {
            marked.add(&held[..len], &std::mem::take(&mut removed));
        }
        if !options.skips_errors() && simdutf8::basic::from_utf8(&held[..len]).is_err() {
            let name = cuts.name();
            let problem = Message::new(format!("{name} is not UTF-8, which JSONL needs"));
            let problem = problem.fix("extract the archive");
            return Err(Fault::Misfit(problem.pass("on-error", "skip", "to write U+FFFD")));
        }
        self.lines.append(opening);
        for part in kept(&held[..len], &removed) {
            escape_json(String::from_utf8_lossy(part).as_bytes(), &mut self.lines);
        }
        held.drain(..len);
        Ok(())
    }

    fn add_ids(&mut self, ids: &[u64]) -> Result<(), Fault> {
        let Some(Current { cuts, marked, body: Body::Ids { aligner, has_ids }, .. }) =
            &mut self.current
        else {
            return Ok(());
        };
        let before = aligner.position - cuts.range.start;
        let mut ranges = aligner.cuts_in_items(ids.len())?;
        if self.task.annotation().is_some() {
            for range in shifted(std::mem::take(&mut ranges), before) {
                push_joined(&mut marked.ranges, range);
            }
        }
        for &id in kept(ids, &ranges).flatten() {
            self.lines.extend(std::mem::replace(has_ids, true).then_some(b','));
            self.lines.extend(itoa::Buffer::new().format(id as i64).bytes());
        }
        Ok(())
    }

    fn end_document(&mut self) -> Result<(), Fault> {
        self.settle(true)?;
        let Some(Current { cuts, marked, body, .. }) = self.current.take() else { return Ok(()) };
        let (position, closing) = match body {
            Body::Ids { aligner, .. } => (aligner.position, Some(b']')),
            Body::Text { cutter, .. } => {
                let end = (cutter.position(), (!cutter.is_dropped()).then_some(b'"'));
                cutter.finish();
                end
            }
        };
        if let Some(closing) = closing {
            self.lines.push(closing);
            if let Some(field) = self.task.annotation() {
                let pairs = annotation::pairs(&marked.ranges);
                write!(self.lines, ",{}", annotation::member(field, &pairs))?;
            }
            self.lines.extend(b"}\n");
        }
        let is_unchanged = position == cuts.range.end || !self.task.cuts.pages.has_true_lengths();
        if is_unchanged { Ok(()) } else { Err(changed()) }
    }
}

/// Roll-back is never needed, because an input that failed in the first pass is not read again.
impl Sink for Converter<'_> {
    type Part = Transcript;
    type Checkpoint = ();

    fn new_part(&self) -> Result<Transcript, CoreError> {
        Ok(Transcript::default())
    }

    fn append(&mut self, part: &mut Transcript, _: usize) -> Result<(), Error> {
        self.write(part).map_err(|fault| self.task.error(fault))?;
        part.text.clear();
        part.ids.clear();
        part.starts.clear();
        part.has_letters = false;
        Ok(())
    }

    fn size_in_bytes(&self) -> usize {
        self.lines.capacity()
    }

    fn checkpoint(&mut self) {}

    fn roll_back(&mut self, (): ()) -> Result<(), Error> {
        Ok(())
    }
}
