//! The map stage: sorts the suffixes of a piece, and writes its distinct contexts in that order.
//! A context is the first symbols of a suffix, one more than the longest string that is wanted.

use std::ops::Range;

use netfreq_augment::lcp_array;
use netfreq_core::{Corpus, Monitor, Symbol, prefetch, with_text};
use netfreq_files::Error;
use netfreq_sa::SuffixArray;

use super::plan::Plan;
use super::sorted::ListWriter;
use crate::place::Place;
use crate::spelling::Speller;
use crate::store::{SpillWriter, StageName};
use crate::text::{Piece, Text};
use crate::varint::{put, take};

pub(super) const STAGE: StageName = "contexts";

/// How many ranks ahead the text is prefetched.
const AHEAD: usize = 16;

/// The payload stored with a context. It counts occurrences that have the same symbol to their left.
pub(super) struct ContextRecord<'a> {
    pub(super) count: usize,
    /// Whether a boundary cuts the context short.
    pub(super) is_ended: bool,
    /// The place of the first occurrence's first symbol, if that occurrence can be net.
    pub(super) origin: Place,
    /// The spelled left symbol, which is empty for a boundary.
    pub(super) left: &'a [u8],
}

impl<'a> ContextRecord<'a> {
    #[inline]
    pub(super) fn take(mut payload: &'a [u8]) -> Self {
        let (count, origin) = (take(&mut payload), Place(take(&mut payload)));
        Self { count: count / 2, is_ended: count % 2 == 1, origin, left: payload }
    }
}

/// Destination 0 is for strings shorter than a gram, and `1 + p` is for partition `p`.
pub(super) fn send(
    text: &Text,
    plan: &Plan,
    group: usize,
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    let mut writer = text.workspace.writer(STAGE, group)?;
    for piece in &text.pieces[text.group(group, text.groups())] {
        monitor.check_cancelled()?;
        let corpus = text.load(piece)?;
        let speller = Speller::of_bases(&corpus, text.is_rna);
        with_text!(corpus, |codes| {
            let suffixes = SuffixArray::<u32>::new(codes.symbols())?;
            let lcp = lcp_array(codes.symbols(), suffixes.positions())?;
            let (codes, suffixes) = (codes.padded(), suffixes.positions());
            let sorted = Sorted { piece, corpus: &corpus, codes, suffixes, lcp: &lcp };
            if plan.gram_len > 1 {
                Sender::new(plan, &speller, &mut writer, true).send(&sorted, 1..plan.gram_len)?;
            }
            let lens = plan.gram_len..plan.longest + 1;
            Sender::new(plan, &speller, &mut writer, false).send(&sorted, lens)
        })?;
    }
    writer.finish(&())
}

/// A piece with its suffix array and LCP array.
struct Sorted<'a, S> {
    piece: &'a Piece,
    corpus: &'a Corpus,
    codes: &'a [S],
    suffixes: &'a [u32],
    lcp: &'a [u32],
}

/// The occurrences of the current context that have the same left symbol.
struct LeftGroup {
    left: usize,
    count: usize,
    origin: Place,
}

/// The context of the suffixes that are being counted.
#[derive(Default)]
struct Context {
    spelled: Vec<u8>,
    is_ended: bool,
    partition: usize,
    groups: Vec<LeftGroup>,
}

struct Sender<'a> {
    plan: &'a Plan,
    speller: &'a Speller<'a>,
    list: ListWriter<'a>,
    /// Whether the contexts are for strings shorter than a gram.
    is_short: bool,
    context: Context,
    payload: Vec<u8>,
}

impl<'a> Sender<'a> {
    fn new(plan: &'a Plan, speller: &'a Speller, out: &'a mut SpillWriter, is_short: bool) -> Self {
        let list = ListWriter::new(out);
        Self { plan, speller, list, is_short, context: Context::default(), payload: Vec::new() }
    }

    /// Writes the contexts that are needed for strings with a length in `lens`.
    fn send<S: Symbol>(mut self, sorted: &Sorted<'_, S>, lens: Range<usize>) -> Result<(), Error> {
        let Sorted { piece, corpus, codes, suffixes, lcp } = *sorted;
        let (own, strands) = (piece.local(piece.own.clone()), corpus.strands());
        // For each left symbol, the index of its group. Entries from earlier contexts are stale.
        let mut slots = vec![0u32; corpus.alphabet().len() + 1];
        // The length of the current context, and of its common prefix with the suffix.
        let (mut len, mut shared) = (0, 0);
        for (rank, (&start, &common)) in suffixes.iter().zip(lcp).enumerate() {
            if let Some(&later) = suffixes.get(rank + AHEAD) {
                prefetch(codes, later as usize);
            }
            let start = start as usize;
            shared = shared.min(common as usize);
            let given = strands.map_or(start, |both| both.on_given(start..start + 1).start);
            if !own.contains(&given) || codes[start] == S::BOUNDARY {
                continue;
            }
            if shared < len || len < lens.end && codes[start + len] != S::BOUNDARY {
                self.send_groups()?;
                let rest = codes[start + shared..].iter().take(lens.end - shared);
                len = shared + rest.take_while(|&&code| code != S::BOUNDARY).count();
                let context = &mut self.context;
                context.spelled.clear();
                self.speller.push_codes(&codes[start..start + len], &mut context.spelled);
                if shared < self.plan.gram_len {
                    context.partition =
                        self.plan.partition_from(context.partition, &context.spelled);
                }
                (shared, context.is_ended) = (len, len < lens.end);
            }
            if len < lens.start {
                continue;
            }
            let left = codes[start - 1].to_usize();
            let origin = Place::new(piece.start + given, given != start);
            let groups = &mut self.context.groups;
            if left == 0 && self.context.is_ended && self.plan.has_occurrences {
                // All occurrences between two boundaries may be net, so each needs its own place.
                self.send_group(&LeftGroup { left, count: 1, origin })?;
            } else if let Some(group) = groups.get_mut(slots[left] as usize)
                && group.left == left
            {
                group.count += 1;
                group.origin = std::cmp::min_by_key(group.origin, origin, |at| at.leftmost(len));
            } else {
                slots[left] = groups.len() as u32;
                groups.push(LeftGroup { left, count: 1, origin });
            }
        }
        self.send_groups()?;
        self.list.end()
    }

    #[inline]
    fn send_groups(&mut self) -> Result<(), Error> {
        // If a full-length context occurs twice, the repeat is longer than any wanted string.
        let is_ended = self.context.is_ended;
        let may_be_net = is_ended || self.context.groups.len() == 1;
        while let Some(group) = self.context.groups.pop() {
            let has_origin = may_be_net && (group.count == 1 || group.left == 0 && is_ended);
            let origin = if has_origin { group.origin } else { Place::default() };
            self.send_group(&LeftGroup { origin, ..group })?;
        }
        Ok(())
    }

    /// Writes one [`ContextRecord`].
    #[inline]
    fn send_group(&mut self, group: &LeftGroup) -> Result<(), Error> {
        self.payload.clear();
        put(2 * group.count + usize::from(self.context.is_ended), &mut self.payload);
        put(group.origin.0, &mut self.payload);
        if group.left != 0 {
            self.speller.push_codes(&[group.left as u32], &mut self.payload);
        }
        let destination = if self.is_short { 0 } else { 1 + self.context.partition };
        self.list.push(destination, &self.context.spelled, &self.payload)
    }
}
