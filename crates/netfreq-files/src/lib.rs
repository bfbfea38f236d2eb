//! Lists input files and writes output files, without looking at their contents.
//!
//! A [`FileList`] holds the files that some input paths stand for. [`ProtectedFiles`] keeps an
//! output from replacing any of them, and an [`OutputFile`] appears whole or not at all. [`Error`]
//! is the error of every crate that reads or writes files.
//!
//! The stable interface of this crate is what `netfreq-io` re-exports.

mod datasets;
mod error;
mod file_names;
mod glob;
mod identity;
mod list;
mod named;
mod output_file;
mod protected;
mod references;
mod regular_file;
mod selection;
mod walk;

pub use datasets::{DATASET_DICT, DATASET_INFO, DATASET_STATE, is_saved_dataset};
pub use error::Error;
pub use file_names::{Codec, STDIN, TokenIndex, is_stdin, sidecars_of, with_suffix};
pub use glob::Glob;
pub use identity::{Identity, resolve_links};
pub use list::{FileList, InputFile, Skipped};
pub use output_file::OutputFile;
pub use protected::ProtectedFiles;
pub use references::{FASTA_EXTENSIONS, is_fasta_index};
pub use regular_file::open_regular;
pub use selection::Selection;
