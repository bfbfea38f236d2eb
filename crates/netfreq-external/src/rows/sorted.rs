//! Sorted lists of records on disk, and their merging.
//!
//! A record is a key and a payload. Within a block, each key omits the prefix that it has in common
//! with the previous key. A block's label is 1 if it is the first of a list, and otherwise 0.

use netfreq_core::Monitor;
use netfreq_files::Error;

use crate::spelling::common_prefix;
use crate::store::{Block, SpillWriter};
use crate::varint::{put, take, take_bytes};
use crate::workspace::Workspace;

/// Writes records that are already sorted by key, and then by the payload's first byte.
pub(super) struct ListWriter<'a> {
    out: &'a mut SpillWriter,
    destination: usize,
    block: Vec<u8>,
    key: Vec<u8>,
    starts_list: bool,
}

impl<'a> ListWriter<'a> {
    pub(super) fn new(out: &'a mut SpillWriter) -> Self {
        Self { out, destination: 0, block: Vec::new(), key: Vec::new(), starts_list: true }
    }

    /// Appends a record. A change of destination starts a new list.
    #[inline]
    pub(super) fn push(
        &mut self,
        destination: usize,
        key: &[u8],
        payload: &[u8],
    ) -> Result<(), Error> {
        if destination != self.destination {
            self.end()?;
            self.destination = destination;
        } else if self.block.len() >= self.out.block_len(key.len()) {
            self.flush()?;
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

    fn flush(&mut self) -> Result<(), Error> {
        if !self.block.is_empty() {
            self.out.put(self.destination, &self.block, self.starts_list.into())?;
            self.starts_list = false;
        }
        self.block.clear();
        self.key.clear();
        Ok(())
    }

    /// Ends the current list.
    pub(super) fn end(&mut self) -> Result<(), Error> {
        self.flush()?;
        self.starts_list = true;
        Ok(())
    }
}

/// The current record of one list in a merge.
struct Cursor<'a> {
    blocks: &'a [Block],
    bytes: Vec<u8>,
    key: Vec<u8>,
    /// Where the payload is in `bytes`. The next record follows it.
    payload: std::ops::Range<usize>,
}

/// A key's first 15 bytes and its length, capped at 16. Comparing heads usually orders two keys.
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

/// Visits the records of all lists in `blocks` in key order, using a third of a task's memory.
/// With `ranks_payloads`, records with equal keys are ordered by their payload's first byte.
/// If there are too many lists, groups of them are first merged into scratch files.
pub(super) fn merge(
    workspace: &Workspace,
    mut blocks: Vec<Block>,
    ranks_payloads: bool,
    monitor: &dyn Monitor,
    visit: impl FnMut(&[u8], &[u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    // The scratch workspace is kept while its blocks are read, so that they count as disk in use.
    let (memory, mut _scratch) = (workspace.sizes.memory / 3, None);
    loop {
        let lists = Vec::from_iter(blocks.chunk_by(|_, next| next.label() == 0));
        let longest = blocks.iter().map(Block::len).max().unwrap_or(0);
        let at_once = (memory / (longest + size_of::<Cursor<'_>>())).max(2);
        if lists.len() <= at_once {
            return merge_lists(&lists, ranks_payloads, monitor, visit);
        }
        let scratch = workspace.scratch();
        let mut writer = scratch.writer("merged", 0)?;
        for group in lists.chunks(at_once) {
            let mut list = ListWriter::new(&mut writer);
            merge_lists(group, ranks_payloads, monitor, |key, payload| list.push(0, key, payload))?;
            list.end()?;
        }
        writer.finish(&())?;
        (blocks, _scratch) = (scratch.store.blocks("merged", 1, 0)?, Some(scratch));
    }
}

/// A list in the tournament, with the head of its current key.
#[derive(Clone, Copy)]
struct Player {
    head: Head,
    list: usize,
}

/// Merges with a loser tree, in which each record takes one comparison for each level.
fn merge_lists(
    lists: &[&[Block]],
    ranks_payloads: bool,
    monitor: &dyn Monitor,
    mut visit: impl FnMut(&[u8], &[u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    let new_cursor = |&blocks| Cursor { blocks, bytes: Vec::new(), key: Vec::new(), payload: 0..0 };
    let (mut cursors, count) = (Vec::from_iter(lists.iter().map(new_cursor)), lists.len());
    let beats = |cursors: &[Cursor<'_>], a: Player, b: Player| {
        // Equal heads of keys under 16 bytes mean equal keys.
        if a.head != b.head || a.head == ENDED || (a.head as u8) < 16 && !ranks_payloads {
            return a.head < b.head;
        }
        let (key, payload) = cursors[a.list].record();
        let (other_key, other_payload) = cursors[b.list].record();
        let shared = common_prefix(key, other_key);
        (key.get(shared), payload.first().filter(|_| ranks_payloads))
            < (other_key.get(shared), other_payload.first().filter(|_| ranks_payloads))
    };
    let mut winners = vec![Player { head: ENDED, list: 0 }; 2 * count.max(1)];
    for (list, cursor) in cursors.iter_mut().enumerate() {
        winners[count + list] = Player { head: cursor.advance(monitor)?, list };
    }
    let mut losers = winners[..count].to_vec();
    for node in (1..count).rev() {
        let (a, b) = (winners[2 * node], winners[2 * node + 1]);
        (winners[node], losers[node]) = if beats(&cursors, b, a) { (b, a) } else { (a, b) };
    }
    let mut winner = winners[1];
    while winner.head != ENDED {
        let (key, payload) = cursors[winner.list].record();
        visit(key, payload)?;
        winner.head = cursors[winner.list].advance(monitor)?;
        let mut node = (count + winner.list) / 2;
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
