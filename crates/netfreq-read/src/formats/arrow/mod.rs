//! Reads one column of an Arrow IPC stream or file, a record batch at a time.
//!
//! The readers of `arrow-ipc` allocate whatever a header asks for, and need C for zstd. So `batches`
//! reads the messages within the memory budget, `message` decompresses them, and only the decoding
//! of a batch is left to that crate.

mod batches;
mod column;
mod message;

use std::fs::File;

pub use batches::Batches;
pub use column::{Column, Value, elements_of, text_at};
pub use message::{BATCH, guarded, with_buffers};

use super::cells::{Cell, Cells};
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
    let column = Column::of_field(&batches.schema, is_member, context.options)?;
    let (mut cells, mut rows) = (Cells::default(), 0);
    while let Some(batch) = batches.next_batch(Some(column.route[0]))? {
        for row in 0..batch.num_rows() {
            context.monitor.check_cancelled()?;
            rows += 1;
            let mut element = 0;
            column.visit(batch.column(0), row, &mut |place, value| {
                element += 1;
                let (is_null, element) =
                    (matches!(value, Value::Null), (place.len() > 1).then_some(element));
                cells.begin(Cell { row: rows, element, is_null }, feed)?;
                match value {
                    Value::Text { text, .. } => cells.push(text, feed),
                    Value::Ids(ids) => {
                        ids.iter().try_for_each(|id| cells.push(&id.to_le_bytes(), feed))
                    }
                    Value::Null | Value::EmptyList => Ok(()),
                }
            })?;
        }
    }
    cells.send(feed)
}
