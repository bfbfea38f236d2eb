//! Every occurrence of given strings, net or not, and the text around it.

mod finder;
mod listing;
mod quoter;
#[cfg(test)]
mod tests;

pub(crate) use finder::for_each_occurrence;
pub(crate) use listing::{Listing, Lookup};
pub(crate) use quoter::Quoter;
