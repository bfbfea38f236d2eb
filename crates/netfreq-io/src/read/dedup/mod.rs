//! Writes inputs again, without some spans of the corpus that was read from them.
//!
//! The first pass keeps a `ledger` of where each document is stored. The second copies each
//! `original` through an `editor`, and stops only at the documents that `cuts` has something for.
//! There `align` turns symbols into stored bytes, for `plain` text and `jsonl`; `tokens` need no
//! help. Every other format is read by its parser again, and `convert` writes it as JSONL.

mod align;
mod annotation;
mod convert;
mod cuts;
mod cutter;
mod destination;
mod editor;
mod follower;
mod jsonl;
mod ledger;
mod original;
mod originals;
mod page;
mod plain;
mod rewrite;
mod summary;
mod task;
#[cfg(test)]
mod tests;
mod tokens;

pub use cuts::Cuts;
pub use cutter::Cutter;
pub(super) use ledger::Ledger;
pub use originals::Originals;
pub use page::{CutPage, CutPages};
pub use summary::DedupSummary;
