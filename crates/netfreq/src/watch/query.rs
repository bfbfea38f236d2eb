//! From a query to its symbols.

use netfreq_core::Unit;
use netfreq_io::{QueryCleaner, ReadOptions};

use super::vocabulary::Token;
use crate::encode::{Form, parse_id};
use crate::error::Error;

/// Visits the symbols of the cleaned query, or none if a part of it becomes a gap.
pub(super) fn for_each_token(
    query: Form<'_>,
    options: &ReadOptions,
    mut visit: impl FnMut(Token<'_>),
) -> Result<(), Error> {
    let (unit, cleaner) = (options.chosen_unit(), QueryCleaner::new(options));
    let mut visit_value = |value: u32| visit(Token::Value(value));
    match (query, query.bytes().filter(|_| unit == Unit::Byte)) {
        (_, Some(bytes)) => {
            cleaner.clean_bytes(bytes).iter().for_each(|&byte| visit_value(byte.into()))
        }
        (Form::ShortIds(ids), _) if unit.is_token() => {
            ids.iter().for_each(|&id| visit_value(id.into()))
        }
        (Form::Ids(ids), _) if unit.is_token() => ids.iter().copied().for_each(visit_value),
        _ => {
            let text = cleaner.clean(query.text(unit)?).unwrap_or_default();
            match unit {
                Unit::Char => text.chars().for_each(|c| visit_value(c.into())),
                Unit::Word => text.split_whitespace().for_each(|word| visit(Token::Word(word))),
                _ => {
                    text.split_whitespace().try_for_each(|id| parse_id(id).map(&mut visit_value))?
                }
            }
        }
    }
    Ok(())
}
