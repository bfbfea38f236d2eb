//! The distinct phrases of a text.

use std::ops::Range;

use netfreq_core::{Budget, Error, Position, Symbol};

use crate::list::List;

/// The phrases one after another, each followed by a boundary. They are numbered from 0.
#[derive(Debug)]
pub(crate) struct Dictionary<S> {
    pub(crate) symbols: List<S>,
    /// Where each phrase starts, and where the next would.
    starts: List<u32>,
}

impl<S: Symbol> Dictionary<S> {
    pub(crate) fn new(budget: &Budget) -> Self {
        Self { symbols: List::new(budget), starts: List::new(budget) }
    }

    /// The number of phrases.
    pub(crate) fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    pub(crate) fn push(&mut self, phrase: &[S]) -> Result<(), Error> {
        if self.symbols.len() + phrase.len() >= u32::MAX_LEN {
            return Err(Error::TooLarge("its distinct phrases have 2^31 symbols or more"));
        } else if self.starts.is_empty() {
            self.starts.push(0)?;
        }
        self.symbols.extend(phrase)?;
        self.symbols.push(S::BOUNDARY)?;
        self.starts.push(self.symbols.len() as u32)
    }

    /// The positions of a phrase in the dictionary.
    #[inline]
    pub(crate) fn range(&self, id: u32) -> Range<usize> {
        self.starts[id as usize] as usize..self.starts[id as usize + 1] as usize - 1
    }

    #[inline]
    pub(crate) fn phrase(&self, id: u32) -> &[S] {
        &self.symbols[self.range(id)]
    }
}
