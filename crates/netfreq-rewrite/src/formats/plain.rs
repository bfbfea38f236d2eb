//! Cuts plain text files, whose symbols may be characters, words or bytes.

use std::io::Write;

use encoding_rs::{Encoding, UTF_8, UTF_16LE};
use netfreq_core::Unit;
use netfreq_options::cleanup::Cleanup;
use netfreq_options::lines::without_final_line_ends;
use netfreq_options::message::Message;
use netfreq_read::detect::Textual;
use netfreq_read::fault::Fault;
use netfreq_read::formats::text::last_cut;
use netfreq_read::stream::encoding::before_last_char;

use crate::cuts::DocumentCuts;
use crate::editor::{Action, Edit, Editor, STEP, edit_file};
use crate::original::changed;
use crate::refusal::Refusal;
use crate::rewriter::{Rewriter, Shape};
use crate::task::Task;
use crate::text_cutter::{Content, Settled, TextCutter};

pub(super) struct Plain {
    pub(super) text: Textual,
    pub(super) is_by_line: bool,
}

impl Rewriter for Plain {
    fn write(&self, task: &Task<'_>, out: &mut (dyn Write + Send)) -> Result<(), Fault> {
        let is_text = task.setting.options.chosen_unit() != Unit::Byte;
        edit_file(task, is_text.then_some(&self.text), out, |editor| cut(task, editor))
    }

    fn check_annotation(&self, task: &Task<'_>, _: &str) -> Result<(), Refusal> {
        // An empty file could be JSONL without records, so it is accepted.
        let refusal = || Refusal::NoRecords(task.original.path.clone());
        if self.text.is_empty { Ok(()) } else { Err(refusal()) }
    }

    fn shape(&self) -> Shape {
        if self.is_by_line { Shape::Records } else { Shape::OneDocument }
    }
}

fn cut(task: &Task<'_>, editor: &mut Editor<'_>) -> Result<(), Fault> {
    // Only with bytes as symbols is a byte-order mark still there.
    let is_bytes = task.setting.options.chosen_unit() == Unit::Byte;
    let (encoding, mark_len) =
        Encoding::for_bom(editor.peek(3)?).filter(|_| is_bytes).unwrap_or((UTF_8, 0));
    if encoding != UTF_8 && task.cuts.edits.cut_at.is_some() {
        let problem = Message::new("words and sentences cannot be found in the bytes of UTF-16");
        return Err(Fault::Misfit(problem.drop("unit", "byte")));
    }
    for cuts in task.cuts.affected(task.documents()) {
        let cuts = cuts?;
        let (start, end) = task.extent(cuts.document)?;
        editor.advance(Some(start), Action::Keep)?;
        let is_dropped = if cuts.is_dropped || encoding != UTF_8 {
            task.cuts.tally.add(cuts.tally());
            if !cuts.is_dropped {
                cut_utf16(&cuts, encoding == UTF_16LE, editor)?;
            }
            cuts.is_dropped
        } else {
            cut_text(task, &cuts, end, mark_len as u64, editor)?
        };
        if is_dropped {
            editor.advance(end, Action::Cut)?;
            task.note_dropped_text();
        }
    }
    Ok(())
}

/// Cuts the document that starts at the editor's offset and ends at the offset `end`. The first
/// `mark_len` bytes of the file always stay. Returns true, and does not move, if it is left out.
fn cut_text(
    task: &Task<'_>,
    cuts: &DocumentCuts,
    end: Option<u64>,
    mark_len: u64,
    editor: &mut Editor<'_>,
) -> Result<bool, Fault> {
    let options = task.setting.options;
    let content = Content::of(options);
    let (mut cutter, mut wanted) = (TextCutter::new(task.cuts, cuts, options)?, STEP);
    while !cutter.is_done() {
        let (offset, held) = (editor.offset(), cutter.held_len());
        let left = end.map_or(u64::MAX, |end| end.saturating_sub(offset));
        let bytes = editor.peek(left.min(wanted as u64) as usize)?;
        let is_last = bytes.len() < wanted || bytes.len() as u64 == left;
        let text = match content {
            Content::Bytes if !is_last => &bytes[..held + before_last_char(&bytes[held..])],
            _ if !is_last => &bytes[..held + last_cut(&bytes[held..], Cleanup::new(options))],
            _ if !options.keeps_line_ends() => without_final_line_ends(bytes),
            _ => bytes.strip_suffix(b"\n").filter(|_| options.is_by_line()).unwrap_or(bytes),
        };
        let Settled { len, cuts: removed } = cutter.settle(text, content, is_last)?;
        let first = mark_len.saturating_sub(offset) as usize;
        editor.apply(
            removed.into_iter().map(|cut| Edit::cut(cut.start.max(first)..cut.end.max(first))),
            len,
        )?;
        if is_last && cutter.position() != cuts.range.end {
            return Err(changed());
        } else if is_last {
            break;
        }
        wanted = if len == 0 { wanted + wanted.div_ceil(2) } else { cutter.held_len() + STEP };
    }
    let is_dropped = cutter.is_dropped();
    cutter.finish();
    Ok(is_dropped)
}

/// Cuts the document at the editor's offset, when each byte of UTF-16 is a symbol. No cut splits a
/// character or takes the byte-order mark.
fn cut_utf16(cuts: &DocumentCuts, is_little: bool, editor: &mut Editor<'_>) -> Result<(), Fault> {
    let first = editor.offset();
    for span in cuts.spans.clone() {
        let span = span?;
        for (edge, action) in [(span.start, Action::Keep), (span.end, Action::Cut)] {
            let edge = (first + (edge - cuts.range.start) as u64).max(2).max(editor.offset());
            editor.advance(Some(edge.saturating_sub(3)), action)?;
            let (from, bytes) = (editor.offset(), editor.peek(8)?);
            let around = utf16_around(bytes, (edge - from) as usize, from % 2 == 1, is_little);
            let end = if action == Action::Keep { around.end } else { around.start };
            editor.advance(Some(from + end as u64), action)?;
        }
    }
    Ok(())
}

/// The character that a cut at `at` would split, or else `at..at`. `is_odd` says that `bytes` begin
/// at an odd file offset.
fn utf16_around(bytes: &[u8], at: usize, is_odd: bool, is_little: bool) -> std::ops::Range<usize> {
    let is_low_half = |unit: usize| {
        bytes.get(unit + usize::from(is_little)).is_some_and(|high_byte| high_byte & 0xFC == 0xDC)
    };
    let is_edge = |&at: &usize| (at % 2 == 1) == is_odd && !is_low_half(at);
    (0..=at).rfind(is_edge).unwrap_or(0)..(at..bytes.len()).find(is_edge).unwrap_or(bytes.len())
}
