//! Calls the steps that lead from a parse to its rows.

use netfreq_core::{Error, Monitor, Phase, RowFilter, Symbol};

use crate::list::List;
use crate::parse::Parse;
use crate::rows::Rows;
use crate::short::DictionaryIndex;
use crate::{long, short};

impl<S: Symbol> Parse<S> {
    /// Finds the rows that `filter` accepts. If the text `has_both_strands`, they are folded as
    /// [`Strands`](netfreq_core::Strands) says.
    ///
    /// # Errors
    /// [`Error::MemoryLimit`] or [`Error::OutOfMemory`], [`Error::Cancelled`], or [`Error::TooLarge`]
    /// for a repeat of 2^32 symbols or more.
    pub fn search(
        &self,
        filter: RowFilter,
        has_both_strands: bool,
        monitor: &dyn Monitor,
    ) -> Result<Rows, Error> {
        monitor.begin(Phase::Sorting, None);
        let lens = filter.shortest()..=filter.longest();
        // The arrays of the parse are freed before those of the dictionary are built.
        let long = long::find(self, &lens, monitor)?;
        monitor.check_cancelled()?;
        let index = DictionaryIndex::new(self, monitor)?;
        monitor.begin(Phase::Searching, None);
        let mut found = short::find(self, &index, &lens)?;
        found.push(List::collect(&self.budget, long.iter().map(|long| long.with_key(&index)))?);
        drop((long, index));
        monitor.check_cancelled()?;
        Rows::new(List::concat(&self.budget, found)?, filter, has_both_strands, &self.budget)
    }
}
