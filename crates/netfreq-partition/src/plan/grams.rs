//! The first few symbols of a suffix, as an index into a table.

use std::ops::RangeInclusive;

use netfreq_core::Symbol;
use netfreq_kernel::Kernel;

use crate::sample::sample;
use crate::tuning::Tuning;
use crate::view::View;

/// More buckets than this make scattering miss the cache.
const MOST_DIGIT_BITS: u32 = 16;

/// Maps a suffix to its *gram*: its first `len` symbols side by side. Grams are in suffix order.
///
/// If even one symbol is too wide, `len` is 0 and the gram is its top bits. The suffixes of such a
/// bucket share nothing. A *digit* of a gram is those bits, or otherwise a whole symbol.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grams {
    pub(crate) len: usize,
    digit_bits: u32,
    dropped_bits: u32,
}

impl Grams {
    /// The longest grams that fit the table and that the sample shows to be not too diverse.
    pub(crate) fn choose<S: Symbol, K: Kernel>(view: &View<'_, S, K>, tuning: &Tuning) -> Self {
        let digit_bits = view.bits.min(tuning.gram_bits).min(MOST_DIGIT_BITS);
        let dropped_bits = view.bits - digit_bits;
        let len = (tuning.gram_bits / digit_bits).min(view.packed_len as u32);
        let mut grams = Self { len: len as usize, digit_bits, dropped_bits };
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

    pub(crate) fn shorter(self) -> Option<Self> {
        (self.len > 1).then(|| Self { len: self.len - 1, ..self })
    }

    pub(crate) fn table_len(self) -> usize {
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
    pub(crate) fn at<S: Symbol, K: Kernel>(self, view: &View<'_, S, K>, position: usize) -> u32 {
        match self.len {
            0 | 1 => self.first_digit(view.text[position]),
            len @ 2..=8 if size_of::<S>() == 1 => {
                let eight =
                    bytemuck::cast_slice(&view.text[position..position + 8]).as_chunks().0[0];
                (view.kernel.squeeze([eight], view.bits)[0] >> ((8 - len as u32) * view.bits))
                    as u32
            }
            len => (view.packed(position) >> (64 - len * self.digit_bits as usize)) as u32,
        }
    }

    /// The least and the greatest symbol at each place of `gram`.
    pub(crate) fn bounds<S: Symbol>(self, gram: u32) -> impl Iterator<Item = [S; 2]> {
        let top = move |gram: u32| ((gram as usize) << self.dropped_bits).min(S::MAX_CODE);
        let at = move |index| match self.len {
            0 => [top(gram - 1) + 1, top(gram)],
            _ => [self.digit(gram, index); 2],
        };
        let len = self.len.max(1);
        (0..len).map(move |index| at(index).map(S::from_usize))
    }

    #[inline]
    fn digit(self, gram: u32, index: usize) -> usize {
        gram as usize >> (self.digit_bits as usize * (self.len - 1 - index))
            & ((1 << self.digit_bits) - 1)
    }

    /// The grams of the positions from `start`, in loops that the compiler vectorises.
    #[inline(always)]
    pub(crate) fn fill<S: Symbol>(self, text: &[S], start: usize, grams: &mut [u32]) {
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
    pub(crate) fn symbols_in(self, gram: u32) -> usize {
        (0..self.len).take_while(|&index| self.digit(gram, index) != 0).count()
    }

    /// Whether `gram` holds no boundary.
    pub(crate) fn is_whole(self, gram: u32) -> bool {
        gram != 0 && self.symbols_in(gram) == self.len
    }

    /// The grams that share their first `len` symbols with `gram`.
    #[inline]
    pub(crate) fn sharing(self, gram: u32, len: usize) -> RangeInclusive<u32> {
        let rest = (1 << (self.digit_bits as usize * (self.len - len))) - 1;
        gram & !rest..=gram | rest
    }
}
