//! Collects the decoded values of Parquet or Arrow columns into pieces for the pipeline.

use std::sync::Arc;

use crate::fault::Fault;
use crate::feed::Feed;
use crate::formats::field::Address;
use crate::formats::ids::{BLOCK, IdDocuments};
use crate::formats::token_array::Integer;
use crate::records::Records;

/// The start of a document. Its text, or its ids of 8 bytes each, run up to the next cell.
#[derive(Clone, Default)]
pub(super) struct Cell {
    pub(super) row: u64,
    pub(super) id: Option<Arc<String>>,
    pub(super) field: u32,
    pub(super) element: Option<u64>,
    pub(super) is_null: bool,
}

#[derive(Default)]
pub(super) struct Cells {
    starts: Vec<(usize, Cell)>,
    bytes: Vec<u8>,
    id_bytes: usize,
    sent: u64,
}

impl Cells {
    fn size_in_bytes(&self) -> usize {
        self.bytes.len() + size_of_val(&self.starts[..]) + self.id_bytes
    }

    pub(super) fn begin(&mut self, cell: Cell, feed: &mut Feed<'_>) -> Result<(), Fault> {
        if self.size_in_bytes() >= feed.inlet.piece_len() {
            self.send(feed)?;
        }
        self.id_bytes += cell.id.as_ref().map_or(0, |id| 64 + id.len());
        self.starts.push((self.bytes.len(), cell));
        Ok(())
    }

    #[inline]
    pub(super) fn push(&mut self, bytes: &[u8], feed: &mut Feed<'_>) -> Result<(), Fault> {
        if bytes.len() > feed.inlet.piece_len() {
            let row = self.starts.last().map(|(_, cell)| cell.row);
            feed.reserve_for_piece(bytes.len(), row).map(drop)?;
        }
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }

    pub(super) fn send(&mut self, feed: &mut Feed<'_>) -> Result<(), Fault> {
        let reservation = feed.reserve_for_piece(self.size_in_bytes(), None)?;
        self.id_bytes = 0;
        let starts = std::mem::take(&mut self.starts);
        let bytes = std::mem::replace(&mut self.bytes, feed.inlet.spare_buffer());
        let offset = self.sent;
        self.sent += bytes.len() as u64;
        let parse = move |piece: &[u8], records: &mut Records<'_>| parse(&starts, piece, records);
        feed.send(bytes, offset, Box::new(parse), reservation, false)
    }
}

fn parse(starts: &[(usize, Cell)], piece: &[u8], records: &mut Records<'_>) -> Result<(), Fault> {
    let ends = starts.iter().skip(1).map(|&(start, _)| start).chain([piece.len()]);
    let (mut name, mut ids) = (String::new(), Vec::new());
    for (&(start, Cell { row, ref id, field, element, is_null }), end) in starts.iter().zip(ends) {
        let id = id.as_deref().map(String::as_str);
        let name =
            Address { record: row, id, field: field as usize, element }.name(records, &mut name);
        records.line = Some(row);
        if field == 0 && element.is_none_or(|element| element == 1) {
            records.check_id(id);
        }
        if is_null {
            records.notice_missing();
            records.begin(name, start)?;
        } else if records.options.chosen_unit().is_token() {
            let mut documents = IdDocuments::default();
            documents.begin(name, start, records)?;
            for block in piece[start..end].chunks(8 * BLOCK) {
                Integer::unsigned(8).decode(block, &mut ids);
                documents.push(&ids, start, 0, records)?;
            }
        } else {
            records.begin(name, start)?;
            records.push_field(&piece[start..end])?;
        }
    }
    Ok(())
}
