//! Sorts up to 16 vectors without a branch: a bitonic network.
//!
//! A record's *index* is its place in the sorted order, and its *place* is where it is held:
//! `vector * LANES + lane`. Each step of the network compares the records whose indices differ by
//! some pattern of bits, mostly low ones. That takes two instructions between vectors, and eight
//! within them. So the low bits of an index are held in the top bits of the place, and swapped
//! back at the end.

use crate::kernel::RECORD_BITS;
use crate::vector::Vectors;

/// The most vectors that a network takes.
pub(crate) const MOST_VECTORS: usize = 16;

/// Added to a record, it makes the bits of a normal `f64`, which no processor mode treats as zero.
const LEAST_NORMAL: u64 = f64::MIN_POSITIVE.to_bits();

/// Sorts `source[..len]` into `target`. Both have `N` vectors, and `len` fills more than half.
#[inline(always)]
pub(crate) fn sort<V: Vectors, const N: usize>(
    v: V,
    source: &[u64],
    len: usize,
    target: &mut [u64],
) {
    let (source, target) = (&source[..N * V::LANES], &mut target[..N * V::LANES]);
    let greatest = v.splat_record(1 << RECORD_BITS);
    let mut network = Network { v, vectors: [greatest; N] };
    for index in 0..N {
        let mut vector = v.load_vector(&source[index * V::LANES..]);
        if index >= N / 2 {
            vector = v.fill_from(len, index * V::LANES, vector, greatest);
        }
        network.vectors[index] = v.add(vector, v.splat_record(LEAST_NORMAL));
    }
    // Written out, because each loop that the compiler fails to unroll keeps vectors in memory.
    network.merge::<2>();
    network.merge::<4>();
    network.merge::<8>();
    network.merge::<16>();
    network.merge::<32>();
    network.merge::<64>();
    network.merge::<128>();
    network.swap_back::<1>();
    network.swap_back::<2>();
    network.swap_back::<4>();
    for index in 0..N {
        let vector = v.add(network.vectors[index], v.splat_record(LEAST_NORMAL.wrapping_neg()));
        v.store_vector(&mut target[index * V::LANES..], vector);
    }
}

struct Network<V: Vectors, const N: usize> {
    v: V,
    vectors: [V::Vector; N],
}

impl<V: Vectors, const N: usize> Network<V, N> {
    const LEN: usize = N * V::LANES;

    /// An index is held with its remainder by this and its quotient by `LEN / SWAPPED` swapped.
    const SWAPPED: usize = if N < V::LANES { N } else { V::LANES };

    const fn place_of(index: usize) -> usize {
        let top = Self::LEN / Self::SWAPPED;
        let (low, high) = (index % Self::SWAPPED, index / top % Self::SWAPPED);
        low * top + (index % top - low) + high
    }

    /// Merges sorted runs of `RUN / 2` records into sorted runs of `RUN`.
    #[inline(always)]
    fn merge<const RUN: usize>(&mut self) {
        if const { RUN <= Self::LEN } {
            self.exchange(const { Self::place_of(RUN - 1) }, const { Self::place_of(RUN / 2) });
            self.halve::<RUN, 32>();
            self.halve::<RUN, 16>();
            self.halve::<RUN, 8>();
            self.halve::<RUN, 4>();
            self.halve::<RUN, 2>();
            self.halve::<RUN, 1>();
        }
    }

    #[inline(always)]
    fn halve<const RUN: usize, const DISTANCE: usize>(&mut self) {
        if const { DISTANCE < RUN / 2 } {
            self.exchange(const { Self::place_of(DISTANCE) }, const { Self::place_of(DISTANCE) });
        }
    }

    /// Orders each pair of places that differ by `pattern`: the one with `bit` gets the greater.
    #[inline(always)]
    fn exchange(&mut self, pattern: usize, bit: usize) {
        let (v, lanes) = (self.v, pattern % V::LANES);
        for a in 0..N {
            let b = a ^ (pattern / V::LANES);
            if a <= b {
                let (low, high) = v.min_max(self.vectors[a], v.flip(self.vectors[b], lanes));
                let (for_a, for_b) = match bit / V::LANES {
                    0 => (v.select(bit, low, high), v.select(bit, high, low)),
                    vector_bit if a & vector_bit == 0 => (low, high),
                    _ => (high, low),
                };
                self.vectors[b] = v.flip(for_b, lanes);
                self.vectors[a] = for_a;
            }
        }
    }

    /// Swaps one bit of the lane with its bit of the vector.
    #[inline(always)]
    fn swap_back<const BIT: usize>(&mut self) {
        if const { BIT < Self::SWAPPED } {
            let (v, distance) = (self.v, const { Self::place_of(BIT) / V::LANES });
            for index in 0..N {
                if index & distance == 0 {
                    let (a, b) = (self.vectors[index], self.vectors[index + distance]);
                    self.vectors[index] = v.select(BIT, a, v.flip(b, BIT));
                    self.vectors[index + distance] = v.select(BIT, v.flip(a, BIT), b);
                }
            }
        }
    }
}
