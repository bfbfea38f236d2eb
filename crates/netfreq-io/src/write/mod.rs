//! From rows to bytes.

mod answers;
mod buffer;
mod layout;
mod rows;
mod short_rows;
mod strings;
mod table;
mod writer;

pub use answers::{AnswerFormatter, FormattedAnswers};
pub use rows::{FormattedRows, RowFormatter};
pub use writer::Writer;

use crate::named::named_enum;

named_enum! {
    /// How results are written.
    Format, "format" {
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
    }
}

named_enum! {
    /// One thing that can be written about a row.
    Column, "column" {
        /// The string.
        String = "string",
        /// Its net frequency.
        Nf = "nf",
        /// Its number of occurrences, net or not.
        Freq = "freq",
        /// Its length in symbols.
        Len = "len",
        /// The name of the document that has the (first) net occurrence.
        Doc = "doc",
        /// Where in the document that starts, counted from 0.
        Start = "start",
        /// Where in the document that ends: the first position after it.
        End = "end",
    }
}

impl Column {
    /// The usual columns of a string with positive net frequency.
    pub const ROW: &[Self] = &[Self::String, Self::Nf, Self::Freq, Self::Len];

    /// The usual columns of a net occurrence.
    pub const OCCURRENCE: &[Self] = &[Self::Doc, Self::Start, Self::End, Self::String];

    /// The columns of the answer to a query.
    pub const ANSWER: &[Self] = &[Self::String, Self::Nf];
}
