//! Cuts files of binary ids.

use std::io::{BufRead, Write};
use std::ops::Range;

use super::editor::{Action, Editor};
use super::original::changed;
use super::task::Task;
use crate::read::budget::Hold;
use crate::read::fault::Fault;
use crate::read::formats::tokens::TokenFile;
use crate::read::stream::Source;

/// Ranges of bytes, each with whether it is a document that is left out.
pub(super) type Removed = Vec<(Range<u64>, bool)>;

pub(super) fn cut(
    task: &Task<'_>,
    file: &TokenFile,
    (mut source, hold): (Source<'_>, Hold),
    out: &mut dyn Write,
) -> Result<(), Fault> {
    let mut bytes = 0;
    for_each_removed(task, file, |range, _| {
        bytes += range.end - range.start;
        Ok(())
    })?;
    out.write_all(
        &file.header_without(source.head()?.0, bytes / file.width()).ok_or_else(changed)?,
    )?;
    source.consume(file.header_len);
    let mut editor = Editor::new(source, None, out, hold);
    for_each_removed(task, file, |range, _| {
        editor.pass(Some(range.start), Action::Keep)?;
        editor.pass(Some(range.end).filter(|&end| end < u64::MAX), Action::Cut)
    })?;
    editor.finish()
}

pub(super) fn removed(
    task: &Task<'_>,
    file: &TokenFile,
    mut hold: Hold,
) -> Result<(Removed, Hold), Fault> {
    let mut removed = Removed::new();
    for_each_removed(task, file, |range, is_dropped| {
        removed.push((range, is_dropped));
        hold.resize(2 * size_of_val(&removed[..]))
    })?;
    Ok((removed, hold))
}

fn for_each_removed(
    task: &Task<'_>,
    file: &TokenFile,
    mut visit: impl FnMut(Range<u64>, bool) -> Result<(), Fault>,
) -> Result<(), Fault> {
    for cuts in task.cuts.affected(task.documents.clone()) {
        let cuts = cuts?;
        let (start, end) = task.extent(cuts.document)?;
        let offset_of =
            |position: usize| start + file.width() * (position - cuts.range.start) as u64;
        if cuts.is_dropped {
            // It takes its separator along. Only a header tells whether the last one has any.
            visit(start..end.or(file.end()).unwrap_or(u64::MAX), true)?;
        } else {
            cuts.spans
                .iter()
                .try_for_each(|span| visit(offset_of(span.start)..offset_of(span.end), false))?;
        }
    }
    Ok(())
}
