//! Words that several reports share.

use netfreq_core::Unit;

/// The number with its noun, such as `1 word` or `2 words`.
pub(crate) fn counted(count: usize, what: &str) -> String {
    format!("{count} {what}{}", if count == 1 { "" } else { "s" })
}

pub(crate) fn symbol_name(unit: Unit) -> &'static str {
    if unit == Unit::Word { "word" } else { "symbol" }
}

/// Documents from memory have no names.
pub(crate) fn name_or_number(name: String, kind: &str, number: usize) -> String {
    if name.is_empty() { format!("{kind} {number}") } else { name }
}
