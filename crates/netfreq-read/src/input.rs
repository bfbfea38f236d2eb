//! What a reader has read.

use std::sync::Arc;

use netfreq_core::Corpus;
use netfreq_options::ReadOptions;

use crate::groups::Groups;
use crate::notice::Notice;
use crate::original_text::OriginalText;

/// A corpus, and how it was read.
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) corpus: Corpus,
    pub(crate) options: ReadOptions,
    pub(crate) notices: Vec<Notice>,
    pub(crate) extras: Extras,
}

/// What may be read along with a corpus.
#[derive(Clone, Debug, Default)]
pub struct Extras {
    /// The text before clean-up.
    pub original: Option<Arc<OriginalText>>,
    /// The group of each document.
    pub groups: Option<Arc<Groups>>,
}

impl Extras {
    /// The memory that they take.
    pub fn size_in_bytes(&self) -> usize {
        let of_groups = self.groups.as_deref().map_or(0, Groups::size_in_bytes);
        of_groups + self.original.as_deref().map_or(0, OriginalText::size_in_bytes)
    }
}

impl Input {
    #[doc(hidden)]
    pub fn extras(&self) -> &Extras {
        &self.extras
    }

    /// The corpus.
    pub fn corpus(&self) -> &Corpus {
        &self.corpus
    }

    /// The corpus alone.
    pub fn into_corpus(self) -> Corpus {
        self.corpus
    }

    /// The options that were set, and the format and alphabet if all inputs had the same.
    pub fn options(&self) -> &ReadOptions {
        &self.options
    }

    /// What was detected, replaced or skipped.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }
}
