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
) -> Result<Removed, Fault> {
    let mut removed = Vec::new();
    for cuts in task.cuts.affected(task.documents.clone()) {
        let (start, end) = task.extent(cuts.document);
        let offset_of =
            |position: usize| start + file.width() * (position - cuts.range.start) as u64;
        if cuts.is_dropped {
            // It takes its separator along. Only a header tells whether the last one has any.
            removed.push((start..end.or(file.end()).unwrap_or(u64::MAX), true));
        } else {
            let spans = cuts.spans.iter().map(|span| offset_of(span.start)..offset_of(span.end));
            removed.extend(spans.map(|range| (range, false)));
        }
    }
    let ids = removed.iter().map(|(range, _)| range.end - range.start).sum::<u64>() / file.width();
    out.write_all(&file.header_without(source.head()?.0, ids).ok_or_else(changed)?)?;
    source.consume(file.header_len);
    let mut editor = Editor::new(source, None, out, hold);
    for (range, _) in &removed {
        editor.pass(Some(range.start), Action::Keep)?;
        editor.pass(Some(range.end).filter(|&end| end < u64::MAX), Action::Cut)?;
    }
    editor.finish().map(|()| removed)
}
