//! What counts as one symbol.

use std::fmt;

/// What counts as one symbol.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// A Unicode scalar value.
    #[default]
    Char,
    /// A byte.
    Byte,
    /// A run of non-whitespace.
    Word,
    /// A 16-bit token id.
    U16,
    /// A 32-bit token id.
    U32,
}

impl Unit {
    /// Every unit.
    pub const ALL: &[Self] = &[Self::Char, Self::Byte, Self::Word, Self::U16, Self::U32];

    /// The name that [`FromStr`](std::str::FromStr) reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Char => "char",
            Self::Byte => "byte",
            Self::Word => "word",
            Self::U16 => "u16",
            Self::U32 => "u32",
        }
    }

    /// Whether the symbols are token ids.
    pub fn is_token(self) -> bool {
        matches!(self, Self::U16 | Self::U32)
    }

    /// Whether `value` is the value of some symbol. Words have none.
    pub(crate) fn admits(self, value: u32) -> bool {
        match self {
            Self::Char => char::from_u32(value).is_some(),
            Self::Byte => value <= u8::MAX.into(),
            Self::Word => false,
            Self::U16 => value <= u16::MAX.into(),
            Self::U32 => true,
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
