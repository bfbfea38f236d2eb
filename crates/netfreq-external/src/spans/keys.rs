//! Finds the runs of windows whose key occurs more than once. Only keys and positions are exchanged,
//! so the text of a run with a unique key never leaves its piece.

use std::ops::Range;

use foldhash::{HashMap, HashMapExt};
use netfreq_core::{Monitor, Symbol, is_in_ranges, with_text};
use netfreq_files::Error;
use netfreq_spans::Keep;

use super::drops;
use super::marks::{self, Span};
use super::round::{Repeats, Round, partition_of};
use super::runs::{Run, Runs};
use crate::place::Place;
use crate::store::{Block, SpillWriter};
use crate::text::Piece;
use crate::varint::{put, take, take_bytes};

/// A run as it is stored, with positions in the whole text.
pub(super) struct RunRecord {
    pub(super) key: u64,
    pub(super) windows: Range<usize>,
    is_tied: bool,
}

impl RunRecord {
    #[inline]
    fn put(&self, out: &mut Vec<u8>) {
        out.extend(self.key.to_le_bytes());
        put(self.windows.start, out);
        put(2 * self.windows.len() + usize::from(self.is_tied), out);
    }

    #[inline]
    fn take(bytes: &mut &[u8]) -> Self {
        let key = u64::from_le_bytes(take_bytes(bytes, 8).try_into().expect("8 bytes"));
        let (start, len) = (take(bytes), take(bytes));
        Self { key, windows: start..start + len / 2, is_tied: len % 2 == 1 }
    }
}

/// Where [`count`] sends a run. Each piece has one destination for heavy runs, and one for the rest.
fn destination(piece: usize, is_heavy: bool) -> usize {
    2 * piece + usize::from(is_heavy)
}

/// The heavy or the other runs of a piece whose key repeats, in text order.
pub(super) fn repeated_runs(
    round: &Round<'_>,
    piece: usize,
    are_heavy: bool,
) -> Result<Vec<RunRecord>, Error> {
    let (store, stage) = (&round.search.text.workspace.store, round.stages().repeats);
    let blocks = store.blocks(stage, round.key_partitions, destination(piece, are_heavy))?;
    let mut runs = Block::records(&blocks, RunRecord::take)?;
    runs.sort_unstable_by_key(|run| run.windows.start);
    Ok(runs)
}

/// Sends each run to its key's partition. The destinations after the partitions are the pieces, and
/// get the duplicates that were found within one piece.
pub(super) fn send(round: &Round<'_>, group: usize, monitor: &dyn Monitor) -> Result<(), Error> {
    let (text, window) = (round.search.text, round.search.window);
    let first_round = Round::new(round.search, false)?;
    let mut writer = text.workspace.writer(round.stages().keys, group)?;
    for index in text.group(group, text.groups()) {
        monitor.check_cancelled()?;
        let piece = &text.pieces[index];
        let heavy =
            if round.is_second { repeated_runs(&first_round, index, true)? } else { Vec::new() };
        if round.is_second && heavy.is_empty() {
            continue;
        }
        let dropped = if round.is_second { Vec::new() } else { drops::owned_by(text, index)? };
        if let Some(whole) = text.whole.as_deref().filter(|_| !dropped.is_empty()) {
            for span in marks::parts(whole, false, index)? {
                if is_in_ranges(&dropped, span.range.start) {
                    marks::send(round.search, span, round.key_partitions, index, &mut writer)?;
                }
            }
        }
        let (corpus, own) = (text.load(piece)?, piece.local(piece.own.clone()));
        let recent = vec![0..0; (own.len() / 32).next_power_of_two().clamp(2, 1 << 17)];
        let mut sender = Sender { round, piece, index, writer: &mut writer, recent };
        let finder = Runs::new(&corpus, window, round.gram_len);
        if round.is_second {
            let windows = heavy.iter().map(|run| piece.local(run.windows.clone()));
            with_text!(corpus, |codes| sender.send(codes.padded(), finder, windows))?;
        } else {
            let symbols =
                corpus.unbroken(own.start..corpus.given_text_len().min(own.end + window - 1));
            let symbols =
                symbols.filter(|range| !is_in_ranges(&dropped, piece.start + range.start));
            let windows = symbols.map(|range| range.start..(range.end + 1).saturating_sub(window));
            with_text!(corpus, |codes| sender.send(codes.padded(), finder, windows))?;
        }
    }
    writer.finish(&())
}

struct Sender<'a> {
    round: &'a Round<'a>,
    piece: &'a Piece,
    index: usize,
    writer: &'a mut SpillWriter,
    /// A cache of the windows of earlier runs, indexed by fingerprint.
    recent: Vec<Range<u32>>,
}

impl Sender<'_> {
    fn send<S: Symbol>(
        &mut self,
        text: &[S],
        mut finder: Runs,
        all: impl Iterator<Item = Range<usize>>,
    ) -> Result<(), Error> {
        let (mut runs, stride) = (Vec::new(), finder.stride());
        for windows in all {
            for start in windows.clone().step_by(stride) {
                finder.find(text, start..windows.end.min(start + stride), &mut runs);
                runs.drain(..).try_for_each(|run| self.send_run(text, run))?;
            }
        }
        Ok(())
    }

    /// A run that equals an earlier one in its piece is marked at once and not sent, so a very
    /// frequent passage is sent only once for each piece.
    #[inline]
    fn send_run<S: Symbol>(&mut self, text: &[S], run: Run) -> Result<(), Error> {
        let Run { key, windows, is_tied, fingerprint } = run;
        let Round { search, key_partitions, .. } = *self.round;
        let (start, is_reference) = (self.piece.start, self.piece.is_reference);
        let symbols = |windows: &Range<usize>| windows.start..windows.end + search.window - 1;
        let slot = partition_of(fingerprint, self.recent.len());
        let earlier = self.recent[slot].start as usize..self.recent[slot].end as usize;
        let is_settled = (is_reference || search.keep.is_some())
            && earlier.len() == windows.len()
            && text[symbols(&earlier)] == text[symbols(&windows)];
        if !is_settled {
            self.recent[slot] = windows.start as u32..windows.end as u32;
            let record =
                RunRecord { key, windows: start + windows.start..start + windows.end, is_tied };
            return self.writer.add(partition_of(key, key_partitions), 1, |out| record.put(out));
        } else if is_reference {
            return Ok(());
        }
        let mut mark = |copy: &Range<usize>, source: usize| {
            let range = start + copy.start..start + symbols(copy).end;
            let span = Span { range, source: Place::new(start + source, false) };
            marks::send(search, span, key_partitions, self.index, self.writer)
        };
        mark(&windows, earlier.start)?;
        if search.keep == Some(Keep::None) { mark(&earlier, windows.start) } else { Ok(()) }
    }
}

/// The totals over the runs of one key. A tied run counts twice, as it may repeat within itself.
#[derive(Clone, Copy, Default)]
struct Tally {
    weight: u32,
    in_corpus: u8,
    is_in_reference: bool,
}

/// Counts the keys of a partition, and sends each run whose key repeats back to its piece.
pub(super) fn count(
    round: &Round<'_>,
    partition: usize,
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    let text = round.search.text;
    let blocks = text.workspace.store.blocks(round.stages().keys, round.groups(), partition)?;
    let expected =
        blocks.iter().map(Block::label).sum::<usize>().min(text.workspace.sizes.memory / 128);
    let mut tallies = HashMap::<u64, Tally>::with_capacity(expected);
    monitor.check_cancelled()?;
    Block::for_each_record(&blocks, |bytes| {
        let RunRecord { key, windows, is_tied } = RunRecord::take(bytes);
        let tally = tallies.entry(key).or_default();
        let weight = round.weight(windows.len()).try_into().unwrap_or(u32::MAX);
        tally.weight = tally.weight.saturating_add(weight);
        if windows.start < text.corpus_start {
            tally.is_in_reference = true;
        } else {
            tally.in_corpus = tally.in_corpus.saturating_add(1 + u8::from(is_tied));
        }
        Ok(())
    })?;

    let mut writer = text.workspace.writer(round.stages().repeats, partition)?;
    let (mut repeats, mut piece) = (Repeats::default(), 0);
    Block::for_each_record(&blocks, |bytes| {
        let run = RunRecord::take(bytes);
        let Tally { weight, in_corpus, is_in_reference } = tallies[&run.key];
        let repeats_in_corpus = in_corpus > 1 && round.search.keep.is_some();
        if !(repeats_in_corpus || in_corpus > 0 && is_in_reference) {
            return Ok(());
        }
        let is_heavy = !round.is_second && weight as usize > text.workspace.sizes.memory / 2;
        if is_heavy {
            repeats.heavy_windows += run.windows.len();
        } else {
            repeats.weight += round.weight(run.windows.len());
        }
        piece = text.owner(run.windows.start, piece);
        writer.add(destination(piece, is_heavy), 1, |out| run.put(out))
    })?;
    writer.finish(&repeats)
}
