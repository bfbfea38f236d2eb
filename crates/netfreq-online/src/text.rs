//! How symbols and positions are stored in 32 bits.

/// Symbols are below this. From it on stand the boundaries.
pub(crate) const SYMBOLS: u32 = 1 << 31;

/// The boundary at a position. No other in the window equals it, so the tree needs no rule for it.
pub(crate) fn boundary(position: u64) -> u32 {
    SYMBOLS | Short::of(position).0
}

pub(crate) fn is_boundary(code: u32) -> bool {
    code >= SYMBOLS
}

/// The low 31 bits of a position, which tell it from all others in the window.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Short(pub(crate) u32);

impl Short {
    pub(crate) fn of(position: u64) -> Self {
        Self(position as u32 % SYMBOLS)
    }

    /// The position in a window that begins at `start`.
    pub(crate) fn expand(self, start: u64) -> u64 {
        start + u64::from(self.0.wrapping_sub(start as u32) % SYMBOLS)
    }
}
