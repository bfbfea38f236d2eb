//! Partial rows, which several passes may find for one string. The search finds them in post-order,
//! and they are written as lists sorted by string.

use netfreq_files::Error;

use super::plan::Plan;
use super::sorted::ListWriter;
use crate::place::Place;
use crate::store::SpillWriter;
use crate::varint::{put, take};

/// The payload stored with a row's string.
#[derive(Clone, Copy, Debug)]
pub(super) enum PartialRow {
    /// The number of net occurrences found, the place of the first, and the string's frequency.
    Counts { nf: usize, place: Place, freq: usize },
    /// The place of one net occurrence. These sort after the counts.
    Occurrence(Place),
}

impl PartialRow {
    fn put(self, out: &mut Vec<u8>) {
        let numbers: &[usize] = match self {
            Self::Counts { nf, place, freq } => &[0, nf, place.0, freq],
            Self::Occurrence(place) => &[1, place.0],
        };
        numbers.iter().for_each(|&number| put(number, out));
    }

    #[inline]
    pub(super) fn take(mut payload: &[u8]) -> Self {
        let bytes = &mut payload;
        match take(bytes) {
            0 => Self::Counts { nf: take(bytes), place: Place(take(bytes)), freq: take(bytes) },
            _ => Self::Occurrence(Place(take(bytes))),
        }
    }
}

/// A buffered partial row. The derived order sorts the strings without comparing them: a prefix's
/// first record comes no later than those of its extensions, and the prefix is shorter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pending {
    first_record: usize,
    len: u32,
    is_occurrence: bool,
    /// Where its string starts in the sorter's bytes. The payload follows the string.
    start: u32,
    payload_len: u8,
}

pub(super) struct RowSorter<'a> {
    /// Set for strings shorter than a gram, which go to their partitions. Others go to destination 0.
    routes: Option<&'a Plan>,
    out: &'a mut SpillWriter,
    memory: usize,
    pending: Vec<Pending>,
    bytes: Vec<u8>,
}

impl<'a> RowSorter<'a> {
    pub(super) fn new(routes: Option<&'a Plan>, out: &'a mut SpillWriter, memory: usize) -> Self {
        Self { routes, out, memory, pending: Vec::new(), bytes: Vec::new() }
    }

    /// `first_record` is the number of the first context record that begins with `string`.
    pub(super) fn push(
        &mut self,
        first_record: usize,
        string: &[u8],
        part: PartialRow,
    ) -> Result<(), Error> {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(string);
        part.put(&mut self.bytes);
        self.pending.push(Pending {
            first_record,
            len: string.len() as u32,
            is_occurrence: matches!(part, PartialRow::Occurrence(_)),
            start: start as u32,
            payload_len: (self.bytes.len() - start - string.len()) as u8,
        });
        let size = self.bytes.len() + size_of_val(&self.pending[..]);
        if size > self.memory / 2 { self.flush() } else { Ok(()) }
    }

    pub(super) fn flush(&mut self) -> Result<(), Error> {
        let (mut list, mut partition) = (ListWriter::new(self.out), 0);
        // The stable sort is faster here, because they are nearly in order already.
        self.pending.sort();
        for part in self.pending.drain(..) {
            let (string, rest) = self.bytes[part.start as usize..].split_at(part.len as usize);
            partition = self.routes.map_or(0, |plan| plan.partition_from(partition, string));
            list.push(partition, string, &rest[..part.payload_len.into()])?;
        }
        self.bytes.clear();
        list.end()
    }
}
