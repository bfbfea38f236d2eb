//! Marks the copies among the windows around the anchors of one bucket.
//!
//! Each member of a group is compared once with the pivot, to both sides of the anchor:
//!
//! ```text
//!                   left   right
//!     pivot    ..a  bcd ^ efghij  k..
//!     member   ..X  bcd ^ efghij  Y..
//! ```
//!
//! Its windows between `X` and `Y` are copies. One that has `X` can only equal a window that differs
//! from the pivot in the same place and way, so those members form a group of their own, and so do
//! those with `Y`. No two members are ever compared with each other, and a key that unequal text
//! shares only costs a further step.

use netfreq_core::{Error, Symbol, Text};
use netfreq_kernel::{Kernel, stage};

use crate::anchor::{Anchor, Rounding};
use crate::marks::Marks;
use crate::tuning::Tuning;
use crate::view::View;

/// Text is fetched for so many comparisons at once, which lets the misses of the TLB overlap.
const STRIDE: usize = 8;

/// Where else a window must start to be a copy.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Rule {
    Earlier,
    Anywhere,
    InReference,
    /// The view's reference is the given strand, whose windows are marked, and its corpus the reverse one.
    EarlierOnEitherStrand,
}

#[derive(Clone, Copy)]
struct Member {
    key: u64,
    anchor: usize,
    /// The windows that are still open start from `least` to `most` symbols before the anchor.
    least: u16,
    most: u16,
}

pub(crate) struct Solver<'a, S, K> {
    view: View<'a, S, K>,
    tuning: Tuning,
    rule: Rule,
    marks: Marks<'a>,
    /// The memory that the vectors may take.
    limit: usize,
    members: Vec<Member>,
    next_members: Vec<Member>,
    /// A hash table of pivots, by key. Each is an index into `members`, plus 1.
    pivots: Vec<u32>,
    /// Each member that is no pivot, with its pivot.
    pairs: Vec<[u32; 2]>,
    is_wanted: Vec<bool>,
}

/// The memory that a step takes for `members`, each of which may leave two to the next.
pub(crate) fn size_for(members: usize) -> usize {
    members * (3 * size_of::<Member>() + 4 * size_of::<u32>() + size_of::<[u32; 2]>() + 1)
}

impl<'a, S: Symbol, K: Kernel> Solver<'a, S, K> {
    pub(crate) fn new(
        view: View<'a, S, K>,
        tuning: Tuning,
        rule: Rule,
        marks: Marks<'a>,
        limit: usize,
    ) -> Self {
        let (members, next_members, pivots, pairs, is_wanted) = Default::default();
        Self { view, tuning, rule, marks, limit, members, next_members, pivots, pairs, is_wanted }
    }

    /// Takes `len` anchors with their positions, in text order.
    pub(crate) fn solve(
        &mut self,
        anchors: impl Iterator<Item = (Anchor, usize)>,
        len: usize,
    ) -> Result<(), Error> {
        self.require(len)?;
        self.members.clear();
        self.members.try_reserve(len).map_err(|_| Error::OutOfMemory(size_for(len)))?;
        let rounding = Rounding::new(self.tuning.offsets);
        anchors.for_each(|(found, anchor)| {
            let (least, most) = found.offsets(rounding).into_inner();
            let (least, most) = (least as u16, most as u16);
            self.members.push(Member { key: found.key(), anchor, least, most });
        });
        while self.members.len() > 1 {
            self.require(self.members.len())?;
            self.pair_up();
            match self.rule {
                Rule::InReference => self.keep_mixed_groups(),
                Rule::EarlierOnEitherStrand => {
                    let (members, split) = (&self.members, self.view.split());
                    self.pairs.retain(|&[_, pivot]| members[pivot as usize].anchor < split);
                }
                Rule::Earlier | Rule::Anywhere => {}
            }
            self.next_members.clear();
            self.compare_pairs();
            std::mem::swap(&mut self.members, &mut self.next_members);
        }
        Ok(())
    }

    fn require(&self, members: usize) -> Result<(), Error> {
        match size_for(members) {
            needed if needed > self.limit => Err(Error::MemoryLimit { needed, limit: self.limit }),
            _ if members > i32::MAX as usize => Err(Error::TooLarge("too many windows are alike")),
            _ => Ok(()),
        }
    }

    fn pair_up(&mut self) {
        let Self { members, pivots, pairs, .. } = self;
        let mask = (2 * members.len()).next_power_of_two() - 1;
        pivots.clear();
        pivots.resize(mask + 1, 0);
        pairs.clear();
        for (member, index) in members.iter().zip(0..) {
            let mut slot = member.key as usize & mask;
            loop {
                match pivots[slot].checked_sub(1) {
                    None => break pivots[slot] = index + 1,
                    Some(pivot) if members[pivot as usize].key == member.key => {
                        break pairs.push([index, pivot]);
                    }
                    Some(_) => slot = (slot + 1) & mask,
                }
            }
        }
    }

    /// Drops the groups that lie wholly in the reference or wholly in the corpus.
    fn keep_mixed_groups(&mut self) {
        let Self { view, members, pairs, is_wanted, .. } = self;
        let is_in_corpus = |index: u32| members[index as usize].anchor >= view.split();
        is_wanted.clear();
        is_wanted.resize(members.len(), false);
        for &[member, pivot] in &*pairs {
            is_wanted[pivot as usize] |= is_in_corpus(member) && !is_in_corpus(pivot);
        }
        pairs.retain(|&[_, pivot]| is_wanted[pivot as usize]);
    }

    fn compare_pairs(&mut self) {
        stage!(self.view.kernel, || {
            let (view, marks, rule) = (self.view, self.marks, self.rule);
            let Tuning { window, hash_mask, .. } = self.tuning;
            let (members, pairs, next) =
                (&self.members[..], &self.pairs[..], &mut self.next_members);
            for (index, &[member, pivot]) in pairs.iter().enumerate() {
                if index % STRIDE == 0 {
                    for ahead in pairs.iter().skip(index + STRIDE).take(STRIDE) {
                        let [own, other] = ahead.map(|index| members[index as usize]);
                        let (before, after) = (own.most.into(), window - usize::from(own.least));
                        view.prefetch(own.anchor, before, after);
                        view.prefetch(other.anchor, before, after);
                        marks.prefetch(own.anchor.wrapping_sub(view.split()));
                    }
                }
                let Member { anchor, least, most, .. } = members[member as usize];
                let (least, most) = (usize::from(least), usize::from(most));
                let other = members[pivot as usize].anchor;
                // An anchor may be reported in parts, and two of its keys may collide.
                if anchor == other {
                    continue;
                }
                let (before, after) = (view.before(anchor), view.from(anchor));
                let left = view.common_suffix(before, view.before(other), most);
                let right = view.common_prefix(after, view.from(other), window - least);

                // The windows with offsets from `window - right` to `left` are equal.
                if left + right >= window {
                    let mark =
                        |anchor: usize| marks.set(anchor - left..anchor + right + 1 - window);
                    match (rule, anchor.checked_sub(view.split())) {
                        (Rule::EarlierOnEitherStrand, None) => mark(anchor),
                        (Rule::EarlierOnEitherStrand, Some(_)) => {
                            // Window `w` of the pivot is the reverse complement of window `sum - w`.
                            let sum = view.len() - Text::<S>::PADDING - window + other - anchor;
                            let first = sum - (other + right - window);
                            marks.set(first.max(sum / 2 + 1)..sum - (other - left) + 1);
                        }
                        (_, Some(anchor)) => mark(anchor),
                        (_, None) => {}
                    }
                    if rule == Rule::Anywhere {
                        mark(other);
                    }
                }
                let mut pass_on = |place: usize, symbol: S, least: usize, most: usize| {
                    if symbol != S::BOUNDARY {
                        let key = parting_key(pivot, place, symbol.into()) & hash_mask;
                        next.push(Member { key, anchor, least: least as u16, most: most as u16 });
                    }
                };
                if left < most {
                    pass_on(!left, before[before.len() - 1 - left], least.max(left + 1), most);
                }
                if right < window - least && least <= left {
                    pass_on(right, after[right], least, left.min(window - right - 1));
                }
            }
        });
    }
}

/// The key of the members that first differ from a pivot by having `symbol` in some `place`.
#[inline(always)]
fn parting_key(pivot: u32, place: usize, symbol: u64) -> u64 {
    let (a, b) = (u64::from(pivot) << 32 | symbol, place as u64);
    let product = u128::from(a ^ 0x243F_6A88_85A3_08D3) * u128::from(b ^ 0x9E37_79B9_7F4A_7C15);
    product as u64 ^ (product >> 64) as u64
}
