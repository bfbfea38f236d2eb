//! The first few symbols of a suffix, as an index into a table.

use std::ops::RangeInclusive;

use netfreq_core::Symbol;

use super::sample::sample;
use crate::kernel::{Kernel, window};
use crate::keys::PackedKey;
use crate::tuning::Tuning;
use crate::view::View;

/// Positions whose grams are computed at a time.
pub(super) const STRIDE: usize = 2048;

/// More buckets than this make scattering miss the cache.
const MOST_CODE_BITS: u32 = 16;

/// Maps a suffix to its *gram*: its first `len` codes side by side. Grams are in suffix order.
///
/// If even one code is too wide, `len` is 0 and the gram is the top bits of the first code.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grams {
    pub(super) len: usize,
    digit_bits: u32,
    dropped_bits: u32,
    key: PackedKey,
}

impl Grams {
    /// The longest grams that fit the table and that the sample shows to be not too diverse.
    pub(super) fn choose<S: Symbol, K: Kernel>(view: &View<'_, S, K>, tuning: &Tuning) -> Self {
        let digit_bits = view.bits.min(tuning.gram_bits).min(MOST_CODE_BITS);
        let dropped_bits = view.bits - digit_bits;
        let len = (tuning.gram_bits / digit_bits).min(PackedKey::MOST_SYMBOLS);
        let key = PackedKey::new(digit_bits, 1, len);
        let mut grams = Self { len: len as usize, digit_bits, dropped_bits, key };
        if dropped_bits > 0 {
            return Self { len: 0, ..grams };
        }
        let mut seen: Vec<u32> =
            sample(view, tuning.sample_step).map(|p| grams.at(view, p)).collect();
        let most = (seen.len() / 3).max(64);
        seen.sort_unstable();
        seen.dedup();
        while let Some(shorter) = grams.shorter().filter(|_| seen.len() > most) {
            grams = shorter;
            seen.iter_mut().for_each(|gram| *gram >>= digit_bits);
            seen.dedup();
        }
        grams
    }

    pub(super) fn shorter(self) -> Option<Self> {
        (self.len > 1).then(|| Self { len: self.len - 1, ..self })
    }

    pub(super) fn table_len(self) -> usize {
        match self.len {
            0 => (1 << self.digit_bits) + 1,
            len => 1 << (self.digit_bits as usize * len),
        }
    }

    /// Rounds up, so that only a boundary gives 0.
    #[inline(always)]
    fn first_digit<S: Symbol>(self, symbol: S) -> u32 {
        (symbol.to_usize() as u32 + ((1 << self.dropped_bits) - 1)) >> self.dropped_bits
    }

    #[inline(always)]
    pub(super) fn at<S: Symbol, K: Kernel>(self, view: &View<'_, S, K>, position: usize) -> u32 {
        match self.len {
            0 | 1 => self.first_digit(view.text[position]),
            len => (self.key.at(view, position) >> (64 - len * self.digit_bits as usize)) as u32,
        }
    }

    /// A quick test that the positions with these grams pass, and few others.
    pub(super) fn sieve<S: Symbol>(self, grams: RangeInclusive<u32>) -> Sieve<S> {
        if self.len == 0 {
            let top = |gram: u32| ((gram as usize) << self.dropped_bits).min(S::MAX_CODE);
            let bounds = [top(grams.start() - 1) + 1, top(*grams.end())];
            return Sieve { bounds: vec![bounds.map(S::from_usize)] };
        }
        let len = self.len.min(3.max(9 / self.digit_bits as usize));
        let digits = |index| {
            [grams.start(), grams.end()].map(|&gram| S::from_usize(self.digit(gram, index)))
        };
        Sieve { bounds: (0..len).map(digits).collect() }
    }

    #[inline]
    fn digit(self, gram: u32, index: usize) -> usize {
        gram as usize >> (self.digit_bits as usize * (self.len - 1 - index))
            & ((1 << self.digit_bits) - 1)
    }

    /// The grams of the positions from `start`, in loops that the compiler vectorises.
    #[inline(always)]
    pub(super) fn fill<S: Symbol>(self, text: &[S], start: usize, grams: &mut [u32]) {
        for (gram, &symbol) in grams.iter_mut().zip(&text[start..]) {
            *gram = self.first_digit(symbol);
        }
        for offset in 1..self.len {
            for (gram, &symbol) in grams.iter_mut().zip(&text[start + offset..]) {
                *gram = *gram << self.digit_bits | symbol.to_usize() as u32;
            }
        }
    }

    /// How many symbols of `gram` come before a boundary.
    #[inline]
    pub(super) fn symbols_in(self, gram: u32) -> usize {
        (0..self.len).take_while(|&index| self.digit(gram, index) != 0).count()
    }

    /// Whether `gram` holds no boundary.
    pub(super) fn is_whole(self, gram: u32) -> bool {
        gram != 0 && self.symbols_in(gram) == self.len
    }

    /// The grams that share their first `len` symbols with `gram`.
    #[inline]
    pub(super) fn sharing(self, gram: u32, len: usize) -> RangeInclusive<u32> {
        let rest = (1 << (self.digit_bits as usize * (self.len - len))) - 1;
        gram & !rest..=gram | rest
    }
}

/// Passes the suffixes whose first few symbols lie between those of two strings.
pub(super) struct Sieve<S> {
    /// The symbols of the lower and the upper string.
    bounds: Vec<[S; 2]>,
}

impl<S: Symbol> Sieve<S> {
    /// Which of the 64 positions from `start` pass. At the end of the text, all do.
    #[inline(always)]
    pub(super) fn passes<K: Kernel>(&self, view: &View<'_, S, K>, start: usize) -> u64 {
        let Some(symbols) = view.text.get(start..start + 63 + self.bounds.len()) else {
            return u64::MAX;
        };
        let (mut is_below, mut is_within) = (0, u64::MAX);
        for (offset, &[lower, upper]) in self.bounds.iter().enumerate().rev() {
            let (less, equal) = view.kernel.compare(window(symbols, offset), &[lower; 64]);
            is_below = less | equal & is_below;
            let (less, equal) = view.kernel.compare(window(symbols, offset), &[upper; 64]);
            is_within = less | equal & is_within;
        }
        is_within & !is_below
    }
}
