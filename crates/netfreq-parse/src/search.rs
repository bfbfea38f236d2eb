//! Calls the steps that lead from a parse to its rows.

use netfreq_core::{Error, Monitor, Phase, RowFilter, Symbol, parallel};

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
        let find_long = |threads| long::find(self, &lens, threads, monitor);
        let find_short = |threads| {
            let index = DictionaryIndex::new(self, threads, monitor)?;
            monitor.begin(Phase::Searching, None);
            Ok::<_, Error>((short::find(self, &index, &lens)?, index))
        };
        // Two suffix sorts side by side are faster than each in turn on all threads.
        let threads = rayon::current_num_threads();
        let (long, short) = if threads > 1 && self.has_room_for_both_searches() {
            parallel::join(|| find_long(threads / 2), || find_short(threads.div_ceil(2)))
        } else {
            (Ok(find_long(threads)?), find_short(threads))
        };
        let (long, (mut found, index)) = (long?, short?);
        found.extend(long::with_keys(self, &long, &index)?);
        drop((long, index));
        monitor.check_cancelled()?;
        Rows::new(List::concat(&self.budget, found)?, filter, has_both_strands, &self.budget)
    }

    /// Whether the arrays of the parse and of the dictionary fit together, with as much to spare.
    fn has_room_for_both_searches(&self) -> bool {
        let for_dictionary = self.dictionary.symbols.len() * DictionaryIndex::BYTES_PER_SYMBOL;
        2 * (for_dictionary + 3 * size_of_val(&self.ids[..])) <= self.budget.room()
    }
}
