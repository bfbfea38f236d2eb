//! A growing array of codes that changes its width in place.

use std::hash::BuildHasher;
use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use bytes::Bytes;
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use rayon::prelude::*;

use crate::error::Error;
use crate::pages::Pages;
use crate::symbol::Symbol;
use crate::text::symbol_width;

/// Codes that one thread converts at a time.
const CHUNK: usize = 1 << 16;

/// The pairs of one-byte codes.
const PAIRS: usize = 1 << 16;

/// Codes in the narrowest type that has held all of them. There is never a second copy.
#[derive(Debug)]
pub(crate) struct CodeBuffer {
    bytes: Pages<u8>,
    len: usize,
    width: usize,
}

/// Evaluates `$body` with `$S` as the symbol type of `$width` bytes.
macro_rules! with_width {
    ($width:expr, $S:ident => $body:expr) => {
        match $width {
            1 => {
                type $S = u8;
                $body
            }
            2 => {
                type $S = u16;
                $body
            }
            _ => {
                type $S = u32;
                $body
            }
        }
    };
}

impl CodeBuffer {
    pub(crate) fn new() -> Result<Self, Error> {
        Ok(Self { bytes: Pages::zeroed(4096)?, len: 0, width: 1 })
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The bytes that `more` further codes, of at most `top_code`, bring the buffer to.
    pub(crate) fn size_with(&self, more: usize, top_code: usize) -> usize {
        self.len.saturating_add(more).saturating_mul(self.width.max(symbol_width(top_code)))
    }

    /// Appends codes of at most `top_code`.
    #[inline]
    pub(crate) fn extend(
        &mut self,
        codes: impl ExactSizeIterator<Item = u32>,
        top_code: usize,
    ) -> Result<(), Error> {
        let room = self.grow(codes.len(), top_code)?;
        with_width!(self.width, S => {
            let slots = cast_slice_mut::<u8, S>(&mut self.bytes[room]).iter_mut();
            slots.zip(codes).for_each(|(slot, code)| *slot = S::from_usize(code as usize));
        });
        Ok(())
    }

    /// Appends `new_codes[code]` for each code of `other`. Codes under `unchanged` are their own.
    pub(crate) fn append(
        &mut self,
        other: &Self,
        new_codes: &[u32],
        unchanged: usize,
        top_code: usize,
    ) -> Result<(), Error> {
        fn convert<A: Symbol, B: Symbol>(from: &[A], to: &mut [B], new: &[u32], unchanged: usize) {
            for (from, to) in from.chunks(256).zip(to.chunks_mut(256)) {
                let pairs = to.iter_mut().zip(from.iter().map(|code| code.to_usize()));
                if from.iter().fold(A::BOUNDARY, |top, &code| top.max(code)).to_usize() < unchanged
                {
                    pairs.for_each(|(slot, code)| *slot = B::from_usize(code));
                } else {
                    pairs.for_each(|(slot, code)| *slot = B::from_usize(new[code] as usize));
                }
            }
        }
        let room = self.grow(other.len, top_code)?;
        let (from, to) = (&other.bytes[..other.len * other.width], &mut self.bytes[room]);
        with_width!(other.width, A => with_width!(self.width, B => {
            convert::<A, B>(cast_slice(from), cast_slice_mut(to), new_codes, unchanged);
        }));
        Ok(())
    }

    /// Takes out the codes of each document that equals an earlier one, and moves the `starts`.
    /// A boundary stands before each. Returns how many gaps have gone.
    pub(crate) fn empty_repeats(&mut self, starts: &mut [u64]) -> Result<usize, Error> {
        let (width, hasher, mut seen) = (self.width, RandomState::default(), HashTable::new());
        let refused = |_| Error::OutOfMemory(24 * starts.len());
        seen.try_reserve(starts.len(), |_| 0).map_err(refused)?;
        let Some(&first) = starts.first() else { return Ok(0) };
        let (mut end, mut gaps) = (first as usize - 1, 0);
        for document in 0..starts.len() {
            let old_end = starts.get(document + 1).map_or(self.len, |&next| next as usize - 1);
            let old = starts[document] as usize * width..old_end * width;
            self.bytes[end * width..][..width].fill(0);
            end += 1;
            starts[document] = end as u64;
            let (bytes, own) = (&self.bytes[..], &self.bytes[old.clone()]);
            let of = |earlier: usize| {
                &bytes[starts[earlier] as usize * width..(starts[earlier + 1] as usize - 1) * width]
            };
            let hash = hasher.hash_one(own);
            if seen.find(hash, |&earlier| of(earlier) == own).is_some() {
                gaps += own.chunks(width).filter(|code| code.iter().all(|&byte| byte == 0)).count();
                continue;
            }
            seen.insert_unique(hash, document, |_| unreachable!("it has room for all"));
            self.bytes.copy_within(old.clone(), end * width);
            end += old.len() / width;
        }
        self.len = end;
        Ok(gaps)
    }

    /// Keeps the first `len` codes.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
        if self.len == 0 {
            self.width = 1;
        }
    }

    /// Adds `more` codes of at most `top_code`, and returns the bytes that are to hold them.
    #[inline]
    fn grow(&mut self, more: usize, top_code: usize) -> Result<Range<usize>, Error> {
        let needed = self.size_with(more, top_code);
        if needed > self.bytes.len() {
            self.bytes.resize(needed.saturating_add(needed / 2))?;
        }
        if symbol_width(top_code) > self.width {
            self.change_width(symbol_width(top_code));
        }
        self.len += more;
        Ok((self.len - more) * self.width..needed)
    }

    #[cold]
    fn change_width(&mut self, width: usize) {
        let mut chunks: Vec<usize> = (0..self.len).step_by(CHUNK).collect();
        if width > self.width {
            // From the back, so that no chunk overwrites one that is still to be read.
            chunks.reverse();
        }
        let mut held: Vec<u32> = Vec::new();
        for start in chunks {
            let end = self.len.min(start + CHUNK);
            held.clear();
            with_width!(self.width, S => {
                let old = cast_slice::<u8, S>(&self.bytes[start * self.width..end * self.width]);
                held.extend(old.iter().map(|&code| code.to_usize() as u32));
            });
            with_width!(width, S => {
                let new = cast_slice_mut::<u8, S>(&mut self.bytes[start * width..end * width]);
                new.iter_mut().zip(&held).for_each(|(slot, &code)| *slot = S::from_usize(code as usize));
            });
        }
        self.width = width;
    }

    /// How many of the first codes are looked up two at a time, which pays in a long text of bytes.
    fn paired_len(&self) -> usize {
        if self.width == 1 && self.len >= 16 * PAIRS { self.len & !1 } else { 0 }
    }

    /// Which of the codes under 256 occur.
    pub(crate) fn small_codes_present(&self) -> [bool; 256] {
        fn survey<S: Symbol>(codes: &[S]) -> [bool; 256] {
            let mut present = [false; 256];
            codes.iter().for_each(|code| present[code.to_usize().min(255)] = true);
            present
        }
        fn survey_pairs(pairs: &[u16]) -> [bool; 256] {
            let (mut seen, mut present) = (Box::new([false; PAIRS]), [false; 256]);
            pairs.iter().for_each(|&pair| seen[usize::from(pair)] = true);
            for (high, row) in seen.chunks(256).enumerate() {
                present.iter_mut().zip(row).for_each(|(present, seen)| *present |= seen);
                present[high] |= row.iter().fold(false, |any, seen| any | seen);
            }
            present
        }
        let (pairs, rest) = self.bytes[..self.len * self.width].split_at(self.paired_len());
        if pairs.is_empty() && rest.len() < CHUNK {
            // Waking the other threads would take longer.
            return with_width!(self.width, S => survey(cast_slice::<u8, S>(rest)));
        }
        let in_pairs = cast_slice(pairs).par_chunks(8 * CHUNK).map(survey_pairs);
        with_width!(self.width, S => {
            (cast_slice::<u8, S>(rest).par_chunks(CHUNK).with_min_len(4).map(survey).chain(in_pairs))
                .reduce(|| [false; 256], |a, b| std::array::from_fn(|code| a[code] | b[code]))
        })
    }

    /// Replaces each code with `new_codes[code]`, which is at most `sigma`.
    pub(crate) fn finish(mut self, mut new_codes: Vec<u32>, sigma: usize) -> Result<Bytes, Error> {
        new_codes.resize(new_codes.len().max(256), 0);
        let paired_len = self.paired_len();
        let (pairs, bytes) = self.bytes[..self.len * self.width].split_at_mut(paired_len);
        if !pairs.is_empty() {
            let of_pair = |pair: usize| (new_codes[pair >> 8] << 8 | new_codes[pair & 0xFF]) as u16;
            let new_pairs = Vec::from_iter((0..PAIRS).map(of_pair));
            cast_slice_mut::<u8, u16>(pairs).par_chunks_mut(CHUNK).for_each(|pairs| {
                let new_pairs = &new_pairs[..PAIRS];
                pairs.iter_mut().for_each(|pair| *pair = new_pairs[usize::from(*pair)]);
            });
        }
        with_width!(self.width, S => {
            cast_slice_mut::<u8, S>(bytes).par_chunks_mut(CHUNK).with_min_len(4).for_each(|codes| {
                let new_codes = &new_codes[..];
                // This spares byte codes their bounds checks.
                assert!(new_codes.len() >= 256);
                for code in codes {
                    *code = S::from_usize(new_codes[code.to_usize()] as usize);
                }
            });
        });
        if symbol_width(sigma) != self.width {
            self.change_width(symbol_width(sigma));
        }
        self.bytes.resize(self.len * self.width)?;
        Ok(Bytes::from_owner(self.bytes))
    }
}
