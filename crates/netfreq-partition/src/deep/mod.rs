//! Common prefixes of any length, with a bound on their total cost.
//!
//! Comparing symbols is fastest on ordinary text. [`matches`] spares comparing a long passage
//! again and again. Once comparing has still cost about what a difference cover would, the
//! [`extender`] builds the [`cover`], and from then on a comparison takes bounded time.

mod cover;
mod extender;
mod matches;
mod names;
mod pair;

pub(crate) use cover::CoverSize;
pub(crate) use extender::Extender;
pub(crate) use matches::Matches;
pub(crate) use pair::Pair;
