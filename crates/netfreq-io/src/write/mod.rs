//! From rows to bytes.

mod answers;
mod buffer;
mod column;
mod extract;
mod format;
mod layout;
#[cfg(feature = "parquet")]
mod parquet;
mod rows;
mod short_rows;
mod strings;
mod table;
mod writer;

pub use answers::{AnswerFormatter, FormattedAnswers};
pub use column::Column;
pub use extract::{Address, Extract};
pub use format::Format;
pub use rows::{FormattedRows, RowFormatter};
pub use writer::Writer;
