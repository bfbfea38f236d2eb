//! Cuts plain text files, whose symbols may be characters, words or bytes.

use std::io::Write;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use netfreq_core::Unit;
use netfreq_options::ReadOptions;
use netfreq_options::cleanup::Cleanup;
use netfreq_options::lines::without_final_line_ends;
use netfreq_read::detect::Textual;
use netfreq_read::fault::Fault;
use netfreq_read::formats::text::last_cut;

use crate::align::{Aligner, character_around};
use crate::cuts::DocumentCuts;
use crate::editor::{Action, Edit, Editor, STEP, edit_file};
use crate::original::changed;
use crate::refusal::Refusal;
use crate::rewriter::{Rewriter, Shape};
use crate::task::Task;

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
    let mark = Encoding::for_bom(editor.peek(3)?);
    for cuts in task.cuts.affected(task.documents()) {
        let cuts = cuts?;
        let (start, end) = task.extent(cuts.document)?;
        editor.advance(Some(start), Action::Keep)?;
        if cuts.is_dropped {
            editor.advance(end, Action::Cut)?;
        } else if task.setting.options.chosen_unit() == Unit::Byte {
            cut_bytes(&cuts, mark, editor)?;
        } else {
            cut_text(
                Aligner::new(&cuts, task.setting.options)?,
                end,
                task.setting.options,
                editor,
            )?;
        }
    }
    Ok(())
}

/// Cuts the document that starts at the editor's offset and ends at the offset `end`.
fn cut_text(
    mut aligner: Aligner,
    end: Option<u64>,
    options: &ReadOptions,
    editor: &mut Editor<'_>,
) -> Result<(), Fault> {
    let mut wanted = STEP;
    while !aligner.is_done() {
        let left = end.map_or(u64::MAX, |end| end.saturating_sub(editor.offset()));
        let bytes = editor.peek(left.min(wanted as u64) as usize)?;
        let is_last = bytes.len() < wanted || bytes.len() as u64 == left;
        let piece = if !is_last {
            &bytes[..last_cut(bytes, Cleanup::new(options))]
        } else if options.keeps_line_ends() {
            bytes.strip_suffix(b"\n").filter(|_| options.is_by_line()).unwrap_or(bytes)
        } else {
            without_final_line_ends(bytes)
        };
        let (cuts, len) = (aligner.cuts_in_text(piece)?, piece.len());
        if is_last && !aligner.is_done() {
            return Err(changed());
        }
        editor.apply(cuts.into_iter().map(Edit::cut), len)?;
        wanted = if len == 0 { wanted + wanted.div_ceil(2) } else { STEP };
    }
    Ok(())
}

/// Cuts the document at the editor's offset, when each byte is a symbol. No cut splits a character
/// of UTF-8, or of UTF-16 if the file's byte-order `mark` says so.
fn cut_bytes(
    cuts: &DocumentCuts,
    mark: Option<(&'static Encoding, usize)>,
    editor: &mut Editor<'_>,
) -> Result<(), Fault> {
    let (first, (encoding, mark_len)) = (editor.offset(), mark.unzip());
    let offset_of = |position: usize| {
        (first + (position - cuts.range.start) as u64).max(mark_len.unwrap_or(0) as u64)
    };
    for span in cuts.spans.clone() {
        let span = span?;
        for (edge, action) in [(span.start, Action::Keep), (span.end, Action::Cut)] {
            let edge = offset_of(edge).max(editor.offset());
            editor.advance(Some(edge.saturating_sub(3)), action)?;
            let (from, bytes) = (editor.offset(), editor.peek(8)?);
            let at = (edge - from) as usize;
            let around = match encoding.filter(|encoding| [UTF_16LE, UTF_16BE].contains(encoding)) {
                Some(encoding) => utf16_around(bytes, at, from % 2 == 1, encoding == UTF_16LE),
                None => character_around(bytes, at),
            };
            let end = if action == Action::Keep { around.end } else { around.start };
            editor.advance(Some(from + end as u64), action)?;
        }
    }
    Ok(())
}

/// Like [`character_around`], for UTF-16. `is_odd` says that `bytes` begin at an odd file offset.
fn utf16_around(bytes: &[u8], at: usize, is_odd: bool, is_little: bool) -> std::ops::Range<usize> {
    let is_low_half = |unit: usize| {
        bytes.get(unit + usize::from(is_little)).is_some_and(|high_byte| high_byte & 0xFC == 0xDC)
    };
    let is_edge = |&at: &usize| (at % 2 == 1) == is_odd && !is_low_half(at);
    (0..=at).rfind(is_edge).unwrap_or(0)..(at..bytes.len()).find(is_edge).unwrap_or(bytes.len())
}
