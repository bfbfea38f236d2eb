//! The flags that several commands share.

mod duplicates;
mod format;
mod read;
mod run;
mod selection;
mod strings;
pub mod values;

pub use duplicates::{DuplicateArgs, Reference};
pub use format::{FormatArgs, OUTPUT, Style, refuse_repeated_columns, with_html};
pub use read::{ReadArgs, without_chosen_default};
pub use run::{RUNNING, RunArgs};
pub use selection::SelectionArgs;
pub use strings::{StringArgs, StringSource, argument_bytes, string_bytes};

/// The help for the inputs of a command that can also take an index.
pub const INPUT: &str = "Files, directories, archives, - for standard input, or one index";
