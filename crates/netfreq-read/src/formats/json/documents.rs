//! Extracts the documents from JSON records.

use std::ops::Range;

use super::problems::wrong_kind;
use super::scanner::{unescape, unescaped};
use super::selection::{Selection, select_all};
use crate::fault::Fault;
use crate::formats::field::{Address, Field, id_of};
use crate::formats::ids::{add_decimals, decimals};
use crate::records::{EMPTY_DOCUMENT, Records};

/// Adds each record's documents, reusing its buffers from one record to the next.
pub(super) struct Documents<'a> {
    fields: &'a [Field],
    id_field: Option<&'a Field>,
    selections: Vec<Selection>,
    id_selection: Selection,
    name: String,
    text: Vec<u8>,
}

impl<'a> Documents<'a> {
    pub(super) fn new(fields: &'a [Field], id_field: Option<&'a Field>) -> Self {
        let (selections, id_selection) = Default::default();
        Self { fields, id_field, selections, id_selection, name: String::new(), text: Vec::new() }
    }

    /// Adds the record with this `number`, which is at `record` in the piece.
    pub(super) fn add(
        &mut self,
        piece: &[u8],
        record: Range<usize>,
        number: u64,
        records: &mut Records<'_>,
    ) -> Result<(), Fault> {
        let bytes = &piece[..record.end];
        if record.is_empty() {
            return records.begin_numbered(number, record.start);
        } else if let Err(problem) =
            select_all(self.fields, bytes, record.start, &mut self.selections)
        {
            records.malformed(EMPTY_DOCUMENT, || problem)?;
            return records.begin_numbered(number, record.start);
        }
        let id = self.id_in(bytes, record.start);
        records.check_id(id.as_deref());
        (0..self.fields.len()).try_for_each(|field| {
            let address = Address { record: number, id: id.as_deref(), field, element: None };
            self.add_field(piece, record.clone(), address, records)
        })
    }

    /// The string or the number that the record `bytes[start..]` has in the `id-field`.
    fn id_in(&mut self, bytes: &[u8], start: usize) -> Option<String> {
        self.id_selection.of(self.id_field?, bytes, start).ok()?;
        match &bytes[self.id_selection.values.first()?.clone()] {
            [b'"', string @ .., _] => id_of(&unescaped(string)),
            number @ [b'-' | b'0'..=b'9', ..] => id_of(number),
            _ => None,
        }
    }

    fn add_field(
        &mut self,
        piece: &[u8],
        record: Range<usize>,
        address: Address<'_>,
        records: &mut Records<'_>,
    ) -> Result<(), Fault> {
        let Self { name, text, .. } = self;
        let (field, selection) = (&self.fields[address.field], &self.selections[address.field]);
        if selection.values.is_empty() {
            return records.begin(address.name(records, name), record.start);
        }
        let has_ids = records.options.chosen_unit().is_token();
        for (value, element) in selection.values.iter().zip(1..) {
            let element = selection.is_list.then_some(element);
            let name = Address { element, ..address }.name(records, name);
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
