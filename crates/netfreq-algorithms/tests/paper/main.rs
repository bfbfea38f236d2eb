//! The algorithms against the oracle, and the paper's claims against the algorithms.

mod all;
mod lemmas;
mod single;
mod words;
