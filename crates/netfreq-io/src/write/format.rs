//! The formats of results.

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
        /// As `Tsv` without a header: for the columns of [`Column::OCCURRENCE`](crate::Column::OCCURRENCE).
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
