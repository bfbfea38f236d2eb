//! Aligns tab-separated lines for people.

use std::io::{self, Write};

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::strings::MAX_SYMBOLS;

/// A cell is shortened to this many terminal columns.
const MAX_WIDTH: usize = 60;

/// This many lines are aligned together. Columns never get narrower from one page to the next.
const PAGE: usize = 4096;

#[derive(Debug)]
pub(crate) struct Table {
    /// Which columns hold text. The others hold numbers, and are aligned to the right.
    is_text: Vec<bool>,
    widths: Vec<usize>,
    page: Vec<Vec<String>>,
    line_width: usize,
}

impl Table {
    pub(crate) fn new(is_text: Vec<bool>, line_width: usize) -> Self {
        Self { widths: vec![0; is_text.len()], is_text, page: Vec::new(), line_width }
    }

    /// Takes whole lines, whose cells are escaped for a terminal.
    pub(crate) fn push(&mut self, lines: &[u8], out: &mut dyn Write) -> io::Result<()> {
        for line in String::from_utf8_lossy(lines).lines() {
            let cells: Vec<String> = line.split('\t').map(display).collect();
            for (width, cell) in self.widths.iter_mut().zip(&cells) {
                *width = cell.width().max(*width);
            }
            self.page.push(cells);
            if self.page.len() == PAGE {
                self.flush(out)?;
            }
        }
        Ok(())
    }

    /// Makes the columns wide enough for most lines that are still to come.
    pub(crate) fn widen(&mut self) {
        for (width, &is_text) in self.widths.iter_mut().zip(&self.is_text) {
            *width = (*width).max(if is_text { 24 } else { 4 });
        }
    }

    pub(crate) fn flush(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let (mut text, widths) = (String::new(), self.fitting_widths());
        for cells in self.page.drain(..) {
            for ((cell, &width), &is_text) in cells.into_iter().zip(&widths).zip(&self.is_text) {
                let cell = if cell.width() > width { shorten(&cell, width) } else { cell };
                let padding = " ".repeat(width.saturating_sub(cell.width()));
                let [left, right] = if is_text { [&cell, &padding] } else { [&padding, &cell] };
                text.extend([left, right, "  "]);
            }
            text.truncate(text.trim_end_matches(' ').len());
            text.push('\n');
        }
        out.write_all(text.as_bytes())
    }

    /// The widths at which a line fits. The widest text column is narrowed first, down to 6.
    fn fitting_widths(&self) -> Vec<usize> {
        let mut widths = self.widths.clone();
        let needed = widths.iter().map(|width| width + 2).sum::<usize>().saturating_sub(2);
        for _ in self.line_width..needed {
            let columns = widths.iter_mut().zip(&self.is_text);
            let texts = columns.filter(|(width, is_text)| **is_text && **width > 6);
            let Some((widest, _)) = texts.max() else { break };
            *widest -= 1;
        }
        widths
    }
}

/// The cell, shortened, and with the whitespace at its ends made visible.
fn display(cell: &str) -> String {
    let start = cell.len() - cell.trim_start().len();
    let end = cell.trim_end().len();
    let mut shown = String::with_capacity(cell.len());
    for (at, c) in cell.char_indices() {
        match c {
            _ if (start..end).contains(&at) => shown.push(c),
            ' ' => shown.push('␣'),
            _ => shown.extend(c.escape_unicode()),
        }
    }
    let is_long = shown.width() > MAX_WIDTH || shown.chars().count() >= MAX_SYMBOLS;
    if is_long { shorten(&shown, MAX_WIDTH) } else { shown }
}

fn shorten(cell: &str, max_width: usize) -> String {
    let mut width = 0;
    let fits = |c: &char| {
        width += c.width().unwrap_or(0);
        width < max_width
    };
    cell.chars().take(MAX_SYMBOLS).take_while(fits).chain(['…']).collect()
}
