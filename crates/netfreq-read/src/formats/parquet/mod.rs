//! Reads the chosen columns of a Parquet file, a row group at a time.

mod decompress;
mod delta;
mod file;
mod pages;
mod rows;
mod schema;

use std::fs::File;
use std::sync::Arc;

pub use file::{Entries, ParquetFile, VisitEntries, guarded};
pub use rows::widened;

use super::cells::{Cell, Cells};
use crate::fault::Fault;
use crate::feed::Feed;
use crate::stream::{Seekable, Source};

pub(crate) fn read(
    source: Source<'_>,
    stored: Option<&File>,
    is_member: bool,
    feed: &mut Feed<'_>,
) -> Result<(), Fault> {
    let context = feed.context;
    let stored = Seekable::new(stored, source, context.budget)?;
    let file = ParquetFile::open(stored, context.budget, |name, bytes| feed.reserve(name, bytes))?;
    let chosen = file.chosen_columns(is_member, context.options)?;
    let (mut cells, mut row) = (Cells::default(), 0);
    for group in 0..file.metadata.num_row_groups() {
        let open = |&column: &usize| rows::open(&file, group, column, **context);
        let mut fields = chosen.fields.iter().map(open).collect::<Result<Vec<_>, _>>()?;
        let mut ids = chosen.id.as_ref().map(open).transpose()?;
        for _ in 0..file.metadata.row_group(group).num_rows() {
            row += 1;
            let id = ids.as_mut().map_or(Ok(None), |ids| ids.next_name())?.map(Arc::new);
            for (column, field) in fields.iter_mut().zip(0..) {
                column.next_cells(
                    Cell { row, id: id.clone(), field, ..Cell::default() },
                    &mut cells,
                    feed,
                )?;
            }
        }
        fields.iter_mut().chain(&mut ids).try_for_each(|column| column.finish())?;
    }
    cells.send(feed)
}
