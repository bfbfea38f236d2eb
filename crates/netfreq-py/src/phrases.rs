//! What `phrases` and `find` ask of reading, besides the options.

use netfreq::{Builder, PhraseChoices};
use pyo3::prelude::*;

/// The dataclass `netfreq._reading.Extras`.
#[derive(Clone, Default, FromPyObject)]
pub(crate) struct Extras {
    /// If the options are chosen for phrases: whether case may be folded, punctuation may be a gap,
    /// and copies may be read as empty.
    allowed: Option<(bool, bool, bool)>,
    keeps_original: bool,
    group_field: Option<String>,
}

impl Extras {
    pub(crate) fn add_to(&self, builder: Builder) -> Builder {
        let builder =
            builder.keep_original(self.keeps_original).group_field(self.group_field.clone());
        let Some((casefold, breaks, unique_docs)) = self.allowed else { return builder };
        builder.for_phrases(
            PhraseChoices::new()
                .casefold(casefold)
                .break_at_punctuation(breaks)
                .unique_docs(unique_docs),
        )
    }
}
