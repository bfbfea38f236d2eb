//! Net frequency straight from its definition.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use netfreq_core::{Corpus, Row};

const BOUNDARY: usize = 0;

/// Net frequency straight from its definition: slow, and plainly right. Strings are given as codes.
#[derive(Debug)]
pub struct Oracle {
    text: Vec<usize>,
    occurrences: Vec<Range<usize>>,
    rows: Vec<Row>,
}

impl Oracle {
    /// Counts every string of each length, up to the first length at which none repeats.
    pub fn new(corpus: &Corpus) -> Self {
        let text: Vec<usize> = corpus.codes(0..corpus.text_len()).collect();
        let mut occurrences = Vec::new();
        let mut found: BTreeMap<&[usize], Row> = BTreeMap::new();
        let mut counts = count_strings(&text, 1);
        for len in 1.. {
            if counts.values().all(|&count| count < 2) {
                break;
            }
            let longer = count_strings(&text, len + 1);
            // An extension over an edge or a gap is not counted, so it is unique.
            let is_unique = |extension: &[usize]| longer.get(extension).is_none_or(|&f| f == 1);
            for (start, string) in text.windows(len).enumerate() {
                let freq = counts.get(string).copied().unwrap_or(0);
                let end = start + len;
                if freq >= 2 && is_unique(&text[start - 1..end]) && is_unique(&text[start..=end]) {
                    occurrences.push(start..end);
                    let row = found.entry(string).or_insert(Row::new(start, len, 0, freq));
                    *row = Row::new(row.start(), len, row.nf() + 1, freq);
                }
            }
            counts = longer;
        }
        occurrences.sort_by_key(|range| range.start);
        let rows = found.into_values().collect();
        Self { text, occurrences, rows }
    }

    /// The codes of the text, boundaries included.
    pub fn text(&self) -> &[usize] {
        &self.text
    }

    /// Every string with positive net frequency, in lexicographic order.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The text positions of every net occurrence, in text order.
    pub fn occurrences(&self) -> &[Range<usize>] {
        &self.occurrences
    }

    /// How often a string occurs. The empty string, and one with a boundary, never do.
    pub fn frequency(&self, string: &[usize]) -> usize {
        if string.is_empty() || string.contains(&BOUNDARY) {
            return 0;
        }
        self.text.windows(string.len()).filter(|&window| window == string).count()
    }

    /// The net frequency of a string.
    pub fn net_frequency(&self, string: &[usize]) -> usize {
        self.occurrences.iter().filter(|&range| &self.text[range.clone()] == string).count()
    }

    /// Strings worth asking about: the empty one, every row's, and for each of those its
    /// neighbours one symbol shorter, longer and different. Some hold a boundary.
    pub fn queries(&self) -> Vec<Vec<usize>> {
        let mut queries = vec![Vec::new()];
        queries.extend(self.text.iter().take(20).map(|&code| vec![code]));
        for Range { start, end } in self.rows.iter().map(Row::range) {
            let near = [start..end, start + 1..end, start..end - 1, start - 1..end, start..end + 1];
            queries.extend(near.map(|range| self.text[range].to_vec()));
            queries.push(self.text[start..end].iter().rev().copied().collect());
        }
        queries
    }
}

fn count_strings(text: &[usize], len: usize) -> HashMap<&[usize], usize> {
    let mut counts = HashMap::new();
    for string in text.windows(len).filter(|string| !string.contains(&BOUNDARY)) {
        *counts.entry(string).or_insert(0) += 1;
    }
    counts
}
