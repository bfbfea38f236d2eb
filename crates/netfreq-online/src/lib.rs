//! Net frequency of a text that grows at its end and is dropped at its start.
//!
//! ```
//! use netfreq_online::OnlineNf;
//!
//! let codes = |text: &str| Vec::from_iter(text.chars().map(u32::from));
//! let mut online = OnlineNf::new()?;
//! for symbol in codes("rstkstcastarstast") {
//!     online.push(symbol)?;
//! }
//! assert_eq!(online.net_frequency(&codes("st")), 1);
//! assert_eq!(online.repeats().count(), 4);
//!
//! // Without the first `r`, the second `rst` is no repeat.
//! online.drop_oldest();
//! assert_eq!(online.net_frequency(&codes("st")), 2);
//! assert_eq!(online.top(1)[0].symbols(), codes("ast"));
//! # Ok::<(), netfreq_online::Error>(())
//! ```
//!
//! | for a window of `n` symbols | expected time |
//! | --- | --- |
//! | [`push`](OnlineNf::push), [`end_document`](OnlineNf::end_document), [`drop_oldest`](OnlineNf::drop_oldest) | `O(1)` amortised, for any alphabet |
//! | [`net_frequency`](OnlineNf::net_frequency) of `m` symbols | `O(m)` |
//! | [`repeats`](OnlineNf::repeats), by falling net frequency | `O(1)` each |
//! | the [`frequency`](Repeat::frequency) of one | in proportion to it |
//!
//! It takes `O(n)` space: about 70 bytes a symbol of English, and about 100 at most.
//!
//! The problem is that of Guo, Umboh, Wirth and Zobel (SPIRE 2024), Inenaga (2024), and Mieno and
//! Inenaga (CPM 2025). `tree` is the sliding suffix tree, `net` says which of its leaves are net
//! occurrences, and `ranking` keeps the nodes in the order of those counts.

mod child;
mod edges;
mod net;
mod node;
mod online;
mod queue;
mod ranking;
mod repeat;
mod tables;
mod text;
mod tree;

pub use netfreq_core::Error;
pub use online::OnlineNf;
pub use repeat::Repeat;
