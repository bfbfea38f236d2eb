//! The map: sorts the suffixes of a piece, and sends its distinct contexts in that order.

use std::ops::Range;

use netfreq_augment::lcp_array;
use netfreq_core::{Corpus, Monitor, Symbol, prefetch, with_text};
use netfreq_files::Error;
use netfreq_sa::SuffixArray;

use super::plan::Plan;
use super::sorted::ListWriter;
use crate::spelling::Speller;
use crate::store::{Outbox, Shelf};
use crate::text::{Piece, Text};
use crate::varint::{put, take};

pub(super) const SHELF: Shelf = "contexts";

/// How many ranks ahead the text is prefetched.
const AHEAD: usize = 16;

/// The payload of a context: some of its occurrences that have one left symbol.
pub(super) struct Sighting<'a> {
    pub(super) count: usize,
    /// Whether a boundary has ended the context.
    pub(super) is_ended: bool,
    /// The first of them, if that can be net.
    pub(super) origin: Origin,
    /// Spelled, so a boundary is empty.
    pub(super) left: &'a [u8],
}

impl<'a> Sighting<'a> {
    #[inline]
    pub(super) fn take(mut payload: &'a [u8]) -> Self {
        let (count, origin) = (take(&mut payload), Origin(take(&mut payload)));
        Self { count: count / 2, is_ended: count % 2 == 1, origin, left: payload }
    }
}

/// Twice the position on the given strand of a suffix's first symbol, plus 1 for the reverse strand.
#[derive(Clone, Copy, Debug)]
pub(super) struct Origin(usize);

impl Origin {
    /// The same for where its first `len` symbols start on the given strand.
    #[inline]
    pub(super) fn place(self, len: usize) -> usize {
        self.0 - self.0 % 2 * 2 * (len - 1)
    }
}

/// Destination 0 is for the strings that are shorter than a gram, and the partitions follow.
pub(super) fn send(
    text: &Text,
    plan: &Plan,
    group: usize,
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    let mut outbox = text.workspace.outbox(SHELF, group)?;
    for piece in &text.pieces[text.group(group, text.groups())] {
        monitor.check_cancelled()?;
        let corpus = text.load(piece)?;
        let speller = Speller::of_bases(&corpus, text.is_rna);
        with_text!(corpus, |codes| {
            let suffixes = SuffixArray::<u32>::new(codes.symbols())?;
            let lcp = lcp_array(codes.symbols(), suffixes.positions())?;
            let sorted = Sorted {
                piece,
                corpus: &corpus,
                codes: codes.padded(),
                suffixes: suffixes.positions(),
                lcp: &lcp,
            };
            if plan.gram_len > 1 {
                Sender::new(plan, &speller, &mut outbox, true).send(&sorted, 1..plan.gram_len)?;
            }
            Sender::new(plan, &speller, &mut outbox, false)
                .send(&sorted, plan.gram_len..plan.longest + 1)
        })?;
    }
    outbox.finish(&())
}

struct Sorted<'a, S> {
    piece: &'a Piece,
    corpus: &'a Corpus,
    codes: &'a [S],
    suffixes: &'a [u32],
    lcp: &'a [u32],
}

/// The occurrences of the current context that have one left symbol.
struct Twins {
    left: usize,
    count: usize,
    origin: Origin,
}

struct Sender<'a> {
    plan: &'a Plan,
    speller: &'a Speller<'a>,
    outbox: &'a mut Outbox,
    is_short: bool,
    writer: ListWriter,
    partition: usize,
    /// The current context, spelled, and whether a boundary ends it.
    key: Vec<u8>,
    is_ended: bool,
    twins: Vec<Twins>,
    payload: Vec<u8>,
}

impl<'a> Sender<'a> {
    fn new(
        plan: &'a Plan,
        speller: &'a Speller<'a>,
        outbox: &'a mut Outbox,
        is_short: bool,
    ) -> Self {
        let (writer, partition, key, is_ended, twins, payload) = Default::default();
        Self { plan, speller, outbox, is_short, writer, partition, key, is_ended, twins, payload }
    }

    /// Sends the contexts that decide the strings of some `lens`.
    fn send<S: Symbol>(mut self, sorted: &Sorted<'_, S>, lens: Range<usize>) -> Result<(), Error> {
        let Sorted { piece, corpus, codes, suffixes, lcp } = *sorted;
        let (own, strands) = (piece.local(piece.own.clone()), corpus.strands());
        // For each left symbol, where its twins are, if they are of the current context.
        let mut slots = vec![0u32; corpus.alphabet().len() + 1];
        // The length of the current context, and how much of it the suffix has.
        let (mut len, mut shared) = (0, 0);
        for (rank, (&start, &common)) in suffixes.iter().zip(lcp).enumerate() {
            suffixes.get(rank + AHEAD).inspect(|&&later| prefetch(codes, later as usize));
            let start = start as usize;
            shared = shared.min(common as usize);
            let given = strands.map_or(start, |both| both.on_given(start..start + 1).start);
            if !own.contains(&given) || codes[start] == S::BOUNDARY {
                continue;
            }
            if shared < len || len < lens.end && codes[start + len] != S::BOUNDARY {
                self.send_twins()?;
                let rest = codes[start + shared..].iter().take(lens.end - shared);
                len = shared + rest.take_while(|&&code| code != S::BOUNDARY).count();
                self.key.clear();
                self.speller.push_codes(&codes[start..start + len], &mut self.key);
                if shared < self.plan.gram_len {
                    self.partition = self.plan.partition_from(self.partition, &self.key);
                }
                (shared, self.is_ended) = (len, len < lens.end);
            }
            if len < lens.start {
                continue;
            }
            let (left, origin) = (
                codes[start - 1].to_usize(),
                Origin(2 * (piece.start + given) + usize::from(given != start)),
            );
            match self.twins.get_mut(slots[left] as usize).filter(|twins| twins.left == left) {
                // Each of these is net, if any is.
                _ if left == 0 && self.is_ended && self.plan.has_occurrences => {
                    self.send_sighting(&Twins { left, count: 1, origin })?
                }
                Some(twins) => {
                    twins.count += 1;
                    twins.origin =
                        std::cmp::min_by_key(twins.origin, origin, |origin| origin.place(len));
                }
                None => {
                    slots[left] = self.twins.len() as u32;
                    self.twins.push(Twins { left, count: 1, origin });
                }
            }
        }
        self.send_twins()?;
        self.writer.end(self.outbox)
    }

    #[inline]
    fn send_twins(&mut self) -> Result<(), Error> {
        // Two occurrences of a whole context repeat further than is asked for.
        let may_be_net = self.is_ended || self.twins.len() == 1;
        while let Some(twins) = self.twins.pop() {
            let has_origin = may_be_net && (twins.count == 1 || twins.left == 0 && self.is_ended);
            self.send_sighting(&Twins {
                origin: if has_origin { twins.origin } else { Origin(0) },
                ..twins
            })?;
        }
        Ok(())
    }

    #[inline]
    fn send_sighting(&mut self, twins: &Twins) -> Result<(), Error> {
        self.payload.clear();
        put(2 * twins.count + usize::from(self.is_ended), &mut self.payload);
        put(twins.origin.0, &mut self.payload);
        self.speller
            .push_codes(&[twins.left as u32][..usize::from(twins.left != 0)], &mut self.payload);
        let destination = if self.is_short { 0 } else { 1 + self.partition };
        self.writer.push((self.outbox, destination), &self.key, &self.payload)
    }
}
