//! From the rows to a dictionary, and to an index.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::Path;

use netfreq_core::Error::MemoryLimit;
use netfreq_core::{Phase, RowFilter, Stats};
use netfreq_index::{Dictionary, DictionaryBuilder, HashedRows};

use super::Search;
use crate::error::Error;
use crate::index_file::{finish_index, save};
use crate::netfreq::NetFreq;

impl NetFreq {
    /// Writes an index with the dictionary and the statistics. It appears whole or not at all.
    ///
    /// # Errors
    /// [`Error::File`] if it cannot be written, [`Error::Options`] if it is an input, or as [`Search`].
    pub fn save_index(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        save(self, path.as_ref(), |file| self.search().write_index(file))
    }
}

impl Search<'_> {
    /// Writes an index with the dictionary and the statistics, and returns the number of bytes.
    /// [`NetFreq::save_index`] does so safely to a file.
    ///
    /// # Errors
    /// [`Error::Options`] if there is a filter, a list or a shard, as an index answers for every string.
    /// [`Error::Write`] if the writer fails, or see [`Search`].
    pub fn write_index(self, out: impl Write + Send) -> Result<u64, Error> {
        if !self.is_whole() {
            return Err(Error::Options("an index takes no filter and no shard".to_owned()));
        }
        let (dictionary, stats) = match self.netfreq.answerer.built_dictionary() {
            Some(built) => built,
            None => self.build_dictionary()?,
        };
        let writer = self.netfreq.index_writer().stats(stats).dictionary(&dictionary);
        self.install(|| finish_index(writer.monitor(self.monitor), out))
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.filter == RowFilter::default() && self.shard.count() == 1 && !self.has_lists()
    }

    /// Runs on the current pool, whichever that is.
    pub(crate) fn isolated(self) -> Self {
        Self { is_isolated: true, ..self }
    }

    pub(crate) fn build_dictionary(self) -> Result<(Dictionary, Stats), Error> {
        let corpus = self.netfreq.corpus();
        let budget = &self.budget();
        let spare = budget.room();
        // The engine may do with less, and a few rows must always have room.
        let few_rows = DictionaryBuilder::held_memory(spare >> 10);
        let least = self.engine_memory().min(spare.saturating_sub(few_rows));
        // How many rows will come is unknown. They take 16 bytes each beside the engine and 25
        // after it, so leaving the engine the difference refuses nothing that could fit.
        let share = spare.saturating_sub(least.max(spare / 25 * 9));
        // The paper's engines have dropped their arrays by then, and a symbol makes one row at most.
        let (for_rows, reserved) = match self.algorithm.of_paper() {
            Some(_) => (spare, DictionaryBuilder::held_memory(corpus.len()).saturating_sub(least)),
            None => (share, share),
        };
        let mut builder = DictionaryBuilder::new(corpus)?;
        let mut push = |rows| {
            builder.push(rows)?;
            let held = DictionaryBuilder::held_memory(builder.stats().strings() as usize);
            if held > for_rows || builder.peak_memory() > spare {
                let needed = builder.peak_memory().max(held + least);
                return Err(budget.restate(MemoryLimit { needed, limit: spare }));
            }
            Ok(())
        };
        let mut pushed = Ok(());
        let _rows = budget.record("the dictionary", reserved);
        self.within(budget).for_each_batch(
            |batch| HashedRows::new(corpus, batch.rows()),
            |rows| {
                pushed = push(rows);
                if pushed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            },
        )?;
        pushed?;
        self.monitor.begin(Phase::Indexing, None);
        let stats = builder.stats();
        Ok((self.install(|| builder.finish())?, stats))
    }
}
