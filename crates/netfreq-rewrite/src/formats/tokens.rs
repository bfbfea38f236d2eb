//! Cuts binary files of token ids, and updates their header or their index.

use std::io::{BufRead, Write};
use std::ops::Range;
use std::path::Path;

use netfreq_files::TokenIndex;
use netfreq_read::detect;
use netfreq_read::fault::Fault;
use netfreq_read::formats::megatron;
use netfreq_read::formats::token_array::INDEX;
use netfreq_read::formats::tokens::TokenFile;
use netfreq_read::inputs::token_files::describe;
use netfreq_read::stream::whole::read_whole;

use super::datatrove;
use crate::editor::{Action, Editor};
use crate::original::changed;
use crate::rewriter::{Rewriter, Shape};
use crate::sidecars::Sidecars;
use crate::task::Task;

struct Tokens {
    file: TokenFile,
    index: Option<TokenIndex>,
}

/// Returns `None` for a two-dimensional array, because cutting would make its rows differ in length.
pub(super) fn rewriter(head: &[u8], task: &Task<'_>) -> Result<Option<Box<dyn Rewriter>>, Fault> {
    let described = describe(&task.original.path, task.setting)?;
    let (index, array) = described.map(|described| (described.kind, described.array)).unzip();
    if index.is_none()
        && let Some(problem) = detect::text_for_ids(head)
    {
        return Err(Fault::Misfit(problem));
    }
    let file = TokenFile::new(head, array, task.setting.options.chosen_unit())?;
    Ok(if file.is_rectangle() { None } else { Some(Box::new(Tokens { file, index })) })
}

impl Rewriter for Tokens {
    fn write(&self, task: &Task<'_>, out: &mut (dyn Write + Send)) -> Result<(), Fault> {
        for cuts in task.cuts.affected(task.documents()) {
            task.cuts.tally.add(cuts?.tally());
        }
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

    fn shape(&self) -> Shape {
        self.index.map_or(Shape::Ids, Shape::IdsWithIndex)
    }

    fn write_sidecars(
        &self,
        task: &Task<'_>,
        output: &Path,
        sidecars: &mut Sidecars<'_>,
    ) -> Result<(), Fault> {
        let (Some(kind), budget) = (self.index, task.setting.budget) else { return Ok(()) };
        let (mut removed, mut reservation) = (Vec::new(), budget.record(INDEX, 0));
        for_each_removed(task, &self.file, |range, is_dropped| {
            removed.push((range, is_dropped));
            Ok(reservation.resize(2 * size_of_val(&removed[..]))?)
        })?;
        if kind == TokenIndex::Datatrove {
            return datatrove::write_sidecars(task, &self.file, &removed, output, sidecars);
        }
        let old = read_whole(
            &[],
            netfreq_files::open_regular(kind.beside(&task.original.path))?,
            INDEX,
            budget,
        )?;
        let _reservation = budget.reserve(INDEX, 3 * old.len())?;
        let new = megatron::index_without(&old, &removed).ok_or_else(changed)?;
        sidecars.add(&kind.beside(output), |out| Ok(out.write_all(&new)?))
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
