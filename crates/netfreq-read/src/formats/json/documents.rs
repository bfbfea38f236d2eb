//! Extracts the documents from JSON records.

use std::ops::Range;

use super::problems::wrong_kind;
use super::scanner::unescape;
use super::selection::Selection;
use crate::fault::Fault;
use crate::formats::field::{Field, document_name};
use crate::formats::ids::{add_decimals, decimals};
use crate::records::{EMPTY_DOCUMENT, Records};

/// Adds each record's documents, reusing its buffers from one record to the next.
pub(super) struct Documents<'a> {
    field: &'a Field,
    selection: Selection,
    name: String,
    text: Vec<u8>,
}

impl<'a> Documents<'a> {
    pub(super) fn new(field: &'a Field) -> Self {
        Self { field, selection: Selection::default(), name: String::new(), text: Vec::new() }
    }

    /// Adds the record with this `number`, which is at `record` in the piece.
    pub(super) fn add(
        &mut self,
        piece: &[u8],
        record: Range<usize>,
        number: u64,
        records: &mut Records<'_>,
    ) -> Result<(), Fault> {
        let Self { field, selection, name, text } = self;
        if record.is_empty() {
            return records.begin_numbered(number, record.start);
        } else if let Err(problem) = selection.of(field, &piece[..record.end], record.start) {
            records.malformed(EMPTY_DOCUMENT, || problem)?;
            return records.begin_numbered(number, record.start);
        } else if selection.values.is_empty() {
            return records.begin_numbered(number, record.start);
        }
        let has_ids = records.options.chosen_unit().is_token();
        for (value, element) in selection.values.iter().zip(1..) {
            let name =
                document_name(records.input(), number, selection.is_list.then_some(element), name);
            match &piece[value.clone()] {
                [b'"', string @ .., _] if !has_ids => {
                    records.begin(name, value.start + 1)?;
                    push_string(string, text, records)?;
                }
                list @ [b'[', ..] if has_ids && decimals(list).all(|id| id.is_some()) => {
                    add_decimals(name, list, value.start, records)?;
                }
                b"" | b"null" | b"NaN" => {
                    records.notice_missing();
                    records.begin(name, record.start)?;
                }
                other => {
                    let problem = || wrong_kind(field, other, has_ids, &piece[record.clone()]);
                    records.malformed(EMPTY_DOCUMENT, problem)?;
                    records.begin(name, record.start)?;
                }
            }
        }
        Ok(())
    }
}

fn push_string(stored: &[u8], text: &mut Vec<u8>, records: &mut Records<'_>) -> Result<(), Fault> {
    if memchr::memchr(b'\\', stored).is_none() {
        return records.push_field(stored);
    }
    let mut rest = Some(stored);
    while let Some(stored) = rest {
        text.clear();
        rest = unescape(stored, text);
        records.push_lines(text, rest.is_none())?;
        if rest.is_some() {
            records.notice("half a surrogate pair was read as a gap");
            records.part.push_gap()?;
        }
    }
    Ok(())
}
