//! The files through which tasks hand on their results.
//!
//! A task writes one *parcel*: blocks of records, each for some destination, then a directory of
//! those, and a short note. Every part has a checksum.

mod gauge;
mod outbox;
mod parcel;
mod shelves;

pub(crate) use self::gauge::Gauged;
pub(crate) use self::outbox::Outbox;
pub(crate) use self::parcel::Block;
pub(crate) use self::shelves::{Shelf, Store};
