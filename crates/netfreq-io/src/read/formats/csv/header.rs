//! The separator and the header of a table, which may stand under a title.

use super::row::{Dialect, Lines, Row};
use crate::read::lines::{line_end, whole_lines};

const SEPARATORS: &[u8] = b"\t;,";

/// The rows in which a header is looked for, and that show whether text is a table.
const FIRST_ROWS: usize = 30;

#[derive(Clone, Debug)]
pub(in crate::read) struct Header {
    pub(super) separator: u8,
    pub(in crate::read) names: Vec<String>,
    /// Where the row after it starts.
    pub(super) end: usize,
}

/// The first rows with anything in them, under each separator that the file may have.
fn readings(head: &[u8], is_whole: bool, only_tabs: bool) -> Vec<Vec<Header>> {
    let lines = Lines(if is_whole { head } else { &head[..whole_lines(head)] }, true);
    let usual = if only_tabs { &SEPARATORS[..1] } else { SEPARATORS };
    let (separators, start) = excel_hint(head).unwrap_or((usual, 0));
    let rows_with = |&separator: &u8| {
        let (mut rows, mut end, mut scratch) = (Vec::new(), start, Vec::new());
        while rows.len() < FIRST_ROWS && end < lines.0.len() {
            let mut names = Vec::new();
            let row = Dialect { separator, columns: 0 }.row(lines, end, |cell| {
                names.push(String::from_utf8_lossy(cell.text(lines.0, &mut scratch)).into_owned());
            });
            end = match row {
                Row::Sound(next) | Row::Unclosed(next) => next,
                Row::Unfinished => break,
            };
            if row == Row::Sound(end) && names.iter().any(|name| !name.trim().is_empty()) {
                rows.push(Header { separator, names, end });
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
    /// The first row that names `field`, under the separator that parts it into the most cells.
    pub(in crate::read) fn naming(
        field: &str,
        head: &[u8],
        is_whole: bool,
        only_tabs: bool,
    ) -> Option<Self> {
        let first_naming = |rows: Vec<Self>| {
            let mut naming = rows.into_iter().filter(|row| row.column_of(field).is_some());
            let first = naming.next()?;
            // A title may be that word too.
            let is_title = |next: &Self| first.filled() == 1 && next.filled() > 1;
            Some(naming.next().filter(is_title).unwrap_or(first))
        };
        let found = readings(head, is_whole, only_tabs).into_iter().filter_map(first_naming);
        found.min_by_key(|header| (header.names.len() == 1, header.end, !header.names.len()))
    }

    /// The row that is likeliest to be a header, and whether the text is plainly a table.
    pub(in crate::read) fn likeliest(
        head: &[u8],
        is_whole: bool,
        only_tabs: bool,
    ) -> Option<(Self, bool)> {
        let judge = |rows: Vec<Self>| {
            let first = rows.iter().take(5).position(|row| row.filled() > 1).unwrap_or(0);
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
