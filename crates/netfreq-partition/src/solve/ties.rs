//! Finds the groups that are left after a sorting pass.

use super::suffixes::{Layout, room};
use crate::kernel::Kernel;
use crate::keys::Key;

/// A run of suffixes that are tied so far, and have different left symbols.
#[derive(Clone, Copy, Debug)]
pub(super) struct Group {
    /// Its first index in the bucket.
    pub(super) slot: u32,
    pub(super) len: u32,
}

/// Two flags for each suffix that a pass has sorted.
#[derive(Debug, Default)]
pub(super) struct Ties {
    members: usize,
    /// It is still tied to the one before it.
    tied: Vec<u8>,
    /// It is, and their left symbols differ.
    mixed: Vec<u8>,
}

impl Ties {
    /// Sets the flags, and the common prefix, counted from `base`, of each member but the first.
    #[inline(always)]
    pub(super) fn relate(
        &mut self,
        key: impl Key,
        layout: Layout,
        records: &[u64],
        words: &[u64],
        base: u64,
        common: &mut [u64],
    ) {
        self.members = records.len();
        // Flags are read in whole blocks, and a clear one ends the last run.
        let [tied, mixed] = [&mut self.tied, &mut self.mixed].map(|flags| {
            let flags = room(flags, records.len() + 64);
            flags[records.len()..].copy_from_slice(&[0; 64]);
            flags[0] = 0;
            flags
        });
        let pairs = records.iter().zip(&records[1..]).zip(words.iter().zip(&words[1..]));
        let results = common[1..].iter_mut().zip(tied[1..].iter_mut().zip(&mut mixed[1..]));
        for (((&a, &b), (&word_a, &word_b)), (common, (tied, mixed))) in pairs.zip(results) {
            let (gain, is_tied) = key.relate(a, b);
            *common = base + gain;
            *tied = is_tied.into();
            *mixed = (is_tied & !layout.same_left(word_a, word_b)).into();
        }
    }

    /// Notes that a member was sorted apart from the one before it.
    #[inline(always)]
    pub(super) fn separate(&mut self, member: usize) {
        (self.tied[member], self.mixed[member]) = (0, 0);
    }

    /// Replaces `groups` with the runs of tied members that have different left symbols.
    #[inline(always)]
    pub(super) fn list(
        &self,
        kernel: impl Kernel,
        groups: &mut Vec<Group>,
        slot_of: impl Fn(usize) -> u32,
    ) {
        groups.clear();
        let blocks = self.tied.as_chunks::<64>().0.iter().zip(self.mixed.as_chunks::<64>().0);
        let (mut open_start, mut carry) = (0, false);
        for (block, (tied, mixed)) in blocks.take(self.members / 64 + 1).enumerate() {
            let (tied, mixed) = (kernel.mask(tied), kernel.mask(mixed));
            // Adding a mixed bit to its run of tied bits carries into the bit after the run.
            let (sum, first_carry) = tied.overflowing_add(mixed);
            let (sum, second_carry) = sum.overflowing_add(carry.into());
            carry = first_carry | second_carry;
            let mut ends = sum & !tied;
            let run_start = |starts: u64| {
                starts.checked_ilog2().map_or(open_start, |bit| block * 64 + bit as usize)
            };
            while ends != 0 {
                let end = ends.trailing_zeros();
                let start = run_start(!tied & ((1 << end) - 1));
                let len = (block * 64 + end as usize - start) as u32;
                groups.push(Group { slot: slot_of(start), len });
                ends &= ends - 1;
            }
            open_start = run_start(!tied);
        }
    }
}
