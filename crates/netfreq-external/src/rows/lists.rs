//! The strings that word lists drop.

use foldhash::HashSet;
use netfreq_core::Unit;

use crate::spelling::whole_symbols;

/// Spelled entries.
#[derive(Debug, Default)]
pub(crate) struct Lists {
    stop_words: HashSet<Vec<u8>>,
    /// Their distinct lengths, in order.
    lens: Vec<usize>,
    excluded: HashSet<Vec<u8>>,
}

impl Lists {
    pub(crate) fn new(stop_words: HashSet<Vec<u8>>, excluded: HashSet<Vec<u8>>) -> Self {
        let mut lens = Vec::from_iter(stop_words.iter().map(Vec::len).filter(|&len| len > 0));
        lens.sort_unstable();
        lens.dedup();
        Self { stop_words, lens, excluded }
    }

    #[inline]
    pub(super) fn keeps(&self, unit: Unit, string: &[u8]) -> bool {
        let is_stopped = |&len: &usize| {
            let start = string.len() - len;
            self.stop_words.contains(&string[..len])
                || whole_symbols(unit, string, start) == start
                    && self.stop_words.contains(&string[start..])
        };
        !self.lens.iter().take_while(|&&len| len <= string.len()).any(is_stopped)
            && !self.excluded.contains(string)
    }
}
