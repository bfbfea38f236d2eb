//! One scan of the text that collects the entries of as many buckets as the budget holds.

mod round;
mod sieve;

pub(crate) use round::Round;
