//! Sorts up to 16 vectors without a branch: a bitonic network.
//!
//! A record's *index* is its place in the sorted order, and its *place* is where it is held:
//! `vector * LANES + lane`. Each step of the network compares the records whose indices differ by
//! some pattern of bits, mostly low ones. That takes two instructions between vectors, and eight
//! within them. So the low bits of an index are held in the top bits of the place, and swapped
//! back at the end.

use crate::records::Records;
use crate::vector::Vectors;

/// The most vectors that a network takes.
pub(crate) const MOST_VECTORS: usize = 16;

/// Added to a record, it makes the bits of a normal `f64`, which no processor mode treats as zero.
const LEAST_NORMAL: u64 = f64::MIN_POSITIVE.to_bits();

/// Runs the body for each `$index` under `$len`, a constant. A loop would keep the vectors in memory.
macro_rules! unrolled {
    ($index:ident in 0..$len:expr => $body:block) => {
        unrolled!($index, $len, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($index:ident, $len:expr, $body:block, $($value:literal)*) => {$({
        const $index: usize = $value;
        if const { $index < $len } $body
    })*};
}

/// Sorts `source[..len]` into `target`. Both have `N` vectors, and `len` fills more than half.
#[inline(always)]
pub(crate) fn sort<V: Vectors, const N: usize>(
    v: V,
    source: &[u64],
    len: usize,
    target: &mut [u64],
) {
    let (source, target) = (&source[..N * V::LANES], &mut target[..N * V::LANES]);
    let greatest = v.splat_record(1 << Records::BITS);
    let mut network = Network { v, vectors: [greatest; N] };
    unrolled!(AT in 0..N => {
        let mut vector = v.load_vector(&source[AT * V::LANES..]);
        if const { N / 2 < AT + 1 } {
            vector = v.fill_from(len, AT * V::LANES, vector, greatest);
        }
        network.vectors[AT] = v.add(vector, v.splat_record(LEAST_NORMAL));
    });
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
    unrolled!(AT in 0..N => {
        let vector = v.add(network.vectors[AT], v.splat_record(LEAST_NORMAL.wrapping_neg()));
        v.store_vector(&mut target[AT * V::LANES..], vector);
    });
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

    /// The vector that holds the partners of vector `at` in a [`step`](Self::step). With a `run` of
    /// 0, they differ from its records in the bit `distance` alone.
    const fn partner(at: usize, run: usize, distance: usize) -> usize {
        at ^ (Self::pattern(run, distance) / V::LANES)
    }

    /// The bits in which the places of partners differ. A merge first mirrors its second half.
    const fn pattern(run: usize, distance: usize) -> usize {
        Self::place_of(if 2 * distance == run { run - 1 } else { distance })
    }

    /// Merges sorted runs of `RUN / 2` records into sorted runs of `RUN`.
    #[inline(always)]
    fn merge<const RUN: usize>(&mut self) {
        self.step::<RUN, 64>();
        self.step::<RUN, 32>();
        self.step::<RUN, 16>();
        self.step::<RUN, 8>();
        self.step::<RUN, 4>();
        self.step::<RUN, 2>();
        self.step::<RUN, 1>();
    }

    /// Orders each pair of partners: the one whose index has the bit `DISTANCE` gets the greater.
    #[inline(always)]
    fn step<const RUN: usize, const DISTANCE: usize>(&mut self) {
        unrolled!(AT in 0..N => {
            if const { RUN <= Self::LEN && DISTANCE < RUN && AT < 1 + Self::partner(AT, RUN, DISTANCE) } {
                self.exchange(
                    [AT, const { Self::partner(AT, RUN, DISTANCE) }],
                    const { Self::pattern(RUN, DISTANCE) % V::LANES },
                    const { Self::place_of(DISTANCE) },
                );
            }
        });
    }

    /// Pairs lane `i` of `a` with lane `i ^ lanes` of `b`. The place with `bit` gets the greater.
    #[inline(always)]
    fn exchange(&mut self, [a, b]: [usize; 2], lanes: usize, bit: usize) {
        let v = self.v;
        let (low, high) = v.min_max(self.vectors[a], v.flip(self.vectors[b], lanes));
        let (for_a, for_b) = match bit / V::LANES {
            0 => (v.select(bit, low, high), v.select(bit, high, low)),
            vector_bit if a & vector_bit == 0 => (low, high),
            _ => (high, low),
        };
        self.vectors[b] = v.flip(for_b, lanes);
        self.vectors[a] = for_a;
    }

    /// Swaps one bit of the lane with its bit of the vector.
    #[inline(always)]
    fn swap_back<const BIT: usize>(&mut self) {
        let (v, distance) = (self.v, const { Self::place_of(BIT) / V::LANES });
        unrolled!(AT in 0..N => {
            if const { BIT < Self::SWAPPED && AT < Self::partner(AT, 0, BIT) } {
                let (a, b) = (self.vectors[AT], self.vectors[AT + distance]);
                self.vectors[AT] = v.select(BIT, a, v.flip(b, BIT));
                self.vectors[AT + distance] = v.select(BIT, v.flip(a, BIT), b);
            }
        });
    }
}
