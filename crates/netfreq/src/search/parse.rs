//! The rows of a repetitive corpus, from its prefix-free parse.

use std::ops::ControlFlow;

use netfreq_core::Error::{MemoryLimit, OutOfMemory, TooLarge};
use netfreq_core::{Batch, Budget, Corpus, Error, Monitor, Occurrences, RowFilter, parallel};
use netfreq_parse::{Rows, search_corpus};

/// On a shorter text, either engine is done in a few milliseconds.
const LEAST_TEXT_LEN: usize = 1 << 20;

/// The parse is chosen if the text is at least this many times as long as the dictionary. For
/// ordinary text, a sample of its first fifth shows that it is not.
const LEAST_RATIO: usize = 6;

/// About the most memory that one mapped batch takes.
const BYTES_PER_BATCH: usize = 4 * Batch::MAX_SYMBOLS;

/// All the rows, which this engine finds before it hands any out.
pub(super) struct ParseEngine<'a> {
    rows: Rows,
    text_len: usize,
    /// The bytes that are free beside the rows.
    room: usize,
    monitor: &'a dyn Monitor,
}

impl<'a> ParseEngine<'a> {
    /// Runs the engine. Unless it `is_forced`, it returns `None` where another would be faster, or
    /// where this one does not fit.
    pub(super) fn run(
        corpus: &Corpus,
        filter: RowFilter,
        is_forced: bool,
        budget: &Budget,
        monitor: &'a dyn Monitor,
    ) -> Result<Option<Self>, Error> {
        let search = |most_symbols, budget: &Budget| {
            let rows = search_corpus(corpus, filter, most_symbols, budget, monitor)?;
            let (text_len, room) = (corpus.given_text_len(), budget.room());
            Ok(rows.map(|rows| Self { rows, text_len, room, monitor }))
        };
        if is_forced {
            return search(usize::MAX, budget);
        } else if corpus.len() < LEAST_TEXT_LEN {
            return Ok(None);
        }
        // It takes no more memory than the partition engine may. With a budget of its own, an attempt
        // that fails is not named as the cause of a later refusal.
        let most_memory = corpus.len().saturating_mul(4).saturating_add(192 << 20);
        match search(corpus.len() / LEAST_RATIO, &Budget::new(budget.room().min(most_memory), 0)) {
            Err(MemoryLimit { .. } | OutOfMemory(_) | TooLarge(_)) => Ok(None),
            outcome => outcome,
        }
    }

    pub(super) fn for_each_batch<T: Send>(
        &self,
        map: impl Fn(Batch<'_>) -> T + Sync,
        mut sink: impl FnMut(T) -> ControlFlow<()> + Send,
    ) -> Result<(), Error> {
        let at_once = (self.room / BYTES_PER_BATCH / 2).clamp(1, 4 * rayon::current_num_threads());
        let (mut batches, mut mapped) = (Batch::split(self.rows.rows()), Vec::new());
        loop {
            self.monitor.check_cancelled()?;
            let group = Vec::from_iter(batches.by_ref().take(at_once));
            // One thread hands on the last group while the others map this one.
            let (flow, next) = parallel::join(
                || mapped.into_iter().try_for_each(&mut sink),
                || parallel::map(&group, |&batch| map(batch)),
            );
            if flow.is_break() || group.is_empty() {
                return Ok(());
            }
            mapped = next;
        }
    }

    pub(super) fn occurrences(&self) -> Result<Occurrences, Error> {
        let occurrences = Occurrences::new(self.text_len)?;
        self.rows.occurrences().for_each(|(range, _)| occurrences.insert(range));
        Ok(occurrences)
    }
}
