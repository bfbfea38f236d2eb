//! The output formats.

use netfreq_files::named_enum;

use crate::escape::Style;

named_enum! {
    /// How results are written.
    Format, "format", KNOWN {
        /// Tab-separated values with backslash escapes, after a header line.
        Tsv = "tsv",
        /// One JSON object a line.
        Jsonl = "jsonl",
        /// Comma-separated values for spreadsheets, after a header line.
        Csv = "csv",
        /// Like `Tsv` without a header, for the columns of [`Column::OCCURRENCE`](crate::Column::OCCURRENCE).
        Bed = "bed",
        /// Aligned columns for people, with long strings shortened.
        Table = "table",
        /// Typed columns in a Parquet file. Without the Cargo feature `parquet`, writing fails.
        Parquet = "parquet",
        /// Like `Bed`, with a number in the fourth column.
        Bedgraph = "bedgraph",
    }
}

impl Format {
    /// The formats that are lines of text, and that every build writes.
    pub const ALL: &[Self] = &[Self::Tsv, Self::Jsonl, Self::Csv, Self::Bed, Self::Table];

    /// How cells are separated and escaped. `None` for a format that is not lines of text.
    pub(crate) fn style(self) -> Option<Style> {
        match self {
            Self::Tsv | Self::Bed | Self::Bedgraph => Some(Style::Tsv),
            Self::Table => Some(Style::Terminal),
            Self::Csv => Some(Style::Csv),
            Self::Jsonl => Some(Style::Json),
            Self::Parquet => None,
        }
    }

    pub(crate) fn has_header(self) -> bool {
        matches!(self, Self::Tsv | Self::Csv | Self::Table)
    }
}
