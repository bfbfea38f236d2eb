//! The corpus as algorithms see it.

use std::fmt;

use crate::symbol::Symbol;

/// Boundaries stored after the text, so that a wide load may run past its end.
pub(crate) const PADDING: usize = 64;

/// A whole corpus as one array of codes.
///
/// Codes run from 1 to [`sigma`](Self::sigma) in symbol order. [`Symbol::BOUNDARY`] stands first,
/// after each document, and for each gap, so every symbol has a neighbour on both sides. A *text
/// position* is an index into this array.
#[derive(Clone, Copy)]
pub struct Text<'a, S> {
    padded: &'a [S],
    sigma: usize,
}

impl<'a, S: Symbol> Text<'a, S> {
    /// How many boundaries [`padded`](Self::padded) adds.
    pub const PADDING: usize = PADDING;

    pub(crate) fn new(padded: &'a [S], sigma: usize) -> Self {
        Self { padded, sigma }
    }

    /// The codes. The first and the last are boundaries, so the slice is never empty.
    #[inline]
    pub fn symbols(self) -> &'a [S] {
        &self.padded[..self.padded.len() - PADDING]
    }

    /// The codes, followed by [`PADDING`](Self::PADDING) more boundaries.
    #[inline]
    pub fn padded(self) -> &'a [S] {
        self.padded
    }

    /// The number of distinct symbols, which is also the largest code.
    #[inline]
    pub fn sigma(self) -> usize {
        self.sigma
    }
}

impl<S> fmt::Debug for Text<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let len = self.padded.len() - PADDING;
        f.debug_struct("Text").field("len", &len).field("sigma", &self.sigma).finish()
    }
}

/// A [`Text`] in the narrowest symbol type that holds its alphabet. See [`with_text!`](crate::with_text).
///
/// It is exhaustive on purpose: every code fits in 32 bits.
#[derive(Clone, Copy, Debug)]
pub enum AnyText<'a> {
    /// At most 255 distinct symbols.
    U8(Text<'a, u8>),
    /// At most 65,535 distinct symbols.
    U16(Text<'a, u16>),
    /// More.
    U32(Text<'a, u32>),
}

/// Evaluates an expression on a corpus's [`Text`], compiled once for each symbol type.
#[macro_export]
macro_rules! with_text {
    ($corpus:expr, |$text:ident| $body:expr) => {
        match $corpus.text() {
            $crate::AnyText::U8($text) => $body,
            $crate::AnyText::U16($text) => $body,
            $crate::AnyText::U32($text) => $body,
        }
    };
}
pub(crate) use with_text;

/// The bytes of the narrowest symbol type that holds codes up to `sigma`.
pub(crate) fn symbol_width(sigma: usize) -> usize {
    match sigma {
        0..=0xFF => 1,
        0x100..=0xFFFF => 2,
        _ => 4,
    }
}
