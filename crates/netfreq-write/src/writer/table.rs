//! Aligns tab-separated lines for people.

use std::io::{self, Write};

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::column::{Column, Field};
use crate::strings::MAX_SYMBOLS;

/// A cell is shortened to this many terminal columns.
const MAX_WIDTH: usize = 60;

/// This many lines are aligned together. Columns never get narrower from one page to the next.
const PAGE: usize = 4096;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Number,
    Text,
    /// The text before an occurrence, which must stay next to it.
    LeftContext,
    RightContext,
}

impl Kind {
    fn of(field: &Field) -> Self {
        match field.name.parse() {
            Ok(Column::Left) => Self::LeftContext,
            Ok(Column::Right) => Self::RightContext,
            _ if field.is_number() => Self::Number,
            _ => Self::Text,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Table {
    kinds: Vec<Kind>,
    widths: Vec<usize>,
    page: Vec<Vec<String>>,
    line_width: usize,
}

impl Table {
    pub(crate) fn new(fields: &[Field], line_width: usize) -> Self {
        let kinds = fields.iter().map(Kind::of).collect();
        Self { widths: vec![0; fields.len()], kinds, page: Vec::new(), line_width }
    }

    /// Takes whole lines, whose cells are escaped for a terminal.
    pub(crate) fn push(&mut self, lines: &[u8], out: &mut dyn Write) -> io::Result<()> {
        for line in String::from_utf8_lossy(lines).lines() {
            let cells: Vec<String> = line
                .split('\t')
                .zip(&self.kinds)
                .map(|(cell, &kind)| display(cell, kind))
                .collect();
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
        for (width, &kind) in self.widths.iter_mut().zip(&self.kinds) {
            *width = (*width).max(if kind == Kind::Number { 4 } else { 24 });
        }
    }

    pub(crate) fn flush(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let (mut text, widths) = (String::new(), self.fitting_widths());
        for cells in self.page.drain(..) {
            for ((cell, &width), &kind) in cells.into_iter().zip(&widths).zip(&self.kinds) {
                let cell = if cell.width() > width { shorten(&cell, width, kind) } else { cell };
                let padding = " ".repeat(width.saturating_sub(cell.width()));
                let is_flush_left = matches!(kind, Kind::Text | Kind::RightContext);
                let [left, right] =
                    if is_flush_left { [&cell, &padding] } else { [&padding, &cell] };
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
            let columns = widths.iter_mut().zip(&self.kinds);
            let texts = columns.filter(|(width, kind)| **kind != Kind::Number && **width > 6);
            let Some((widest, _)) = texts.max_by_key(|(width, _)| **width) else { break };
            *widest -= 1;
        }
        widths
    }
}

/// The cell, shortened, and with the whitespace at its ends made visible unless it is context.
fn display(cell: &str, kind: Kind) -> String {
    if matches!(kind, Kind::LeftContext | Kind::RightContext) {
        return cell.to_owned();
    }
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
    if is_long { shorten(&shown, MAX_WIDTH, kind) } else { shown }
}

fn shorten(cell: &str, max_width: usize, kind: Kind) -> String {
    let mut width = 0;
    let fits = |c: &char| {
        width += c.width().unwrap_or(0);
        width < max_width
    };
    if kind == Kind::LeftContext {
        let kept = Vec::from_iter(cell.chars().rev().take_while(fits).chain(['…']));
        return kept.into_iter().rev().collect();
    }
    cell.chars().take(MAX_SYMBOLS).take_while(fits).chain(['…']).collect()
}
