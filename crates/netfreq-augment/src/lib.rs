//! The arrays that augment a suffix array: LCP, ISA, BWT and LF, plain and compressed.
//!
//! [`lcp_array`], [`inverse_suffix_array`], [`bwt`] and [`lf_mapping`] each build one array from a
//! slice and its suffix array. An [`AugmentedSuffixArray`] is the paper's bundle of a corpus's
//! suffix array, LCP and LF. A [`CompressedSuffixArray`] answers the same questions from a
//! [`WaveletTree`] and a compressed LCP, and keeps neither the text nor the suffix array.
//!
//! ```
//! use netfreq_augment::{bwt, lcp_array};
//! use netfreq_augment::netfreq_sa::sort_suffixes;
//!
//! let suffixes = sort_suffixes::<u8, u32>(b"banana")?;
//! assert_eq!(*lcp_array(b"banana", &suffixes)?, [0, 1, 3, 0, 0, 2]);
//! assert_eq!(*bwt(b"banana", &suffixes)?, *b"nnbaaa");
//! # Ok::<(), netfreq_augment::netfreq_core::Error>(())
//! ```
//!
//! Each array takes `O(n)` time on the threads of the current `rayon` pool, and one position (for
//! the BWT, one symbol) an element. Only the LCP needs working memory: as much again.

mod augmented;
mod compressed;
mod lcp;
mod lf;
mod permute;
mod wavelet_tree;

pub use augmented::AugmentedSuffixArray;
pub use compressed::CompressedSuffixArray;
pub use lcp::{lcp_array, previous_suffixes};
pub use lf::{bwt, lf_mapping};
/// The types that this crate takes and gives, so that it is the only dependency needed.
pub use netfreq_core;
/// The suffix arrays that this crate augments.
pub use netfreq_sa;
pub use permute::inverse_suffix_array;
pub use wavelet_tree::WaveletTree;
