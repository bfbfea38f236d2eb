//! Suffix arrays: construction and pattern search.
//!
//! [`sort_suffixes`] sorts the suffixes of any slice of 8, 16 or 32-bit symbols. A [`SuffixArray`]
//! adds the search for a pattern's interval, and a choice of [`Backend`].
//!
//! ```
//! use netfreq_sa::SuffixArray;
//!
//! let text = b"banana";
//! let suffixes = SuffixArray::<u32>::new(text)?;
//! assert_eq!(suffixes.positions(), [5, 3, 1, 0, 4, 2]);
//! assert_eq!(suffixes.interval(text, b"ana"), 1..3);
//! # Ok::<(), netfreq_sa::netfreq_core::Error>(())
//! ```
//!
//! Sorting takes `O(n)` time, and the result one position a symbol; [`Backend`] gives the working
//! memory. A search for `m` symbols takes `O(m log n)` time at worst and about `m + log n` steps on
//! ordinary text.

mod backend;
mod drum;
#[cfg(feature = "libsais")]
mod libsais;
mod suffix_array;

pub use backend::{Backend, sort_suffixes};
/// The types that this crate takes and gives, so that it is the only dependency needed.
pub use netfreq_core;
pub use suffix_array::SuffixArray;
