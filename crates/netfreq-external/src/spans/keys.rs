//! Finds the runs whose key repeats, without sending any text.

use std::ops::Range;

use foldhash::{HashMap, HashMapExt};
use netfreq_core::{Monitor, Symbol, with_text};
use netfreq_files::Error;
use netfreq_spans::Keep;

use super::level::{Level, Repeats, partition_of};
use super::marks;
use super::runs::{Run, Runs};
use crate::store::{Block, Outbox};
use crate::text::Piece;
use crate::varint::{put, take, take_bytes};

/// A run as it is sent, at its positions in the whole text.
pub(super) struct Sent {
    pub(super) key: u64,
    pub(super) windows: Range<usize>,
    is_tied: bool,
}

impl Sent {
    #[inline]
    fn put(&self, out: &mut Vec<u8>) {
        out.extend(self.key.to_le_bytes());
        put(self.windows.start, out);
        put(2 * self.windows.len() + usize::from(self.is_tied), out);
    }

    #[inline]
    fn take(bytes: &mut &[u8]) -> Self {
        let key = u64::from_le_bytes(take_bytes(bytes, 8).try_into().expect("they are 8"));
        let (start, len) = (take(bytes), take(bytes));
        Self { key, windows: start..start + len / 2, is_tied: len % 2 == 1 }
    }
}

/// The runs of a piece that [`count`] has sent back, in text order: the heavy ones or the others.
pub(super) fn repeated_runs(
    level: &Level<'_>,
    piece: usize,
    are_heavy: bool,
) -> Result<Vec<Sent>, Error> {
    let (store, destination) =
        (&level.search.text.workspace.store, 2 * piece + usize::from(are_heavy));
    let blocks = store.blocks(level.shelves().repeats, level.key_partitions, destination)?;
    let mut runs = Vec::with_capacity(blocks.iter().map(Block::label).sum());
    Block::for_each_record(&blocks, |bytes| {
        runs.push(Sent::take(bytes));
        Ok(())
    })?;
    runs.sort_unstable_by_key(|run| run.windows.start);
    Ok(runs)
}

/// Destinations after the partitions are pieces, for the marks that need no other piece.
pub(super) fn send(level: &Level<'_>, group: usize, monitor: &dyn Monitor) -> Result<(), Error> {
    let (text, window) = (level.search.text, level.search.window);
    let first_level = Level::new(level.search, false)?;
    let mut outbox = text.workspace.outbox(level.shelves().keys, group)?;
    for index in text.group(group, text.groups()) {
        monitor.check_cancelled()?;
        let piece = &text.pieces[index];
        let heavy =
            if level.is_second { repeated_runs(&first_level, index, true)? } else { Vec::new() };
        if level.is_second && heavy.is_empty() {
            continue;
        }
        let (corpus, own) = (text.load(piece)?, piece.local(piece.own.clone()));
        let reach = own.start..corpus.given_text_len().min(own.end + window - 1);
        let all = corpus
            .unbroken(reach)
            .map(|symbols| symbols.start..(symbols.end + 1).saturating_sub(window));
        let windows = all
            .take_while(|_| !level.is_second)
            .chain(heavy.iter().map(|run| piece.local(run.windows.clone())));
        let recent = vec![0..0; (piece.own.len() / 32).next_power_of_two().clamp(2, 1 << 17)];
        let mut sender = Sender { level, piece, index, outbox: &mut outbox, recent };
        with_text!(corpus, |codes| sender.send(
            codes.padded(),
            Runs::new(&corpus, window, level.gram_len),
            windows
        ))?;
    }
    outbox.finish(&())
}

struct Sender<'a> {
    level: &'a Level<'a>,
    piece: &'a Piece,
    index: usize,
    outbox: &'a mut Outbox,
    /// The windows of earlier runs, by their prints.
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

    /// A run that equals an earlier one of its piece stays here, so a passage that is all over the
    /// text is sent once a piece.
    #[inline]
    fn send_run<S: Symbol>(
        &mut self,
        text: &[S],
        Run { key, windows, is_tied, print }: Run,
    ) -> Result<(), Error> {
        let (search, start) = (self.level.search, self.piece.start);
        let symbols = |windows: &Range<usize>| windows.start..windows.end + search.window - 1;
        let slot = partition_of(print, self.recent.len());
        let earlier = self.recent[slot].start as usize..self.recent[slot].end as usize;
        let may_stay = self.piece.is_reference || search.keep.is_some();
        if !(may_stay
            && earlier.len() == windows.len()
            && text[symbols(&earlier)] == text[symbols(&windows)])
        {
            self.recent[slot] = windows.start as u32..windows.end as u32;
            let sent = Sent { key, windows: start + windows.start..start + windows.end, is_tied };
            return self
                .outbox
                .add(partition_of(key, self.level.key_partitions), 1, |out| sent.put(out));
        }
        let count = if self.piece.is_reference {
            0
        } else {
            1 + usize::from(search.keep == Some(Keep::None))
        };
        [(&windows, &earlier), (&earlier, &windows)].into_iter().take(count).try_for_each(
            |(copy, source)| {
                let span = start + symbols(copy).start..start + symbols(copy).end;
                let first = (self.level.key_partitions, self.index);
                marks::send(search, span, 2 * (start + source.start), first, self.outbox)
            },
        )
    }
}

/// What the runs of one key are.
#[derive(Clone, Copy, Default)]
struct Tally {
    weight: u32,
    in_corpus: u8,
    is_in_reference: bool,
}

/// Each piece is two destinations: for the runs whose text is wanted, and for the heavy ones.
pub(super) fn count(
    level: &Level<'_>,
    partition: usize,
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    let text = level.search.text;
    let blocks = text.workspace.store.blocks(level.shelves().keys, level.groups(), partition)?;
    let expected =
        blocks.iter().map(Block::label).sum::<usize>().min(text.workspace.sizes.memory / 128);
    let mut tallies = HashMap::<u64, Tally>::with_capacity(expected);
    monitor.check_cancelled()?;
    Block::for_each_record(&blocks, |bytes| {
        let Sent { key, windows, is_tied } = Sent::take(bytes);
        let tally = tallies.entry(key).or_default();
        tally.weight =
            tally.weight.saturating_add(level.weight(windows.len()).try_into().unwrap_or(u32::MAX));
        match windows.start < text.corpus_start {
            true => tally.is_in_reference = true,
            false => tally.in_corpus = tally.in_corpus.saturating_add(1 + u8::from(is_tied)),
        }
        Ok(())
    })?;

    let mut outbox = text.workspace.outbox(level.shelves().repeats, partition)?;
    let (mut repeats, mut piece) = (Repeats::default(), 0);
    let least_in_corpus = if level.search.keep.is_some() { 2 } else { u16::MAX };
    Block::for_each_record(&blocks, |bytes| {
        let run = Sent::take(bytes);
        let Tally { weight, in_corpus, is_in_reference } = tallies[&run.key];
        if u16::from(in_corpus) < if is_in_reference { 1 } else { least_in_corpus } {
            return Ok(());
        }
        let is_heavy = !level.is_second && weight as usize > text.workspace.sizes.memory / 2;
        match is_heavy {
            true => repeats.heavy_windows += run.windows.len(),
            false => repeats.weight += level.weight(run.windows.len()),
        }
        piece = text.owner(run.windows.start, piece);
        outbox.add(2 * piece + usize::from(is_heavy), 1, |out| run.put(out))
    })?;
    outbox.finish(&repeats)
}
