//! Sorted lists of records on disk, and their merging.
//!
//! A record is a key and a payload. In a block, each key leaves out what it shares with the one
//! before. A block's label is 1 if a list begins with it.

use netfreq_core::Monitor;
use netfreq_files::Error;

use crate::spelling::common_prefix;
use crate::store::{Block, Outbox};
use crate::varint::{put, take, take_bytes};
use crate::workspace::Workspace;

/// Writes records that come in order: by key, and then by the payload's first byte.
#[derive(Default)]
pub(super) struct ListWriter {
    destination: usize,
    block: Vec<u8>,
    key: Vec<u8>,
    has_begun: bool,
}

impl ListWriter {
    /// A new destination begins a new list.
    #[inline]
    pub(super) fn push(
        &mut self,
        (outbox, destination): (&mut Outbox, usize),
        key: &[u8],
        payload: &[u8],
    ) -> Result<(), Error> {
        if destination != self.destination {
            self.end(outbox)?;
            self.destination = destination;
        } else if self.block.len() >= outbox.block_len(key.len()) {
            self.flush(outbox)?;
        }
        let shared = common_prefix(&self.key, key);
        put(shared, &mut self.block);
        put(key.len() - shared, &mut self.block);
        put(payload.len(), &mut self.block);
        if shared < key.len().max(self.key.len()) {
            self.block.extend_from_slice(&key[shared..]);
            self.key.clear();
            self.key.extend_from_slice(key);
        }
        self.block.extend_from_slice(payload);
        Ok(())
    }

    fn flush(&mut self, outbox: &mut Outbox) -> Result<(), Error> {
        if !self.block.is_empty() {
            outbox.put(
                self.destination,
                &self.block,
                usize::from(!std::mem::replace(&mut self.has_begun, true)),
            )?;
        }
        self.block.clear();
        self.key.clear();
        Ok(())
    }

    pub(super) fn end(&mut self, outbox: &mut Outbox) -> Result<(), Error> {
        self.flush(outbox).map(|()| self.has_begun = false)
    }
}

/// A list while it is merged.
struct Cursor<'a> {
    blocks: &'a [Block],
    bytes: Vec<u8>,
    key: Vec<u8>,
    /// Where the payload is in `bytes`. The next record follows it.
    payload: std::ops::Range<usize>,
}

/// The first 15 bytes of a key and its length up to 16, in the order of the keys.
type Head = u128;
const ENDED: Head = Head::MAX;

impl Cursor<'_> {
    #[inline]
    fn advance(&mut self, monitor: &dyn Monitor) -> Result<Head, Error> {
        if self.payload.end == self.bytes.len() {
            let Some(block) = self.blocks.split_off_first() else { return Ok(ENDED) };
            monitor.check_cancelled()?;
            block.read(&mut self.bytes)?;
            self.payload = 0..0;
        }
        let rest = &mut &self.bytes[self.payload.end..];
        let (shared, more, payload_len) = (take(rest), take(rest), take(rest));
        self.key.truncate(shared);
        self.key.extend_from_slice(take_bytes(rest, more));
        let start = self.bytes.len() - rest.len();
        self.payload = start..start + payload_len;
        let head = self.key.first_chunk().copied().unwrap_or_else(|| {
            std::array::from_fn(|index| self.key.get(index).copied().unwrap_or(0))
        });
        Ok(Head::from_be_bytes(head) & !0xFF | self.key.len().min(16) as Head)
    }

    #[inline]
    fn record(&self) -> (&[u8], &[u8]) {
        (&self.key, &self.bytes[self.payload.clone()])
    }
}

/// Visits the records of all lists in `blocks` in order, within `memory` bytes. With `ranks_payloads`,
/// those of one key are in order too.
pub(super) fn merge(
    workspace: &Workspace,
    mut blocks: Vec<Block>,
    (memory, ranks_payloads): (usize, bool),
    monitor: &dyn Monitor,
    visit: impl FnMut(&[u8], &[u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut _scratch = None;
    loop {
        let lists = Vec::from_iter(blocks.chunk_by(|_, next| next.label() == 0));
        let longest = blocks.iter().map(Block::len).max().unwrap_or(0);
        let at_once = (memory / (longest + size_of::<Cursor<'_>>())).max(2);
        if lists.len() <= at_once {
            return merge_lists(&lists, ranks_payloads, monitor, visit);
        }
        let scratch = workspace.scratch();
        let (mut outbox, mut writer) = (scratch.outbox("merged", 0)?, ListWriter::default());
        for lists in lists.chunks(at_once) {
            merge_lists(lists, ranks_payloads, monitor, |key, payload| {
                writer.push((&mut outbox, 0), key, payload)
            })?;
            writer.end(&mut outbox)?;
        }
        outbox.finish(&())?;
        (blocks, _scratch) = (scratch.store.blocks("merged", 1, 0)?, Some(scratch));
    }
}

/// A tournament in which each inner node keeps its loser, so a record takes one comparison a level.
fn merge_lists(
    lists: &[&[Block]],
    ranks_payloads: bool,
    monitor: &dyn Monitor,
    mut visit: impl FnMut(&[u8], &[u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    let new_cursor = |&blocks| Cursor { blocks, bytes: Vec::new(), key: Vec::new(), payload: 0..0 };
    let (mut cursors, count) = (Vec::from_iter(lists.iter().map(new_cursor)), lists.len());
    let beats = |cursors: &[Cursor<'_>], (head, a): (Head, usize), (other, b): (Head, usize)| {
        if head != other || head == ENDED || (head as u8) < 16 && !ranks_payloads {
            return head < other;
        }
        let [(key, payload), (other_key, other_payload)] =
            [a, b].map(|list| cursors[list].record());
        let shared = common_prefix(key, other_key);
        (key.get(shared), payload.first().filter(|_| ranks_payloads))
            < (other_key.get(shared), other_payload.first().filter(|_| ranks_payloads))
    };
    let mut winners = vec![(ENDED, 0); 2 * count.max(1)];
    for (list, cursor) in cursors.iter_mut().enumerate() {
        winners[count + list] = (cursor.advance(monitor)?, list);
    }
    let mut losers = winners[..count].to_vec();
    for node in (1..count).rev() {
        let (a, b) = (winners[2 * node], winners[2 * node + 1]);
        (winners[node], losers[node]) = if beats(&cursors, b, a) { (b, a) } else { (a, b) };
    }
    let mut winner = winners[1];
    while winner.0 != ENDED {
        let (key, payload) = cursors[winner.1].record();
        visit(key, payload)?;
        winner.0 = cursors[winner.1].advance(monitor)?;
        let mut node = (count + winner.1) / 2;
        while node > 0 {
            let loser = losers[node];
            let swaps = beats(&cursors, loser, winner);
            (losers[node], winner) =
                std::hint::select_unpredictable(swaps, (winner, loser), (loser, winner));
            node /= 2;
        }
    }
    Ok(())
}
