//! Finds the separator and the header row of a table. Title rows may come before the header.

use std::collections::HashSet;

use netfreq_options::lines::{line_end, whole_lines};
use netfreq_options::message::list_names;

use super::row::{Dialect, Lines, Row};

const SEPARATORS: &[u8] = b"\t;,|";

/// How many rows are examined to find the header and to decide whether a text is a table.
const FIRST_ROWS: usize = 30;

#[derive(Clone, Debug)]
pub struct Header {
    pub(super) separator: u8,
    pub names: Vec<String>,
    /// Where the row after it starts.
    pub end: usize,
    pub(super) begins_quoted: bool,
    /// How many columns at the start are missing from the stored row.
    pub(super) unnamed: usize,
    /// Whether rows follow it, and all that were examined have as many cells as it has.
    pub(crate) is_regular: bool,
}

/// Parses the first non-empty rows once for each possible separator.
fn candidate_rows(head: &[u8], is_whole: bool, only_tabs: bool) -> Vec<Vec<Header>> {
    let bytes = if is_whole { head } else { &head[..whole_lines(head)] };
    let lines = Lines { bytes, is_last: true };
    let usual = if only_tabs { &SEPARATORS[..1] } else { SEPARATORS };
    let (separators, start) = excel_hint(head).unwrap_or((usual, 0));
    let rows_with = |&separator: &u8| {
        let (mut rows, mut end, mut scratch) = (Vec::new(), start, Vec::new());
        while rows.len() < FIRST_ROWS && end < bytes.len() {
            let (mut names, begins_quoted) = (Vec::new(), head[end] == b'"');
            let row = Dialect { separator, columns: 0 }.row(lines, end, |cell| {
                names.push(String::from_utf8_lossy(cell.text(bytes, &mut scratch)).into_owned());
            });
            end = match row {
                Row::Complete(next) | Row::Unclosed(next) => next,
                Row::Unfinished => break,
            };
            if row == Row::Complete(end) && names.iter().any(|name| !name.trim().is_empty()) {
                rows.push(Header {
                    separator,
                    names,
                    end,
                    begins_quoted,
                    unnamed: 0,
                    is_regular: false,
                });
            }
        }
        rows
    };
    separators.iter().map(rows_with).collect()
}

/// The separator that a first line such as `sep=;` names, and where the next line starts.
fn excel_hint(head: &[u8]) -> Option<(&[u8], usize)> {
    let (end, next) = line_end(head, 0)?;
    let ([b'"', line @ .., b'"'] | line) = &head[..end];
    let (key, separator) = line.split_at_checked(4)?;
    (key.eq_ignore_ascii_case(b"sep=") && separator.len() == 1).then_some((separator, next))
}

impl Header {
    /// Finds a row that has the column `field` and only titles above it, with the best separator.
    pub(crate) fn with_column(
        field: &str,
        head: &[u8],
        is_whole: bool,
        only_tabs: bool,
    ) -> Option<Self> {
        let has_column = |header: &Self| header.column_of(field).is_some();
        let best_with_column = |rows: Vec<Self>| {
            let matching = (0..rows.len()).filter(|&index| has_column(&rows[index]));
            // A title may be the same word as the field, so prefer a row with several names.
            matching.filter_map(|index| Self::at(index, &rows)).min_by_key(|row| row.filled() == 1)
        };
        let found =
            candidate_rows(head, is_whole, only_tabs).into_iter().filter_map(best_with_column);
        found.min_by_key(|header| (header.names.len() == 1, header.end, !header.names.len()))
    }

    /// Takes `rows[index]` as the header, unless the rows around it show that it is data.
    fn at(index: usize, rows: &[Self]) -> Option<Self> {
        let (above, below) = (&rows[..index], &rows[index + 1..]);
        let mut header = rows[index].clone();
        header.unnamed = header.unnamed_columns(below);
        header.names.splice(..0, vec![String::new(); header.unnamed]);
        let columns = header.names.len();
        let fitting = below.iter().filter(|row| row.names.len() == columns).count();
        header.is_regular = fitting > 0 && fitting == below.len();
        // A spreadsheet pads a title, or the names of groups of columns, with empty cells.
        let is_title = |row: &Self| {
            let is_padded = row.names.len() == columns && row.filled() < header.filled();
            let is_sparse = row.filled() == 1 || is_padded;
            let is_apart = is_sparse || row.names.len().abs_diff(columns) > 1;
            is_apart && !row.names[0].trim().is_empty() || row.names_groups_of(&header)
        };
        let has_body = fitting > 0 && 4 * fitting >= 3 * below.len() && (columns > 1 || index < 3);
        (index == 0 || (has_body && above.iter().all(is_title))).then_some(header)
    }

    /// R writes the names of rows, and pandas may write its index, in columns that the header lacks.
    fn unnamed_columns(&self, body: &[Self]) -> usize {
        let extra = body.first().map_or(0, |row| row.names.len().saturating_sub(self.names.len()));
        if extra == 0 || body.iter().any(|row| row.names.len() != self.names.len() + extra) {
            return 0;
        }
        let is_of_r = extra == 1 && self.begins_quoted && body.iter().all(|row| row.begins_quoted);
        // Rows may also be too long for a separator at their end, or for a comma in their text.
        let last_cells = || body.iter().flat_map(|row| row.names.last());
        let has_text = last_cells().any(|cell| !cell.is_empty())
            && !last_cells().all(|cell| cell.starts_with(' '));
        let keys = HashSet::<_>::from_iter(body.iter().map(|row| &row.names[..extra]));
        let is_counted =
            body.iter().zip(0..).all(|(row, number)| row.names[0].parse() == Ok(number));
        let is_index =
            keys.len() == body.len() && body.len() > 1 && (self.names.len() > 1 || is_counted);
        if is_of_r || has_text && is_index { extra } else { 0 }
    }

    /// Whether it gives the columns of the `next` row names in groups, with empty or equal cells.
    fn names_groups_of(&self, next: &Self) -> bool {
        let distinct = |row: &Self| {
            HashSet::<_>::from_iter(row.names.iter().filter(|name| !name.trim().is_empty())).len()
        };
        let is_shared = |pair: &[String]| pair[1].trim().is_empty() || pair[0] == pair[1];
        self.names.len() == next.names.len()
            && self.names.windows(2).any(is_shared)
            && distinct(self) < distinct(next)
            && next.has_only_names()
    }

    fn has_only_names(&self) -> bool {
        let is_name = |name: &String| {
            name.len() <= 40
                && !name.starts_with(' ')
                && name.split(' ').count() <= 4
                && name.contains(char::is_alphabetic)
        };
        // pandas leaves the name of its index empty.
        self.names.iter().skip(self.names[0].is_empty().into()).all(is_name)
    }

    /// The row that is most likely the header, and whether the text is clearly a table.
    pub(crate) fn most_likely(
        head: &[u8],
        is_whole: bool,
        only_tabs: bool,
    ) -> Option<(Self, bool)> {
        let judge = |rows: Vec<Self>| {
            let is_no_title = |row: &Self| row.filled() > 1 || row.names[0].is_empty();
            let first = rows.iter().take(5).position(is_no_title).unwrap_or(0);
            let is_group_row = |pair: &&[Self]| pair[0].names_groups_of(&pair[1]);
            let first =
                first + rows.get(first..)?.windows(2).take(2).take_while(is_group_row).count();
            let (header, body) = rows.get(first..)?.split_first()?;
            let is_table = header.has_only_names()
                && header.names.len() > 1
                && body.len() >= 2
                && body.iter().all(|row| row.names.len() == header.names.len());
            Some((header.clone(), is_table))
        };
        let judged = candidate_rows(head, is_whole, only_tabs).into_iter().filter_map(judge);
        judged.min_by_key(|(header, is_table)| {
            (!is_table, header.names.len() == 1, header.end, !header.names.len())
        })
    }

    pub(crate) fn listed_names(&self) -> String {
        list_names(self.names.iter().map(|name| name.trim()))
    }

    fn filled(&self) -> usize {
        self.names.iter().filter(|name| !name.trim().is_empty()).count()
    }

    pub(super) fn column_of(&self, field: &str) -> Option<usize> {
        let folded = field.trim().to_lowercase();
        let is_alike =
            |name: &String| name.len() <= field.len() + 64 && name.trim().to_lowercase() == folded;
        let exact = self.names.iter().position(|name| name == field);
        exact.or_else(|| self.names.iter().position(is_alike))
    }
}
