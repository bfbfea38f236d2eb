//! Types of earlier releases that [`Job`](crate::Job) has replaced. They keep working, as thin wrappers.
//!
//! New programs do not need this module.

mod dedup;
mod errors;
mod large;
mod writers;

pub use dedup::Dedup;
pub use large::{LargeInput, OnDisk};
