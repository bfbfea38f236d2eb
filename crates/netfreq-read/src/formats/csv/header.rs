//! The separator and the header of a table, which may stand under a title.

use netfreq_options::lines::{line_end, whole_lines};
use netfreq_options::message::list_names;

use super::row::{Dialect, Lines, Row};

const SEPARATORS: &[u8] = b"\t;,|";

/// The rows in which a header is looked for, and that show whether text is a table.
const FIRST_ROWS: usize = 30;

#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub(super) separator: u8,
    pub(crate) names: Vec<String>,
    /// Where the row after it starts.
    pub(super) end: usize,
    begins_quoted: bool,
    /// Whether there are rows after it, and the first ones all have as many cells.
    pub(crate) is_regular: bool,
}

/// The first rows with anything in them, under each separator that the file may have.
fn readings(head: &[u8], is_whole: bool, only_tabs: bool) -> Vec<Vec<Header>> {
    let lines = Lines(if is_whole { head } else { &head[..whole_lines(head)] }, true);
    let usual = if only_tabs { &SEPARATORS[..1] } else { SEPARATORS };
    let (separators, start) = excel_hint(head).unwrap_or((usual, 0));
    let rows_with = |&separator: &u8| {
        let (mut rows, mut end, mut scratch) = (Vec::new(), start, Vec::new());
        while rows.len() < FIRST_ROWS && end < lines.0.len() {
            let (mut names, begins_quoted) = (Vec::new(), head[end] == b'"');
            let row = Dialect { separator, columns: 0 }.row(lines, end, |cell| {
                names.push(String::from_utf8_lossy(cell.text(lines.0, &mut scratch)).into_owned());
            });
            end = match row {
                Row::Sound(next) | Row::Unclosed(next) => next,
                Row::Unfinished => break,
            };
            if row == Row::Sound(end) && names.iter().any(|name| !name.trim().is_empty()) {
                rows.push(Header { separator, names, end, begins_quoted, is_regular: false });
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
    /// The row that names `field` and has only titles above it, under the separator that fits best.
    pub(crate) fn naming(
        field: &str,
        head: &[u8],
        is_whole: bool,
        only_tabs: bool,
    ) -> Option<Self> {
        let is_naming = |header: &Self| header.column_of(field).is_some();
        let best_naming = |rows: Vec<Self>| {
            let naming = (0..rows.len()).filter(|&index| is_naming(&rows[index]));
            // A title may be that word too.
            naming
                .filter_map(|index| Self::at(index, &rows))
                .min_by_key(|header| header.filled() == 1)
        };
        let found = readings(head, is_whole, only_tabs).into_iter().filter_map(best_naming);
        found.min_by_key(|header| (header.names.len() == 1, header.end, !header.names.len()))
    }

    /// One of the first rows as a header, unless it is plainly data.
    fn at(index: usize, rows: &[Self]) -> Option<Self> {
        let (above, mut header, below) = (&rows[..index], rows[index].clone(), &rows[index + 1..]);
        // R has no name for the quoted row names that it writes.
        let has_row_name =
            |row: &Self| row.begins_quoted && row.names.len() == header.names.len() + 1;
        if header.begins_quoted && !below.is_empty() && below.iter().all(has_row_name) {
            header.names.insert(0, String::new());
        }
        let columns = header.names.len();
        let fitting = below.iter().filter(|row| row.names.len() == columns).count();
        header.is_regular = fitting > 0 && fitting == below.len();
        // A spreadsheet pads a title, or the names of groups of columns, with empty cells.
        let is_title = |row: &Self| {
            let is_padded = row.names.len() == columns && row.filled() < header.filled();
            let is_sparse = row.filled() == 1 || is_padded;
            !row.names[0].trim().is_empty() && (is_sparse || row.names.len().abs_diff(columns) > 1)
        };
        let has_body = fitting > 0 && 4 * fitting >= 3 * below.len() && (columns > 1 || index < 3);
        (index == 0 || (has_body && above.iter().all(is_title))).then_some(header)
    }

    /// The row that is likeliest to be a header, and whether the text is plainly a table.
    pub(crate) fn likeliest(head: &[u8], is_whole: bool, only_tabs: bool) -> Option<(Self, bool)> {
        let judge = |rows: Vec<Self>| {
            let is_no_title = |row: &Self| row.filled() > 1 || row.names[0].is_empty();
            let first = rows.iter().take(5).position(is_no_title).unwrap_or(0);
            let (header, body) = rows.get(first..)?.split_first()?;
            let is_name = |name: &String| {
                name.len() <= 40
                    && !name.starts_with(' ')
                    && name.split(' ').count() <= 4
                    && name.contains(char::is_alphabetic)
            };
            // pandas leaves the name of its index empty.
            let is_table = header.names.iter().skip(header.names[0].is_empty().into()).all(is_name)
                && header.names.len() > 1
                && body.len() >= 2
                && body.iter().all(|row| row.names.len() == header.names.len());
            Some((header.clone(), is_table))
        };
        let judged = readings(head, is_whole, only_tabs).into_iter().filter_map(judge);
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
