//! The question that a search for spans answers.

use netfreq_spans::Keep;

use crate::text::Text;

/// What all tasks of a search for spans are given.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub(crate) text: &'a Text,
    pub(crate) window: usize,
    /// `None` if only what is in the reference is a copy.
    pub(crate) keep: Option<Keep>,
    pub(crate) has_sources: bool,
}
