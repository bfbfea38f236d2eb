//! The library's options and columns, as Python spells them.

use netfreq::io::{Column, OptionInfo};
use netfreq::{Error, ReadOptions};
use pyo3::prelude::*;

/// From keywords and their values as text.
pub(crate) fn read_options(pairs: &[(String, String)]) -> Result<ReadOptions, Error> {
    let set = |all: ReadOptions, (keyword, value): &(String, String)| {
        all.set(&keyword.replace('_', "-"), value)
    };
    Ok(pairs.iter().try_fold(ReadOptions::new().spelling(argument), set)?)
}

fn keyword(name: &str) -> String {
    name.replace('-', "_")
}

fn argument(name: &str, value: Option<&str>) -> String {
    let is_switch =
        ReadOptions::ALL.iter().any(|option| option.name() == name && option.is_switch());
    match value {
        None => keyword(name),
        Some(_) if is_switch => format!("{}=True", keyword(name)),
        Some(value) => format!("{}={value:?}", keyword(name)),
    }
}

/// For each option: its keyword, and whether it is a switch, is repeatable, and is only for files.
#[pyfunction]
pub(crate) fn options() -> Vec<(String, bool, bool, bool)> {
    let describe = |option: &OptionInfo| {
        (keyword(option.name()), option.is_switch(), option.is_repeatable(), option.is_for_files())
    };
    ReadOptions::ALL.iter().map(describe).collect()
}

/// The columns that rows can have, and those of occurrences, of spans and of unique strings.
#[pyfunction]
pub(crate) fn columns() -> [Vec<&'static str>; 4] {
    [Column::of_rows(), Column::of_occurrences(), Column::of_spans(), Column::of_unique()]
        .map(|columns| columns.into_iter().map(Column::name).collect())
}
