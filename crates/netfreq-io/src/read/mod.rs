//! From inputs to records, to symbols, to a sink.
//!
//! * `inputs` finds files and members of archives, `stream` unpacks and transcodes each, and
//!   `detect` tells its format.
//! * `feed` cuts it into pieces, which `pipeline` hands to the parsers in `formats` on all threads.
//! * `records` validates and cleans up what they find, and `sink` takes the symbols in order.
//! * `arrivals` takes the place of `pipeline` and `sink` for a stream that is not to be kept.
//! * `dedup` goes through the inputs again, and writes them without some spans.

mod arrivals;
mod budget;
mod cleanup;
mod common;
mod context;
mod dedup;
mod detect;
mod fault;
mod feed;
mod formats;
mod inputs;
mod lines;
mod message;
mod notice;
mod options;
mod overflow;
mod phrases;
mod pipeline;
mod progress;
mod protected;
mod query;
mod query_lines;
mod reader;
mod records;
mod repeated_ids;
mod sink;
mod strands;
mod stream;
#[cfg(test)]
mod tests;
mod threads;
mod word_list;

pub use arrivals::{Arrival, Listener};
pub use dedup::{CutPage, CutPages, Cuts, Cutter, DedupSummary, Originals};
pub use notice::Notice;
pub use options::{
    Compression, Docs, InputFormat, Normalization, OnError, OptionInfo, ReadOptions,
    SequenceAlphabet, SoftMasked, Words,
};
pub use overflow::Overflow;
pub use phrases::PhraseChoices;
pub use query::QueryCleaner;
pub use query_lines::{QueryBlock, QueryLines};
pub use reader::{CorpusReader, Input};
pub use word_list::WordList;
