//! The vector instructions of netfreq, behind one trait and chosen at run time.
//!
//! **This crate serves netfreq's others, and may change in any release.**
//!
//! An algorithm is written once, over a [`Kernel`]. [`with_kernel!`] compiles it for each kernel
//! and runs the [`Chosen`] one, and [`stage!`] marks the loops that get that kernel's instructions.
//!
//! ```
//! use netfreq_kernel::{Chosen, Kernel, stage, with_kernel};
//!
//! /// Bit `i` tells whether `text[i]` is a space.
//! fn spaces<K: Kernel>(kernel: K, text: &[u8]) -> u64 {
//!     stage!(kernel, || kernel.mask(kernel.equal::<u8>(kernel.load(text), kernel.splat(b' '))))
//! }
//!
//! let text = [b"a b".as_slice(), &[0; 61]].concat();
//! assert_eq!(with_kernel!(Chosen::current()?, |kernel| spaces(kernel, &text)), 0b010);
//! # Ok::<(), netfreq_core::Error>(())
//! ```
//!
//! | word | meaning |
//! | --- | --- |
//! | kernel | an instruction set; a value of it proves that the processor has the set |
//! | block | 64 bytes, held in as many registers as that takes |
//! | flags | a block whose symbols are all ones (set) or all zeros (clear) |
//! | mask | one bit for each byte of a block |
//! | record | a number under 2^62, to be sorted |
//! | vector | a few records, each in a *lane* |

#![doc(hidden)]

mod dispatch;
mod features;
mod kernel;
mod masks;
mod network;
mod quicksort;
mod records;
mod sets;
#[cfg(test)]
mod tests;
mod vector;

pub use dispatch::Chosen;
pub use dispatch::Set;
pub use features::Features;
pub use kernel::{BLOCK, Kernel};
pub use masks::list_bits;
pub use records::Records;
