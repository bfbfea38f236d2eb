//! Range-minimum queries and coloured range listing, over any slice.
//!
//! [`RangeMin`] finds the least value of a range. [`ColourListing`] uses it to list each distinct
//! value ("colour") of a range once, without looking at its repeats.
//!
//! ```
//! use netfreq_crl::{ColourListing, RangeMin};
//!
//! let least = RangeMin::new([5, 2, 7, 2, 1]);
//! assert_eq!(least.argmin(0..4), 1);
//!
//! let colours = ColourListing::<u32>::new(b"abracadabra")?;
//! let mut firsts: Vec<usize> = colours.list(3..9).collect();
//! firsts.sort();
//! assert_eq!(firsts, [3, 4, 6, 8]);
//! # Ok::<(), netfreq_crl::netfreq_core::Error>(())
//! ```
//!
//! Both build in `O(n)` time and space. A minimum takes constant time, and a listing constant time
//! for each colour; neither allocates.

mod listing;
mod range_min;

pub use listing::{ColourListing, Firsts};
/// The types that this crate takes and gives, so that it is the only dependency needed.
pub use netfreq_core;
pub use range_min::RangeMin;
