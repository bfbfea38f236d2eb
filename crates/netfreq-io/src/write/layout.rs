//! What stands between and around the cells of a line.

use super::buffer::Buffer;
use super::format::Format;
use crate::escape::{Style, is_plain};

/// What stands before a cell.
#[derive(Clone, Debug)]
pub(super) enum Prefix {
    Short([u8; 16], usize),
    Long(Vec<u8>),
}

impl Prefix {
    fn new(text: &str) -> Self {
        let mut block = [0; 16];
        let Some(start) = block.get_mut(..text.len()) else { return Self::Long(text.into()) };
        start.copy_from_slice(text.as_bytes());
        Self::Short(block, text.len())
    }

    #[inline(always)]
    pub(super) fn push_to(&self, out: &mut Buffer) {
        match self {
            Self::Short(block, len) => out.push_block(block, *len),
            Self::Long(text) => out.push_slice(text),
        }
    }
}

/// The lines of a table or a Parquet file are made like TSV, and converted when they are written.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub(super) format: Format,
    pub(super) style: Style,
    pub(super) names: Vec<String>,
    pub(super) prefixes: Vec<Prefix>,
    pub(super) line_end: Prefix,
}

impl Layout {
    pub(super) fn new(format: Format, names: &[&str]) -> Self {
        let (style, separator) = match format {
            Format::Tsv | Format::Bed | Format::Bedgraph | Format::Parquet => (Style::Tsv, "\t"),
            Format::Table => (Style::Terminal, "\t"),
            Format::Csv => (Style::Csv, ","),
            Format::Jsonl => (Style::Json, ","),
        };
        let prefix = |(index, name): (usize, &&str)| match (format, index) {
            (Format::Jsonl, 0) => Prefix::new(&format!("{{\"{name}\":")),
            (Format::Jsonl, _) => Prefix::new(&format!(",\"{name}\":")),
            (_, 0) => Prefix::new(""),
            _ => Prefix::new(separator),
        };
        Self {
            format,
            style,
            names: names.iter().map(|&name| name.to_owned()).collect(),
            prefixes: names.iter().enumerate().map(prefix).collect(),
            line_end: Prefix::new(if format == Format::Jsonl { "}\n" } else { "\n" }),
        }
    }

    pub(super) fn header(&self) -> Option<String> {
        match self.format {
            Format::Tsv | Format::Table => Some(self.names.join("\t") + "\n"),
            Format::Csv => Some(self.names.join(",") + "\n"),
            Format::Jsonl | Format::Bed | Format::Bedgraph | Format::Parquet => None,
        }
    }

    pub(super) fn push_real(&self, number: f64, out: &mut Buffer) {
        let text = match self.format {
            Format::Parquet => number.to_string(),
            Format::Table => format!("{number:.2}"),
            _ => format!("{number:.6}"),
        };
        let is_zero = text.bytes().all(|byte| b"-0.".contains(&byte));
        out.push_slice(if is_zero { text.trim_start_matches('-') } else { &text }.as_bytes());
    }

    /// A sign alone is no formula, so it needs no guard in CSV.
    pub(super) fn push_strand(&self, strand: &str, out: &mut Buffer) {
        let quote = if self.style == Style::Json { "\"" } else { "" };
        [quote, strand, quote].iter().for_each(|part| out.push_slice(part.as_bytes()));
    }

    /// Appends a whole cell of UTF-8 text, or with `is_bytes` of any bytes.
    #[inline]
    pub(super) fn push_cell(&self, text: &[u8], is_bytes: bool, out: &mut Buffer) {
        let quoted = match self.style {
            Style::Json => true,
            // A line with one empty cell would be a blank line, which readers skip.
            Style::Csv => {
                text.iter().any(|&byte| needs_quotes(byte, is_bytes))
                    || (text.is_empty() && self.prefixes.len() == 1)
            }
            Style::Tsv | Style::Terminal => false,
        };
        out.push_block(b"\"", quoted.into());
        if self.style == Style::Csv && looks_like_formula(text, is_bytes) == Some(true) {
            out.push(b'\'');
        }
        match is_bytes {
            _ if is_plain(text) => out.push_slice(text),
            true => self.style.escape_bytes(text, out),
            false => self.style.escape_text(text, out),
        }
        out.push_block(b"\"", quoted.into());
    }
}

/// Whether a CSV cell with this byte in it must be quoted. Some spreadsheets split at semicolons
/// and tabs too, which would let a formula begin in the middle of a cell.
#[inline]
pub(super) fn needs_quotes(byte: u8, is_bytes: bool) -> bool {
    matches!(byte, b',' | b'"' | b';') || (!is_bytes && matches!(byte, b'\n' | b'\r' | b'\t'))
}

/// Whether a spreadsheet could take a cell that begins with `text` for a formula. `None` if that
/// depends on what follows: some ignore leading spaces.
pub(super) fn looks_like_formula(text: &[u8], is_bytes: bool) -> Option<bool> {
    let start = text.iter().position(|&byte| byte != b' ' && (is_bytes || byte != b'\n'))?;
    let full_width = ["＝", "＋", "－", "＠"];
    Some(match text[start] {
        b'=' | b'+' | b'-' | b'@' => true,
        _ if is_bytes => false,
        b'\t' | b'\r' => true,
        _ => full_width.iter().any(|sign| text[start..].starts_with(sign.as_bytes())),
    })
}
