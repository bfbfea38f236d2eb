//! From rows to bytes.

mod answers;
mod buffer;
mod column;
mod extract;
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
pub use rows::{FormattedRows, RowFormatter};
pub use writer::Writer;

use crate::named::named_enum;

named_enum! {
    /// How results are written.
    Format, "format", KNOWN {
        /// Tab-separated values with backslash escapes, after a header line.
        Tsv = "tsv",
        /// One JSON object a line.
        Jsonl = "jsonl",
        /// Comma-separated values for spreadsheets, after a header line.
        Csv = "csv",
        /// As `Tsv` without a header: for the columns of [`Column::OCCURRENCE`].
        Bed = "bed",
        /// Aligned columns for people, with long strings shortened.
        Table = "table",
        /// Typed columns in a Parquet file. Without the Cargo feature `parquet`, writing fails.
        Parquet = "parquet",
        /// As `Bed`, for a number in the fourth column.
        Bedgraph = "bedgraph",
    }
}

impl Format {
    /// The formats that are lines of text, and that every build writes.
    pub const ALL: &[Self] = &[Self::Tsv, Self::Jsonl, Self::Csv, Self::Bed, Self::Table];
}
