//! Reads the items of a benchmark: finds the field that holds them in each file.

use netfreq_core::Unit;
use netfreq_files::InputFile;
use netfreq_options::{Docs, OnError, ReadOptions};

use crate::context::Setting;
use crate::phrases::read_prefix;

/// The fields that may hold the items, the likeliest first.
pub const ITEM_FIELDS: [&str; 6] =
    ["question", "prompt", "problem", "instruction", "input", "text"];

/// One file of a benchmark.
#[derive(Clone, Debug)]
pub struct ItemFile {
    pub name: String,
    /// The field that was chosen for it, if the user named none.
    pub field: Option<&'static str>,
    /// The number of documents up to its end.
    pub end: usize,
}

/// The field to read from each of the `files`, whose streams must have been copied.
pub(crate) fn choose_fields(
    files: &[InputFile],
    setting: Setting<'_>,
) -> Vec<Option<&'static str>> {
    let has_field = |listed: &InputFile, name: &str| {
        let mut options = setting.options.clone().field(name).on_error(OnError::Skip);
        options.id_field = None;
        let options = &options;
        options.validate().is_ok()
            && read_prefix(listed, 1 << 12, Setting { options, ..setting }).has_symbols()
    };
    let of_file = |listed: &InputFile| {
        ITEM_FIELDS
            .into_iter()
            .find(|name| setting.options.field.is_empty() && has_field(listed, name))
    };
    let fields = Vec::from_iter(files.iter().map(of_file));
    // With a field, the README in a folder of tables is skipped rather than read as items.
    let usual = fields.iter().flatten().next().copied();
    files
        .iter()
        .zip(&fields)
        .map(|(listed, own)| own.or(usual.filter(|_| listed.is_member)))
        .collect()
}

/// The options for a file with this `field`. Plain text has one item on each line, unless the user
/// says otherwise.
pub(crate) fn options_for(asked: &ReadOptions, field: Option<&str>) -> ReadOptions {
    let by_line = asked.clone().docs(asked.docs.unwrap_or(Docs::Line));
    match field {
        Some(field) => asked.clone().field(field),
        None if asked.chosen_unit() == Unit::Word && by_line.validate().is_ok() => by_line,
        None => asked.clone(),
    }
}
