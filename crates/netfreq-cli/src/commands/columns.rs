//! What holds for the columns of every command.

use crate::messages::usage;

/// A JSON object cannot have a key twice.
pub fn refuse_repeats<T: PartialEq + std::fmt::Display>(columns: &[T]) -> anyhow::Result<()> {
    match columns.iter().enumerate().find(|(index, column)| columns[..*index].contains(column)) {
        Some((_, column)) => Err(usage(format!("--columns names {column} twice"))),
        None => Ok(()),
    }
}
