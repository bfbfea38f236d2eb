//! SINGLE-NF with no suffix array: a dictionary, its file, and a scan.
//!
//! A [`Dictionary`] holds the result of ALL-NF in a static hash table; a [`DictionaryBuilder`]
//! makes it from any engine's rows. An [`IndexWriter`] stores a corpus, with or without its
//! dictionary, and [`Index`] maps that file back. For a few queries, [`scan`] needs no index.
//!
//! ```
//! use netfreq_index::netfreq_core::{Corpus, Row, Unit};
//! use netfreq_index::{Dictionary, Index, IndexWriter, scan};
//!
//! let corpus = Corpus::from_documents(Unit::Char, ["abcab"])?;
//! let mut query = Vec::<u8>::new();
//! assert!(corpus.alphabet().encode_str("ab", &mut query));
//! assert_eq!(scan(&corpus, &query).net_frequency(), 2);
//!
//! // An ALL-NF engine gives the rows; this corpus has one.
//! let dictionary = Dictionary::from_rows(&corpus, &[Row::new(1, 2, 2, 2)])?;
//! let mut file = Vec::new();
//! IndexWriter::new(&corpus).dictionary(&dictionary).write(&mut file)?;
//!
//! let index = Index::from_bytes(&file)?;
//! assert_eq!(index.dictionary().map(|stored| stored.get(&query)), Some(2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A dictionary builds in `O(N)` time, where `N` is the total length of its strings, and takes
//! about 9 bytes a string on top of the text. Looking up `m` symbols takes `O(m)` expected time: one
//! cache miss for most absent strings, and three for a present one. Opening a file takes constant
//! time, and a scan `O(n + m + σ)`.

mod dictionary;
mod file;
mod scan;

pub use dictionary::{Dictionary, DictionaryBuilder, HashedRows};
pub use file::{Fingerprint, Index, IndexError, IndexWriter};
/// The types that this crate takes and gives, so that it is the only dependency needed.
pub use netfreq_core;
pub use scan::{Counts, for_each_occurrence, scan};
