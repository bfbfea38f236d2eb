//! Finds which items of a benchmark are in training data.
//!
//! `run` reads the benchmark, and `index` works out which of its windows count for which item. The
//! training data is never stored: each thread turns its part into the benchmark's codes and looks for
//! those windows (`scanner`), and the `judge` adds them up for each document. `report` has the results.

mod index;
mod judge;
mod options;
mod passage;
mod report;
mod run;
mod scanner;

pub use options::ContaminationOptions;
pub use report::{BenchmarkSummary, Contamination, ItemMatch};
