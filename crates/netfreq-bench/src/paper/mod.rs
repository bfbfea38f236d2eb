//! The experiments of the paper, run in this process.

mod all_nf;
mod claims;
mod costs;
mod crossover;
pub mod dictionary;
mod distribution;
mod estimate;
mod forecast;
mod near_copies;
mod published;
mod queries;
mod query_times;
mod run;
mod sampling;
mod scale;
mod single_nf;
mod statistics;
pub mod strings;
mod task_times;
mod timing;
mod trial;
mod words;
pub mod workload;

pub use run::{load, run};
