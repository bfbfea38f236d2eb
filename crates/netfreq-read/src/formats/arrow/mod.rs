//! Reads the chosen columns of an Arrow IPC stream or file, a record batch at a time.
//!
//! The readers of `arrow-ipc` allocate whatever a header asks for, and need C for zstd. So `batches`
//! reads the messages within the memory budget, `message` decompresses them, and only the decoding
//! of a batch is left to that crate.

mod batches;
mod column;
mod message;

use std::fs::File;
use std::sync::Arc;

pub use batches::Batches;
pub use column::{Column, Value, elements_of, text_at};
pub use message::{BATCH, guarded, with_buffers};

use super::cells::{Cell, Cells};
use super::columns::Chosen;
use crate::fault::Fault;
use crate::feed::Feed;
use crate::stream::Source;

pub(crate) fn read(
    source: Source<'_>,
    file: Option<&File>,
    is_member: bool,
    feed: &mut Feed<'_>,
) -> Result<(), Fault> {
    let context = feed.context;
    let mut batches = Batches::open(source, file, context.budget)?;
    let Chosen { fields, id: ids } = Column::chosen(&batches.schema, is_member, context.options)?;
    let mut tops = Vec::from_iter(fields.iter().chain(&ids).map(|column| column.route[0]));
    tops.sort_unstable();
    tops.dedup();
    let (mut cells, mut rows) = (Cells::default(), 0);
    while let Some(batch) = batches.next_batch(Some(&tops))? {
        let top_of =
            |column: &Column| batch.column(tops.partition_point(|&top| top < column.route[0]));
        for row in 0..batch.num_rows() {
            context.monitor.check_cancelled()?;
            rows += 1;
            let id = ids.as_ref().and_then(|ids| ids.name_at(top_of(ids), row)).map(Arc::new);
            for (column, field) in fields.iter().zip(0..) {
                let mut element = 0;
                column.visit(top_of(column), row, &mut |place, value| {
                    element += 1;
                    let (is_null, element) =
                        (matches!(value, Value::Null), (place.len() > 1).then_some(element));
                    cells
                        .begin(Cell { row: rows, id: id.clone(), field, element, is_null }, feed)?;
                    push(value, &mut cells, feed)
                })?;
            }
        }
    }
    cells.send(feed)
}

fn push(value: Value<'_>, cells: &mut Cells, feed: &mut Feed<'_>) -> Result<(), Fault> {
    match value {
        Value::Text { text, .. } => cells.push(text, feed),
        Value::Ids(ids) => ids.iter().try_for_each(|id| cells.push(&id.to_le_bytes(), feed)),
        Value::Null | Value::EmptyList => Ok(()),
    }
}
