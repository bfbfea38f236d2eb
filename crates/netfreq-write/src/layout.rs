//! The separators, quotes and line ends of the text formats.

use netfreq_core::Unit;

use crate::buffer::Buffer;
use crate::column::Field;
use crate::escape::{Style, is_plain};
use crate::format::Format;

/// The text before a cell, or at the end of a line. A short one is copied as a whole block.
#[derive(Clone, Debug)]
pub(crate) enum Prefix {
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
    pub(crate) fn push_to(&self, out: &mut Buffer) {
        match self {
            Self::Short(block, len) => out.push_block(block, *len),
            Self::Long(text) => out.push_slice(text),
        }
    }
}

/// The fixed parts of each line, and how the cells between them are written.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) style: Style,
    pub(crate) prefixes: Vec<Prefix>,
    pub(crate) line_end: Prefix,
    pub(crate) header: String,
    /// Whether real numbers keep their trailing zeros.
    has_fixed_decimals: bool,
}

impl Layout {
    /// `None` for a format that is not lines of text.
    pub(crate) fn new(format: Format, fields: &[Field]) -> Option<Self> {
        let style = format.style()?;
        // The cells of a table are separated by tabs until the writer aligns them.
        let separator = if matches!(style, Style::Csv | Style::Json) { "," } else { "\t" };
        let names = Vec::from_iter(fields.iter().map(|field| &*field.name));
        let prefix = |(index, name): (usize, &&str)| match (style, index) {
            (Style::Json, 0) => Prefix::new(&format!("{{\"{name}\":")),
            (Style::Json, _) => Prefix::new(&format!(",\"{name}\":")),
            (_, 0) => Prefix::new(""),
            _ => Prefix::new(separator),
        };
        Some(Self {
            style,
            has_fixed_decimals: format != Format::Bedgraph,
            prefixes: names.iter().enumerate().map(prefix).collect(),
            line_end: Prefix::new(if style == Style::Json { "}\n" } else { "\n" }),
            header: names.join(separator) + "\n",
        })
    }

    pub(crate) fn push_real(&self, number: f64, out: &mut Buffer) {
        let decimals = if self.style == Style::Terminal { 2 } else { 6 };
        let text = format!("{number:.decimals$}");
        let text = if self.has_fixed_decimals {
            &text
        } else {
            text.trim_end_matches('0').trim_end_matches('.')
        };
        let is_zero = text.bytes().all(|byte| b"-0.".contains(&byte));
        out.push_slice(if is_zero { text.trim_start_matches('-') } else { text }.as_bytes());
    }

    /// Spreadsheets do not take a lone `+` or `-` for a formula, so CSV needs no apostrophe here.
    pub(crate) fn push_strand(&self, strand: &str, out: &mut Buffer) {
        let quote = if self.style == Style::Json { "\"" } else { "" };
        [quote, strand, quote].iter().for_each(|part| out.push_slice(part.as_bytes()));
    }

    /// Appends a query as it was asked. JSON has token ids as an array.
    #[inline]
    pub(crate) fn push_query(&self, query: &[u8], unit: Unit, out: &mut Buffer) {
        if !(unit.is_token() && self.style == Style::Json) {
            return self.push_cell(query, unit == Unit::Byte, out);
        }
        out.push(b'[');
        for (index, token) in String::from_utf8_lossy(query).split_whitespace().enumerate() {
            out.push_block(b",", (index > 0).into());
            match token.parse() {
                Ok(id) => out.push_number(id),
                Err(_) => out.push_slice(b"null"),
            }
        }
        out.push(b']');
    }

    /// Appends a whole cell of UTF-8 text, or with `is_bytes` of any bytes.
    #[inline]
    pub(crate) fn push_cell(&self, text: &[u8], is_bytes: bool, out: &mut Buffer) {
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
        if is_plain(text) {
            out.push_slice(text);
        } else {
            self.style.escape(text, is_bytes, out);
        }
        out.push_block(b"\"", quoted.into());
    }
}

/// Whether a CSV cell with this byte in it must be quoted. Some spreadsheets split at semicolons
/// and tabs too, which would let a formula begin in the middle of a cell.
#[inline]
pub(crate) fn needs_quotes(byte: u8, is_bytes: bool) -> bool {
    matches!(byte, b',' | b'"' | b';') || (!is_bytes && matches!(byte, b'\n' | b'\r' | b'\t'))
}

/// Whether a spreadsheet could take a cell that begins with `text` for a formula. `None` if that
/// depends on what follows: some ignore leading spaces.
pub(crate) fn looks_like_formula(text: &[u8], is_bytes: bool) -> Option<bool> {
    let start = text.iter().position(|&byte| byte != b' ' && (is_bytes || byte != b'\n'))?;
    let full_width = ["＝", "＋", "－", "＠"];
    Some(match text[start] {
        b'=' | b'+' | b'-' | b'@' => true,
        _ if is_bytes => false,
        b'\t' | b'\r' => true,
        _ => full_width.iter().any(|sign| text[start..].starts_with(sign.as_bytes())),
    })
}
