//! Cuts the suffixes into buckets, in lexicographic order, and decides the strings that span them.
//!
//! [`grams`] and [`trie`] say where a suffix belongs, [`census`] counts the suffixes, [`buckets`]
//! numbers the places that have any, and [`spanning`] needs the counts alone.

mod buckets;
mod census;
mod grams;
mod route;
mod share;
mod sightings;
mod spanning;
mod totals;
mod trie;
mod trie_builder;

pub(crate) use buckets::{Plan, Shape};
pub(crate) use route::Route;
pub(crate) use share::Share;
pub(crate) use spanning::spanning_rows;
pub(crate) use trie::Walk;
