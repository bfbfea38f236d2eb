//! Applies a corpus's clean-up to queries, so that they match its text.

use std::borrow::Cow;

use crate::cleanup::Cleanup;
use crate::options::ReadOptions;

/// Cleans up a query in the same way as the documents of a corpus.
#[derive(Clone, Copy, Debug, Default)]
pub struct QueryCleaner {
    cleanup: Cleanup,
    upper_case: bool,
    is_off: bool,
}

impl QueryCleaner {
    /// The cleaner for a corpus that was read with `options`, as given by `Input::options`.
    pub fn new(options: &ReadOptions) -> Self {
        let upper_case = options.has_sequences();
        let cleanup = Cleanup::new(options);
        Self { cleanup, upper_case, is_off: cleanup.is_off() && !upper_case }
    }

    /// The query as the corpus would hold it, or `None` if part of it becomes a gap.
    #[inline]
    pub fn clean<'a>(&self, query: &'a str) -> Option<Cow<'a, str>> {
        if self.is_off || (self.upper_case && !has_lower_case(query.as_bytes())) {
            return Some(query.into());
        }
        self.rewrite(query)
    }

    fn rewrite<'a>(&self, query: &'a str) -> Option<Cow<'a, str>> {
        if self.upper_case {
            return Some(query.to_ascii_uppercase().into());
        }
        self.cleanup.without_gaps(query)
    }

    /// Whether [`clean_bytes`](Self::clean_bytes) does all that `clean` does.
    #[inline]
    pub fn is_bytewise(&self) -> bool {
        self.is_off || self.upper_case
    }

    /// Like [`clean`](Self::clean) for a corpus of bytes, where clean-up never creates a gap.
    #[inline]
    pub fn clean_bytes<'a>(&self, query: &'a [u8]) -> Cow<'a, [u8]> {
        if self.upper_case && has_lower_case(query) {
            return query.to_ascii_uppercase().into();
        }
        query.into()
    }
}

#[inline]
fn has_lower_case(query: &[u8]) -> bool {
    // No early exit, so that it vectorises.
    query.iter().fold(false, |found, byte| found | byte.is_ascii_lowercase())
}
