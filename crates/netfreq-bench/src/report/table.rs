//! A table of results.

use serde::Serialize;

use crate::text::grouped;

#[derive(Debug, Serialize)]
pub struct Table {
    /// Part of its file name.
    pub id: String,
    pub title: String,
    pub columns: Vec<Column>,
    pub rows: Vec<Vec<Cell>>,
    pub notes: Vec<String>,
    /// Whether it holds details, such as the points of a plot, which the terminal leaves out and the page folds.
    #[serde(skip)]
    pub is_plotted: bool,
}

#[derive(Debug, Serialize)]
pub struct Column {
    pub name: String,
    /// Whether its figures are the paper's, and not measured in this run.
    pub published: bool,
}

impl Table {
    pub fn new(id: &str, title: impl Into<String>) -> Self {
        let (columns, rows, notes) = Default::default();
        Self { id: id.to_owned(), title: title.into(), columns, rows, notes, is_plotted: false }
    }

    pub fn columns(mut self, names: &[&str]) -> Self {
        let column = |name: &&str| Column { name: (*name).to_owned(), published: false };
        self.columns.extend(names.iter().map(column));
        self
    }

    /// Adds columns for the paper's figures. Their names say so, in every form of the table.
    pub fn published(mut self, names: impl IntoIterator<Item = String>) -> Self {
        let column = |name| Column { name: format!("published {name}"), published: true };
        self.columns.extend(names.into_iter().map(column));
        self
    }

    /// Adds a row, with empty cells after the given ones.
    pub fn row(&mut self, cells: impl IntoIterator<Item = Cell>) {
        let mut cells: Vec<_> = cells.into_iter().collect();
        assert!(cells.len() <= self.columns.len(), "a row of {} is too long", self.id);
        cells.resize(self.columns.len(), Cell::Empty);
        self.rows.push(cells);
    }

    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    /// Whether a column holds numbers, and so is set flush right.
    pub fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().any(|row| matches!(row[column], Cell::Number { .. }))
    }
}

/// People see `shown`; JSON and CSV get the unrounded value.
#[derive(Clone, Debug)]
pub enum Cell {
    Empty,
    Text(String),
    Number { value: f64, shown: String },
}

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    pub fn count(count: impl TryInto<u64>) -> Self {
        let Ok(count) = count.try_into() else { return Self::Empty };
        Self::Number { value: count as f64, shown: grouped(count) }
    }

    /// A measured value, to three significant digits.
    pub fn measured(value: f64) -> Self {
        if !value.is_finite() {
            return Self::Empty;
        }
        let magnitude = if value == 0.0 { 2.0 } else { value.abs().log10().floor() };
        let decimals = (2.0 - magnitude).clamp(0.0, 6.0) as usize;
        Self::Number { value, shown: format!("{value:.decimals$}") }
    }

    /// A value with just the digits that it was given with.
    pub fn exact(value: f64) -> Self {
        Self::Number { value, shown: value.to_string() }
    }

    pub fn shown(&self) -> &str {
        match self {
            Self::Empty => "",
            Self::Text(shown) | Self::Number { shown, .. } => shown,
        }
    }
}

impl Serialize for Cell {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Empty => serializer.serialize_none(),
            Self::Text(text) => serializer.serialize_str(text),
            Self::Number { value, .. } if value.fract() == 0.0 => {
                serializer.serialize_i64(*value as i64)
            }
            Self::Number { value, .. } => serializer.serialize_f64(*value),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_shown_for_people() {
        let shown = [0.0, 0.012_345, 1.5, 1234.56, f64::NAN].map(Cell::measured);
        assert_eq!(shown.each_ref().map(Cell::shown), ["0", "0.0123", "1.50", "1235", ""]);
    }
}
