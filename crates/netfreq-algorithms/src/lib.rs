//! The net frequency algorithms of Guo, Eades, Wirth and Zobel (CPM 2024).
//!
//! **SINGLE-NF**, the net frequency of one string, is the trait [`SingleNf`]. [`Asa`], [`Crl`],
//! [`Hybrid`], [`Hsa`] and [`Csa`] implement it, and [`SingleMethod`] builds any of them.
//!
//! **ALL-NF**, every string with positive net frequency, is [`AllNf`] for a corpus, or the steps
//! of [`AllMethod`] for an [`AugmentedSuffixArray`] that is already built.
//!
//! ```
//! use netfreq_algorithms::{AllMethod, AllNf, SingleMethod};
//! use netfreq_algorithms::netfreq_core::{Corpus, Unit};
//!
//! let corpus = Corpus::from_documents(Unit::Char, ["rstkstcastarstast"])?;
//!
//! let mut query = Vec::<u8>::new();
//! assert!(corpus.alphabet().encode_str("st", &mut query));
//! let crl = SingleMethod::Crl.build(&corpus)?;
//! assert_eq!((crl.net_frequency(&query), crl.frequency(&query)), (1, 5));
//!
//! let rows = AllNf::new(&corpus, AllMethod::Stack).rows()?;
//! let strings: Vec<String> = rows.iter().map(|row| corpus.string(row.range())).collect();
//! assert_eq!(strings, ["ast", "rst", "st", "sta"]);
//! # Ok::<(), netfreq_algorithms::netfreq_core::Error>(())
//! ```
//!
//! Every structure builds in `O(n)` time and space, the CSA in `O(n log σ)` time, on the threads of
//! the current `rayon` pool. Each type states the bounds of its answers.

mod all;
mod single;
mod sizes;

pub use all::{AllMethod, AllNf, Multiset};
pub use netfreq_augment::{AugmentedSuffixArray, CompressedSuffixArray};
/// The types that this crate takes and gives, so that it is the only dependency needed.
pub use netfreq_core;
pub use netfreq_sa::Backend;
pub use single::{Asa, Crl, Csa, Hsa, Hybrid, SingleMethod, SingleNf};
