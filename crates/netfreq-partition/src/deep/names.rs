//! Gives equal strings of a period's length equal names. Hashes only find candidates: equality is checked.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use foldhash::fast::RandomState;
use netfreq_core::{Error, Pages, Symbol, parallel, prefetch};
use netfreq_kernel::{Kernel, stage};

use crate::view::View;

/// Strings whose cache misses overlap.
const STRIDE: usize = 32;

/// Strings that a thread takes at a time.
const PORTION: usize = 512 * STRIDE;

/// Names the `period` symbols from each sampled position, in text order. A string with a boundary
/// gets 0, and any other 1 more than the index of some equal string.
pub(super) fn name_periods<S: Symbol, K: Kernel>(
    view: &View<'_, S, K>,
    period: usize,
    marks: &[usize],
) -> Result<Pages<u32>, Error> {
    let mut names = Pages::<u32>::zeroed((view.len / period + 1) * marks.len())?;
    let (mut slots, slot_count) = (Vec::new(), names.len() * 3 / 2 + 1);
    slots.try_reserve_exact(slot_count).map_err(|_| Error::OutOfMemory(8 * slot_count))?;
    slots.resize_with(slot_count, AtomicU64::default);
    let namer = Namer { view, period, marks, slots, hasher: RandomState::default() };
    parallel::map(names.chunks_mut(PORTION).enumerate(), |(portion, names)| {
        for (stride, names) in names.chunks_mut(STRIDE).enumerate() {
            let first = (portion * PORTION + stride * STRIDE) as u32;
            stage!(view.kernel, || namer.name_stride(first, names));
        }
    });
    Ok(names)
}

struct Namer<'a, S, K> {
    view: &'a View<'a, S, K>,
    period: usize,
    marks: &'a [usize],
    /// An open-addressed table. A slot has the low half of a string's hash above its name.
    slots: Vec<AtomicU64>,
    hasher: RandomState,
}

impl<S: Symbol, K: Kernel> Namer<'_, S, K> {
    #[inline(always)]
    fn start_of(&self, index: u32) -> usize {
        let marks = self.marks.len() as u32;
        (index / marks) as usize * self.period + self.marks[(index % marks) as usize]
    }

    #[inline(always)]
    fn are_equal(&self, a: usize, b: usize) -> bool {
        self.view.common_prefix(a, b, self.period) == self.period
    }

    fn home(&self, hash: u64) -> usize {
        (((hash >> 32) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline(always)]
    fn name_stride(&self, first: u32, names: &mut [u32]) {
        let mut hashes = [None; STRIDE];
        for (hash, index) in hashes[..names.len()].iter_mut().zip(first..) {
            let start = self.start_of(index);
            // A string with a boundary does not even equal itself.
            if start < self.view.len && self.are_equal(start, start) {
                let bytes: &[u8] = bytemuck::cast_slice(&self.view.text[start..][..self.period]);
                prefetch(&self.slots, self.home(*hash.insert(self.hasher.hash_one(bytes))));
            }
        }
        for ((name, hash), index) in names.iter_mut().zip(hashes).zip(first..) {
            if let Some(hash) = hash {
                *name = self.find_or_add(index, hash);
            }
        }
    }

    #[inline(always)]
    fn find_or_add(&self, index: u32, hash: u64) -> u32 {
        let (own, mut place) = (hash << 32 | u64::from(index + 1), self.home(hash));
        loop {
            let slot = &self.slots[place];
            let occupant = match slot.load(Relaxed) {
                0 => slot.compare_exchange(0, own, Relaxed, Relaxed).err().unwrap_or(own),
                occupant => occupant,
            };
            let name = occupant as u32;
            if occupant >> 32 == own >> 32
                && self.are_equal(self.start_of(name - 1), self.start_of(index))
            {
                return name;
            }
            place = (place + 1) % self.slots.len();
        }
    }
}
