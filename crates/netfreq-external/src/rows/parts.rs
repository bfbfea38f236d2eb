//! What is known of a row so far. Parts are found in post-order, and are sorted into lists.

use netfreq_files::Error;

use super::plan::Plan;
use super::sorted::ListWriter;
use crate::store::Outbox;
use crate::varint::{put, take};

/// The payload under a row's string. A place is twice a position, plus 1 for the reverse strand.
#[derive(Clone, Copy, Debug)]
pub(super) enum Part {
    /// Some of its net occurrences, the place of the first of those, and its frequency.
    Counts { nf: usize, place: usize, freq: usize },
    /// The place of one net occurrence. These sort after the counts.
    Occurrence(usize),
}

impl Part {
    fn put(self, out: &mut Vec<u8>) {
        match self {
            Self::Counts { nf, place, freq } => {
                [0, nf, place, freq].into_iter().for_each(|number| put(number, out))
            }
            Self::Occurrence(place) => [1, place].into_iter().for_each(|number| put(number, out)),
        }
    }

    #[inline]
    pub(super) fn take(mut payload: &[u8]) -> Self {
        let bytes = &mut payload;
        match take(bytes) {
            0 => Self::Counts { nf: take(bytes), place: take(bytes), freq: take(bytes) },
            _ => Self::Occurrence(take(bytes)),
        }
    }
}

/// A part that waits. In this type's order the strings are lexicographic: an interval starts no
/// later than those inside it, and its string is shorter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    first_sighting: usize,
    len: u32,
    is_occurrence: bool,
    /// Where its string is in the bytes, and how long the payload after that is.
    start: u32,
    payload_len: u8,
}

pub(super) struct PartSorter<'a> {
    /// Only strings that are shorter than a gram go to more than one destination.
    routes: Option<&'a Plan>,
    outbox: &'a mut Outbox,
    memory: usize,
    waiting: Vec<Waiting>,
    bytes: Vec<u8>,
}

impl<'a> PartSorter<'a> {
    pub(super) fn new(routes: Option<&'a Plan>, outbox: &'a mut Outbox, memory: usize) -> Self {
        Self { routes, outbox, memory, waiting: Vec::new(), bytes: Vec::new() }
    }

    /// `first_sighting` is the number of the first that begins with `string`.
    pub(super) fn push(
        &mut self,
        first_sighting: usize,
        string: &[u8],
        part: Part,
    ) -> Result<(), Error> {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(string);
        part.put(&mut self.bytes);
        self.waiting.push(Waiting {
            first_sighting,
            len: string.len() as u32,
            is_occurrence: matches!(part, Part::Occurrence(_)),
            start: start as u32,
            payload_len: (self.bytes.len() - start - string.len()) as u8,
        });
        if self.bytes.len() + size_of_val(&self.waiting[..]) > self.memory / 2 {
            self.flush()
        } else {
            Ok(())
        }
    }

    pub(super) fn flush(&mut self) -> Result<(), Error> {
        let (mut writer, mut partition) = (ListWriter::default(), 0);
        // They are nearly in order already, which this sort makes use of.
        self.waiting.sort();
        for part in self.waiting.drain(..) {
            let (string, rest) = self.bytes[part.start as usize..].split_at(part.len as usize);
            partition = self.routes.map_or(0, |plan| plan.partition_from(partition, string));
            writer.push((self.outbox, partition), string, &rest[..part.payload_len.into()])?;
        }
        self.bytes.clear();
        writer.end(self.outbox)
    }
}
