//! The fallback for formats that cannot be rewritten: writes documents as JSONL, without their spans.

use std::io::Write;

use netfreq_core::{Error as CoreError, Unit};
use netfreq_files::Error;
use netfreq_options::lines::without_final_line_ends;
use netfreq_options::message::Message;
use netfreq_read::fault::Fault;
use netfreq_read::inputs::read_again;
use netfreq_read::sink::{Part, Record, Sink};
use netfreq_read::stream::encoding::before_last_char;
use netfreq_read::stream::{GAP_BYTE, Stored};
use netfreq_write::escape_json;

use crate::align::{Aligner, CharacterRanges, push_joined, shifted};
use crate::annotation;
use crate::cuts::{DocumentCuts, kept};
use crate::original::changed;
use crate::refusal::Refusal;
use crate::rewriter::{Rewriter, Shape};
use crate::task::Task;

/// Parses the file again, and writes each document as a record with the fields `doc` and `text`.
pub(super) struct ToJsonl;

impl Rewriter for ToJsonl {
    fn write(&self, task: &Task<'_>, out: &mut (dyn Write + Send)) -> Result<(), Fault> {
        if task.documents().is_empty() {
            return Ok(());
        }
        let next = task.documents().start;
        let mut converter = Converter { task, out, lines: Vec::new(), next, current: None };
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
struct Current {
    cuts: DocumentCuts,
    aligner: Aligner,
    marked: CharacterRanges,
    /// The last character so far, which is held back because it may be incomplete.
    held: Vec<u8>,
    /// Whether an id has been written, so that the next needs a comma.
    has_ids: bool,
}

/// A sink that writes as it goes, so that a chromosome is never held whole.
struct Converter<'a> {
    task: &'a Task<'a>,
    out: &'a mut (dyn Write + Send),
    lines: Vec<u8>,
    next: usize,
    current: Option<Current>,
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
                self.add_text(&part.text[start..end], false)?;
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
        if !cuts.is_dropped {
            self.lines.extend(b"{\"doc\":\"");
            escape_json(cuts.name().as_bytes(), &mut self.lines);
            self.lines.extend(if self.is_tokens() { b"\",\"text\":[" } else { b"\",\"text\":\"" });
            let aligner = Aligner::new(&cuts, self.task.setting.options)?;
            let marked = CharacterRanges::default();
            self.current = Some(Current { cuts, aligner, marked, held: vec![], has_ids: false });
        }
        self.next += 1;
        Ok(())
    }

    fn add_text(&mut self, text: &[u8], is_last: bool) -> Result<(), Fault> {
        let options = self.task.setting.options;
        let Some(Current { cuts, aligner, marked, held, .. }) = &mut self.current else {
            return Ok(());
        };
        let (mut text, mut joined) = (text, Vec::new());
        let mut ranges = if options.chosen_unit() == Unit::Byte {
            joined.extend(held.drain(..).chain(text.iter().copied()));
            let complete = if is_last { joined.len() } else { before_last_char(&joined) };
            *held = joined.split_off(complete);
            text = &joined;
            aligner.cuts_in_bytes(text)
        } else if options.keeps_line_ends() {
            aligner.cuts_in_text(text)
        } else {
            // Only the last piece of a document can end in a line end.
            aligner.cuts_in_text(without_final_line_ends(text))
        }?;
        if self.task.annotation().is_some() {
            marked.add(text, &std::mem::take(&mut ranges));
        }
        if !options.skips_errors() && simdutf8::basic::from_utf8(text).is_err() {
            let name = cuts.name();
            let problem = Message::new(format!("{name} is not UTF-8, which JSONL needs"));
            let problem = problem.fix("unpack the archive");
            return Err(Fault::Misfit(problem.pass("on-error", "skip", "to write U+FFFD")));
        }
        for part in kept(text, &ranges) {
            escape_json(String::from_utf8_lossy(part).as_bytes(), &mut self.lines);
        }
        Ok(())
    }

    fn add_ids(&mut self, ids: &[u64]) -> Result<(), Fault> {
        let Some(Current { cuts, aligner, marked, has_ids, .. }) = &mut self.current else {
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
        self.add_text(&[], true)?;
        let Some(Current { cuts, aligner, marked, .. }) = self.current.take() else {
            return Ok(());
        };
        self.lines.push(if self.is_tokens() { b']' } else { b'"' });
        if let Some(field) = self.task.annotation() {
            let pairs = annotation::pairs(&marked.ranges);
            write!(self.lines, ",{}", annotation::member(field, &pairs))?;
        }
        self.lines.extend(b"}\n");
        if aligner.position == cuts.range.end { Ok(()) } else { Err(changed()) }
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
