//! ALL-NF: every string with positive net frequency.

mod engine;
mod footprint;
mod hash;
mod intervals;
mod method;
mod multiset;
mod ranked_row;
mod ranks;
mod stack;

pub use engine::AllNf;
pub use method::AllMethod;
pub use multiset::Multiset;
