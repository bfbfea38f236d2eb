//! ALL-NF from a prefix-free parse, at a cost that follows what is new in the text.
//!
//! **This crate serves netfreq's others, and may change in any release.** Programs reach it through
//! `netfreq::Algorithm::Parse`.
//!
//! A [`Parser`] cuts the text into overlapping phrases, and stores each distinct phrase once. The
//! resulting [`Parse`] finds the rows without the text.
//!
//! ```
//! use netfreq_core::{Budget, Corpus, RowFilter, Unit, Unmonitored};
//! use netfreq_parse::{Parser, Triggers};
//!
//! let corpus = Corpus::from_documents(Unit::Char, ["mississippi"])?;
//! let (text, budget) = (corpus.text_as::<u8>().unwrap(), Budget::new(usize::MAX, 0));
//! let mut parser = Parser::new(Triggers::new(64)?, &budget);
//! parser.push(text.symbols())?;
//! let found = parser.finish()?.search(RowFilter::default(), false, &Unmonitored)?;
//! let strings = Vec::from_iter(found.rows().iter().map(|row| corpus.string(row.range())));
//! assert_eq!(strings, ["i", "issi", "p"]);
//! # Ok::<(), netfreq_core::Error>(())
//! ```
//!
//! Parsing takes `O(n)` expected time. For a dictionary of `d` symbols and a parse of `m` phrases, the
//! search takes `O((d + m) log n)` time and the steps in a trie, of which there are at most `n` and as
//! a rule far fewer than `m`. It needs about 17 bytes for each of `d`, or 12 for each of `m`, and
//! 100 for each net occurrence. If the budget allows, it takes the first two together, which is faster.
//!
//! # Reading the code
//!
//! `docs/methods/parse.md` in the repository works one text through every step. `triggers` and `parser` make
//! the parse. `long` and `short` find the two kinds of net occurrences, and `rows` merges them.
//!
//! | word | meaning |
//! | --- | --- |
//! | boundary | a document's edge or a gap: the symbol 0, which equals nothing |
//! | trigger | a string of a fixed length, the *window*, that its hash has selected |
//! | cut | a boundary, or the start of a trigger |
//! | phrase | the text from one cut to the end of the next. Neighbours overlap by a trigger |
//! | first phrase, last phrase | one that begins with a boundary; one that ends with one |
//! | dictionary | the distinct phrases, in lexicographic order, each followed by a boundary |
//! | parse, index | the sequence of the phrases' numbers; a position in that sequence |
//! | long, short | a net occurrence that contains a whole trigger; one that does not |
//! | head | a long string up to the end of its first trigger. It is a suffix of a phrase |

#![doc(hidden)]

mod corpus;
mod dictionary;
mod list;
mod long;
mod parse;
mod parser;
mod phrase_table;
mod rows;
mod search;
mod short;
#[cfg(test)]
mod tests;
mod triggers;

pub use corpus::search_corpus;
pub use parse::Parse;
pub use parser::Parser;
pub use rows::Rows;
pub use triggers::Triggers;
