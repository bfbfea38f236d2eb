//! Phrases: rows that are trimmed, compared with other text, or ranked for each group of documents.
//!
//! 1. `trim` cuts stop words and numbers off each row, by what `symbols` knows about each symbol.
//! 2. `candidates` merges the rows that have become equal.
//! 3. `ranking` counts the candidates that could be among the best, in the corpus and in the text that
//!    `contrast` compares it with.
//! 4. `groups` does all that for each group of documents.
//!
//! `output` turns the phrases into columns, and `page` into a page.

mod candidates;
mod contrast;
mod groups;
mod output;
mod page;
mod phrase;
mod ranking;
mod search;
mod symbols;
#[cfg(test)]
mod tests;
mod trim;

pub(crate) use output::to_batch;
pub(crate) use page::write_page;
pub use phrase::Phrase;
pub use search::PhraseOptions;
