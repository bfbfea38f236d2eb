//! The library's options and columns, as Python spells them.

use netfreq::io::{Column, OptionInfo};
use netfreq::{Error, ReadOptions};
use pyo3::prelude::*;

/// From keywords and their values as text.
pub(crate) fn read_options(pairs: &[(String, String)]) -> Result<ReadOptions, Error> {
    let pairs = pairs.iter().map(|(keyword, value)| (keyword.replace('_', "-"), value));
    Ok(no_options().set_all(pairs)?)
}

pub(crate) fn no_options() -> ReadOptions {
    ReadOptions::new().spelling(argument)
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

/// The columns of a ranking if none are asked for.
#[pyfunction]
pub(crate) fn usual_columns(is_contrast: bool, is_page: bool) -> Vec<&'static str> {
    Column::usual_of_ranking(is_contrast, is_page).into_iter().map(Column::name).collect()
}

/// The columns of each kind of result, in the order in which `netfreq._arguments` names them.
#[pyfunction]
pub(crate) fn columns() -> [Vec<&'static str>; 8] {
    [
        Column::of_phrases(),
        Column::of_contexts(),
        Column::of_rows(),
        Column::of_occurrences(),
        Column::of_spans(),
        Column::of_unique(),
        Column::of_contamination(),
        Column::of_track(),
    ]
    .map(|columns| columns.into_iter().map(Column::name).collect())
}
