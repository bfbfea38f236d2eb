//! The groups that a pass leaves to the next: sequences of tied suffixes that are not all twins.

use netfreq_core::Symbol;
use netfreq_kernel::{BLOCK, Kernel, stage};

use super::sorted::twin_flags;
use crate::room::room;

/// Ranks that are written for a group whatever its size, which saves a branch.
const AT_ONCE: usize = 16;

/// Groups, one after another. Their suffixes are *members*, numbered through all of them.
#[derive(Debug, Default)]
pub(super) struct Groups {
    /// The rank of each member, and any values after those.
    ranks: Vec<u32>,
    /// Where the members of each group end.
    pub(super) ends: Vec<u32>,
}

impl Groups {
    #[inline(always)]
    pub(super) fn members(&self) -> usize {
        self.ends.last().map_or(0, |&end| end as usize)
    }

    #[inline(always)]
    pub(super) fn ranks(&self) -> &[u32] {
        &self.ranks[..self.members()]
    }

    /// The first member of each group.
    #[inline(always)]
    pub(super) fn starts(&self) -> impl Iterator<Item = usize> {
        let later = &self.ends[..self.ends.len().saturating_sub(1)];
        [0].into_iter().chain(later.iter().map(|&end| end as usize))
    }

    /// Replaces the groups with those among `len` sorted suffixes.
    ///
    /// Suffix `i` is tied to the one before it if `ties[i]` is `tie`, and has the left symbol
    /// `lefts[1 + i]`. Both slices go on for a block, and the first suffix has no tie.
    /// `rank_of` gives the rank of a group's first suffix, or `None` to drop the group.
    #[inline(always)]
    pub(super) fn find<S: Symbol, K: Kernel>(
        &mut self,
        kernel: K,
        len: usize,
        (ties, tie): (&[u8], u8),
        lefts: &[S],
        rank_of: impl Fn(usize) -> Option<u32>,
    ) {
        let (ranks, ends) = (room(&mut self.ranks, len + AT_ONCE), &mut self.ends);
        ends.clear();
        stage!(kernel, || {
            let (mut members, mut open_start, mut carry) = (0, 0, false);
            for block in (0..=len).step_by(BLOCK) {
                let is_tied = kernel.equal::<u8>(kernel.load(&ties[block..]), kernel.splat(tie));
                let is_twin = twin_flags(kernel, &lefts[block..], &lefts[block + 1..]);
                let inside = if len - block < BLOCK { (1 << (len - block)) - 1 } else { u64::MAX };
                let tied = kernel.mask(is_tied) & inside;
                let mixed = tied & !kernel.mask(is_twin);
                // Adding a mixed bit to its sequence of tied bits carries into the bit after them.
                let (sum, first_carry) = tied.overflowing_add(mixed);
                let (sum, second_carry) = sum.overflowing_add(carry.into());
                carry = first_carry | second_carry;
                let last_of = |starts: u64| {
                    let last = (block + 63).wrapping_sub(starts.leading_zeros() as usize);
                    std::hint::select_unpredictable(starts == 0, open_start, last)
                };
                let mut group_ends = sum & !tied;
                while group_ends != 0 {
                    let end = group_ends.trailing_zeros();
                    let start = last_of(!tied & ((1 << end) - 1));
                    if let Some(rank) = rank_of(start) {
                        let len = block + end as usize - start;
                        count_from(rank, len, &mut ranks[members..]);
                        members += len;
                        ends.push(members as u32);
                    }
                    group_ends &= group_ends - 1;
                }
                open_start = last_of(!tied);
            }
        });
    }
}

/// Writes at least `len` consecutive ranks.
#[inline(always)]
fn count_from(first: u32, len: usize, ranks: &mut [u32]) {
    let (mut done, mut some): (_, [u32; AT_ONCE]) =
        (0, std::array::from_fn(|step| first + step as u32));
    loop {
        ranks[done..][..AT_ONCE].copy_from_slice(&some);
        some.iter_mut().for_each(|rank| *rank += AT_ONCE as u32);
        done += AT_ONCE;
        if done >= len {
            return;
        }
    }
}

#[cfg(test)]
mod tests {
    use netfreq_kernel::{Chosen, with_kernel};

    use super::*;
    use crate::solve::sorted::are_twins;

    #[test]
    fn groups_are_the_tied_sequences_that_are_not_all_twins() {
        let (mut rng, mut groups) = (fastrand::Rng::with_seed(1), Groups::default());
        for (len, chosen) in (1..400).zip(Chosen::available().cycle()) {
            let rarity = rng.u8(2..100);
            let mut ties: Vec<u8> = (0..len + BLOCK).map(|_| rng.u8(..rarity).min(1)).collect();
            let lefts: Vec<u8> = (0..=len + BLOCK).map(|_| rng.u8(..rarity).min(2)).collect();
            ties[0] = 0;
            with_kernel!(chosen, |kernel| groups
                .find(kernel, len, (&ties, 1), &lefts, |index| Some(index as u32 + 7)));

            let all: Vec<usize> = (0..len).collect();
            let is_mixed = |run: &&[usize]| {
                run[1..].iter().any(|&index| !are_twins(lefts[index], lefts[index + 1]))
            };
            let expected: Vec<_> =
                all.chunk_by(|_, &next| ties[next] == 1).filter(is_mixed).collect();
            assert!(groups.ranks().iter().map(|&rank| rank as usize - 7).eq(expected.concat()));
            assert!(
                groups
                    .starts()
                    .zip(&groups.ends)
                    .map(|(start, &end)| end as usize - start)
                    .eq(expected.iter().map(|run| run.len()))
            );
        }
    }
}
