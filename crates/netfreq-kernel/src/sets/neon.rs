//! The kernel for 64-bit ARM. It is compiled only for targets that always have NEON.

use std::arch::aarch64::*;
use std::mem::transmute;

use netfreq_core::Symbol;

use crate::features::Features;
use crate::kernel::{BLOCK, Kernel, Sealed};
use crate::quicksort;
use crate::records::Records;
use crate::vector::{Vectors, split_table};

#[derive(Clone, Copy, Debug)]
pub struct Neon;

type Block = [uint8x16_t; 4];

/// Applies an instruction to each register of two arrays, whose lanes it may take as any type.
macro_rules! registers {
    ($instruction:ident, $a:expr, $b:expr) => {{
        let (a, b) = ($a, $b);
        // SAFETY: the target has NEON.
        std::array::from_fn(|index| unsafe {
            retype($instruction(retype(a[index]), retype(b[index])))
        })
    }};
}

#[inline(always)]
fn retype<A: bytemuck::Pod, B: bytemuck::Pod>(register: A) -> B {
    bytemuck::cast(register)
}

impl Sealed for Neon {}

impl Kernel for Neon {
    const FEATURES: Features = Features::Baseline;

    type Block = Block;

    #[inline(always)]
    fn block_of(self, bytes: [u8; BLOCK]) -> Block {
        retype(bytes)
    }

    #[inline(always)]
    fn bytes_of(self, block: Block) -> [u8; BLOCK] {
        retype(block)
    }

    #[inline(always)]
    fn splat<S: Symbol>(self, symbol: S) -> Block {
        // SAFETY: the target has NEON.
        let register = unsafe {
            match size_of::<S>() {
                1 => vdupq_n_u8(symbol.to_usize() as u8),
                2 => retype(vdupq_n_u16(symbol.to_usize() as u16)),
                _ => retype(vdupq_n_u32(symbol.to_usize() as u32)),
            }
        };
        [register; 4]
    }

    #[inline(always)]
    fn equal<S: Symbol>(self, a: Block, b: Block) -> Block {
        match size_of::<S>() {
            1 => registers!(vceqq_u8, a, b),
            2 => registers!(vceqq_u16, a, b),
            _ => registers!(vceqq_u32, a, b),
        }
    }

    #[inline(always)]
    fn max<S: Symbol>(self, a: Block, b: Block) -> Block {
        match size_of::<S>() {
            1 => registers!(vmaxq_u8, a, b),
            2 => registers!(vmaxq_u16, a, b),
            _ => registers!(vmaxq_u32, a, b),
        }
    }

    #[inline(always)]
    fn and(self, a: Block, b: Block) -> Block {
        registers!(vandq_u8, a, b)
    }

    #[inline(always)]
    fn or(self, a: Block, b: Block) -> Block {
        registers!(vorrq_u8, a, b)
    }

    #[inline(always)]
    fn and_not(self, a: Block, b: Block) -> Block {
        registers!(vbicq_u8, a, b)
    }

    #[inline(always)]
    fn sub<S: Symbol>(self, a: Block, b: Block) -> Block {
        match size_of::<S>() {
            1 => registers!(vsubq_u8, a, b),
            2 => registers!(vsubq_u16, a, b),
            _ => registers!(vsubq_u32, a, b),
        }
    }

    /// NEON has no such instruction: each byte keeps its own bit, and neighbours are summed.
    #[inline(always)]
    fn mask(self, flags: Block) -> u64 {
        let [a, b, c, d] = self.and(flags, retype([0x8040_2010_0804_0201u64; 8]));
        // SAFETY: the target has NEON.
        unsafe {
            let fours = vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d));
            vgetq_lane_u64::<0>(retype(vpaddq_u8(fours, fours)))
        }
    }

    fn sort(self, records: &mut Records, ends: &[u32], number_bits: u32) {
        quicksort::sort_groups(self, records, ends, number_bits);
    }
}

// SAFETY: the sizes are equal, and any bytes are a valid vector.
static SPLITS: [[uint8x16_t; 2]; 16] = unsafe { transmute(split_table::<16, 32>()) };

/// Two registers, since a split of only two lanes would not pay for its mask.
type Vector = [uint64x2_t; 2];

impl Vectors for Neon {
    const LANES: usize = 4;

    type Vector = Vector;

    #[inline(always)]
    unsafe fn read(self, source: *const u64) -> Vector {
        // SAFETY: the caller's promise.
        unsafe { source.cast::<Vector>().read_unaligned() }
    }

    #[inline(always)]
    unsafe fn write(self, target: *mut u64, vector: Vector) {
        // SAFETY: the caller's promise.
        unsafe { target.cast::<Vector>().write_unaligned(vector) }
    }

    #[inline(always)]
    fn splat_record(self, record: u64) -> Vector {
        retype([record; 4])
    }

    #[inline(always)]
    fn add(self, a: Vector, b: Vector) -> Vector {
        registers!(vaddq_u64, a, b)
    }

    #[inline(always)]
    fn min_max(self, a: Vector, b: Vector) -> (Vector, Vector) {
        (registers!(vminq_f64, a, b), registers!(vmaxq_f64, a, b))
    }

    #[inline(always)]
    fn flip(self, [low, high]: Vector, pattern: usize) -> Vector {
        let [low, high] = if pattern & 2 == 0 { [low, high] } else { [high, low] };
        // SAFETY: the target has NEON.
        let swapped = unsafe { [vextq_u64::<1>(low, low), vextq_u64::<1>(high, high)] };
        if pattern & 1 == 0 { [low, high] } else { swapped }
    }

    #[inline(always)]
    fn select(self, bit: usize, clear: Vector, set: Vector) -> Vector {
        // SAFETY: the target has NEON.
        let mixed = |half: usize| unsafe { vcopyq_laneq_u64::<1, 1>(clear[half], set[half]) };
        if bit == 1 { [mixed(0), mixed(1)] } else { [clear[0], set[1]] }
    }

    #[inline(always)]
    fn fill_from(self, len: usize, first: usize, vector: Vector, filler: Vector) -> Vector {
        let places = self.add(self.splat_record(first as u64), retype([0u64, 1, 2, 3]));
        let inside: Vector = registers!(vcltq_u64, places, self.splat_record(len as u64));
        // SAFETY: the target has NEON.
        [0, 1].map(|half| unsafe { vbslq_u64(inside[half], vector[half], filler[half]) })
    }

    #[inline(always)]
    fn split(self, vector: Vector, pivot: Vector) -> (Vector, usize) {
        let greater: [uint32x4_t; 2] = registers!(vcgtq_u64, vector, pivot);
        let bytes = uint8x16x2_t(retype(vector[0]), retype(vector[1]));
        // SAFETY: the target has NEON.
        unsafe {
            // The mask in the low four bits, and the count above them.
            let weights = retype([17u32, 18, 20, 24]);
            let sum = vaddvq_u32(vandq_u32(vuzp1q_u32(greater[0], greater[1]), weights)) as usize;
            (SPLITS[sum % 16].map(|sources| retype(vqtbl2q_u8(bytes, sources))), sum / 16)
        }
    }
}
