//! Finds strings of codes in the documents of a corpus, on both strands if it has them.

use std::collections::HashMap;
use std::ops::Range;

use netfreq_core::{Budget, Corpus, Reservation, Row};
use netfreq_score::Matcher;

use crate::error::Error;
use crate::search::Search;

const STRINGS: &str = "the strings that are searched for";

/// Strings are searched for in batches of about this many symbols, if memory allows.
const BATCH_LEN: usize = if cfg!(test) { 4 } else { 1 << 22 };

/// One occurrence of a string.
#[derive(Clone, Debug)]
pub(super) struct Hit {
    /// The index of the string. Of equal strings, that is the first.
    pub(super) string: usize,
    /// Its text positions in the documents.
    pub(super) range: Range<usize>,
    /// Whether the document has the string's reverse complement there.
    pub(super) is_reverse: bool,
}

pub(super) struct Finder {
    matcher: Matcher,
    /// The number of strings. The matcher has their reverse complements after them.
    strings: usize,
    /// With both strands, the index of each string's reverse complement if that is among them.
    complements: Vec<Option<usize>>,
    _memory: Reservation,
}

impl Finder {
    pub(super) fn new(
        corpus: &Corpus,
        mut strings: Vec<Vec<u32>>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let (count, mut complements) = (strings.len(), Vec::new());
        if let Some(strands) = corpus.strands() {
            strings.extend_from_within(..);
            strings[count..].iter_mut().for_each(|string| strands.reverse_complement(string));
            // Of equal strings, the first is inserted last.
            let indexes = HashMap::<_, _>::from_iter(strings[..count].iter().zip(0..count).rev());
            complements.extend(strings[count..].iter().map(|other| indexes.get(other).copied()));
        }
        let symbols = strings.iter().map(Vec::len).sum();
        let _memory = budget.reserve(STRINGS, Matcher::size_for(corpus, strings.len(), symbols))?;
        Ok(Self { matcher: Matcher::new(corpus, &strings)?, strings: count, complements, _memory })
    }

    pub(super) fn complement_of(&self, string: usize) -> Option<usize> {
        *self.complements.get(string)?
    }

    pub(super) fn longest(&self) -> usize {
        self.matcher.longest()
    }

    /// Calls `visit` with each occurrence that begins among `starts`, in the order of their ends.
    pub(super) fn scan(&self, starts: Range<usize>, mut visit: impl FnMut(Hit)) {
        self.matcher.scan(starts, |index, range| {
            let is_reverse = index >= self.strings;
            visit(Hit {
                string: index - if is_reverse { self.strings } else { 0 },
                range,
                is_reverse,
            });
        });
    }
}

/// Calls `visit` with the index of a row, a document and text positions for each occurrence of the
/// strings of `rows`, which must differ. Those of one row come in text order.
pub(crate) fn for_each_occurrence(
    search: Search<'_>,
    rows: &[Row],
    mut visit: impl FnMut(usize, usize, Range<usize>),
) -> Result<(), Error> {
    let (corpus, budget, mut first) = (search.netfreq.corpus(), &search.budget(), 0);
    while first < rows.len() {
        // The figure covers a string of one symbol, on both strands.
        let mut room = BATCH_LEN.min(budget.room() / 512);
        let fits = |row: &&Row| room.checked_sub(row.len()).inspect(|&left| room = left).is_some();
        let batch = &rows[first..][..rows[first..].iter().take_while(fits).count().max(1)];
        let codes_of = |row: &Row| corpus.codes(row.range()).map(|code| code as u32).collect();
        let finder = Finder::new(corpus, batch.iter().map(codes_of).collect(), budget)?;
        for document in 0..corpus.documents().len() {
            search.monitor.check_cancelled()?;
            finder.scan(corpus.documents().range(document), |hit| {
                visit(first + hit.string, document, hit.range)
            });
        }
        first += batch.len();
    }
    Ok(())
}
