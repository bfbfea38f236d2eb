//! Cuts binary files of token ids, and updates their header or their Megatron index.

use std::fs::File;
use std::io::{BufRead, Write};
use std::ops::Range;

use netfreq_files::index_of;
use netfreq_read::detect;
use netfreq_read::fault::Fault;
use netfreq_read::formats::megatron;
use netfreq_read::formats::tokens::TokenFile;
use netfreq_read::inputs::token_files::describe;
use netfreq_read::stream::whole::read_whole;

use crate::editor::{Action, Editor};
use crate::original::changed;
use crate::refusal::Refusal;
use crate::rewriter::{Rewriter, Shape};
use crate::task::Task;

struct Tokens {
    file: TokenFile,
    has_index: bool,
}

/// Returns `None` for a two-dimensional array, because cutting would make its rows differ in length.
pub(super) fn rewriter(head: &[u8], task: &Task<'_>) -> Result<Option<Box<dyn Rewriter>>, Fault> {
    let (described, _reservation) =
        describe(Some(&task.original.path), task.setting.budget)?.unzip();
    let has_index = described.is_some();
    if !has_index && let Some(problem) = detect::text_for_ids(head) {
        return Err(Fault::Misfit(problem));
    }
    let file = TokenFile::new(head, described, task.setting.options.chosen_unit())?;
    Ok(if file.is_rectangle() { None } else { Some(Box::new(Tokens { file, has_index })) })
}

impl Rewriter for Tokens {
    fn write(&self, task: &Task<'_>, out: &mut (dyn Write + Send)) -> Result<(), Fault> {
        let (file, mut removed_bytes) = (&self.file, 0);
        for_each_removed(task, file, |range, _| {
            removed_bytes += range.end - range.start;
            Ok(())
        })?;
        task.read_unchanged(|mut source, context| {
            let header = file.header_without(source.head()?.0, removed_bytes / file.width());
            out.write_all(&header.ok_or_else(changed)?)?;
            source.consume(file.header_len);
            let mut editor = Editor::new(source, None, out, context.budget);
            for_each_removed(task, file, |range, _| {
                editor.advance(Some(range.start), Action::Keep)?;
                editor.advance(Some(range.end).filter(|&end| end < u64::MAX), Action::Cut)
            })?;
            editor.finish()
        })
    }

    fn check_annotation(&self, task: &Task<'_>, _: &str) -> Result<(), Refusal> {
        Err(Refusal::NoRecords(task.original.path.clone()))
    }

    fn shape(&self) -> Shape {
        if self.has_index { Shape::IdsWithIndex } else { Shape::Ids }
    }

    fn new_index(&self, task: &Task<'_>) -> Result<Option<Vec<u8>>, Fault> {
        if !self.has_index {
            return Ok(None);
        }
        let budget = task.setting.budget;
        let (mut removed, mut reservation) = (Vec::new(), budget.record(megatron::INDEX, 0));
        for_each_removed(task, &self.file, |range, is_dropped| {
            removed.push((range, is_dropped));
            Ok(reservation.resize(2 * size_of_val(&removed[..]))?)
        })?;
        let file = File::open(index_of(&task.original.path).ok_or_else(changed)?)?;
        let old = read_whole(&[], file, megatron::INDEX, budget)?;
        let _reservation = budget.reserve(megatron::INDEX, 3 * old.len())?;
        megatron::index_without(&old, &removed).ok_or_else(changed).map(Some)
    }
}

/// Visits each range of bytes that is removed, with whether it is a whole document that is left out.
fn for_each_removed(
    task: &Task<'_>,
    file: &TokenFile,
    mut visit: impl FnMut(Range<u64>, bool) -> Result<(), Fault>,
) -> Result<(), Fault> {
    for cuts in task.cuts.affected(task.documents()) {
        let cuts = cuts?;
        let (start, end) = task.extent(cuts.document)?;
        let offset_of =
            |position: usize| start + file.width() * (position - cuts.range.start) as u64;
        if cuts.is_dropped {
            // The separator is removed too. Without a header, the last document runs to the end.
            visit(start..end.or(file.end()).unwrap_or(u64::MAX), true)?;
        } else {
            for span in cuts.spans.clone() {
                let span = span?;
                visit(offset_of(span.start)..offset_of(span.end), false)?;
            }
        }
    }
    Ok(())
}
