//! Writes results as TSV, JSONL, CSV, Parquet, BED and tables.
//!
//! Every search hands out its results as [`ResultBatch`]es, which hold one typed vector for each
//! [`Column`]. A `Formatter` turns batches into bytes on any number of threads, and a [`Writer`]
//! puts those out in order.
//!
//! The stable interface of this crate is what `netfreq-io` re-exports.

mod batch;
mod buffer;
mod column;
mod compat;
mod escape;
mod format;
mod formatter;
mod found;
mod layout;
mod page;
mod short_rows;
mod strings;
mod writer;

pub use batch::{ResultBatch, Values};
pub use column::Column;
#[doc(hidden)]
pub use column::{Field, Given, ItemRow, ValueType};
pub use compat::{AnswerFormatter, FormattedAnswers, RowFormatter};
#[doc(hidden)]
pub use escape::escape_json;
pub use escape::{escape_for_terminal, unescape};
pub use format::Format;
pub use formatter::FormattedRows;
#[doc(hidden)]
pub use formatter::Formatter;
#[doc(hidden)]
pub use found::Found;
#[doc(hidden)]
pub use page::{Fragment, Page, Quote, ResultRow};
pub use writer::Writer;
