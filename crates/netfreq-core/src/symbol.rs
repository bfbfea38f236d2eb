//! The integer types that hold symbols and positions.

use std::fmt::Debug;
use std::hash::Hash;

use bytemuck::Pod;

mod sealed {
    pub trait Sealed {}
    impl Sealed for u8 {}
    impl Sealed for u16 {}
    impl Sealed for u32 {}
    impl Sealed for u64 {}
}

/// The code of a symbol in a [`Text`](crate::Text): `u8`, `u16` or `u32`.
pub trait Symbol:
    sealed::Sealed + Pod + Ord + Hash + Debug + Default + Into<u32> + Into<u64> + Send + Sync
{
    /// Zero: a document edge or a gap. It matches nothing, not even another boundary.
    const BOUNDARY: Self;

    /// The largest code that the type holds.
    const MAX_CODE: usize;

    /// Converts a code of at most [`Self::MAX_CODE`]; higher bits are dropped.
    fn from_usize(code: usize) -> Self;

    /// The code as an index.
    fn to_usize(self) -> usize;
}

/// A position, rank or length: `u32` or `u64`.
pub trait Position:
    sealed::Sealed + Pod + Ord + Hash + Debug + Default + Into<u64> + Send + Sync
{
    /// The longest text that this type serves. The top bit stays free, as suffix sorters need it.
    const MAX_LEN: usize;

    /// Converts a value that the type can hold; higher bits are dropped.
    fn from_usize(value: usize) -> Self;

    /// The value as an index.
    fn to_usize(self) -> usize;
}

macro_rules! conversions {
    () => {
        #[inline(always)]
        fn from_usize(value: usize) -> Self {
            value as Self
        }

        #[inline(always)]
        fn to_usize(self) -> usize {
            self as usize
        }
    };
}

macro_rules! symbols {
    ($($int:ty),*) => {$(
        impl Symbol for $int {
            const BOUNDARY: Self = 0;
            const MAX_CODE: usize = <$int>::MAX as usize;
            conversions!();
        }
    )*};
}
symbols!(u8, u16, u32);

impl Position for u32 {
    const MAX_LEN: usize = i32::MAX as usize;
    conversions!();
}

impl Position for u64 {
    const MAX_LEN: usize = isize::MAX as usize;
    conversions!();
}
