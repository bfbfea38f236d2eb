//! Finds the rows of one bucket: [`sorter`] sorts it as far as needed, [`net`] tests each suffix,
//! and [`solver`] makes rows of those that pass. [`periodic`] takes the buckets of long runs.

mod groups;
mod keys;
mod net;
mod periodic;
mod pivot;
mod solver;
mod sorted;
mod sorter;
mod wide;

pub(crate) use keys::Numbering;
pub(crate) use periodic::solve_periodic;

pub(crate) use solver::Solver;
