//! Compares the frequencies of strings with those in other text.

use netfreq_core::{Codebook, Corpus, Error, Monitor, Row, Symbol, Text, with_text};

use super::phrase::Comparison;

/// The text that a corpus is compared with.
pub(super) struct Contrast<'a> {
    own: &'a Corpus,
    /// Each of the other corpora, with its code for each of the own.
    others: Vec<(&'a Corpus, Vec<u32>)>,
    /// Whether one of those includes the own text, which is then subtracted.
    includes_own: bool,
    other_len: usize,
}

impl<'a> Contrast<'a> {
    pub(super) fn new(
        own: &'a Corpus,
        others: &[&'a Corpus],
        includes_own: bool,
    ) -> Result<Self, Error> {
        let with_codes = |&other: &&'a Corpus| {
            Ok((other, Codebook::new(other.alphabet())?.translate(own.alphabet())))
        };
        let all: usize = others.iter().map(|other| other.len()).sum();
        let other_len = all - if includes_own { own.len() } else { 0 };
        Ok(Self {
            own,
            others: others.iter().map(with_codes).collect::<Result<_, Error>>()?,
            includes_own,
            other_len,
        })
    }

    pub(super) fn has_other_text(&self) -> bool {
        self.other_len > 0
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        self.others.iter().map(|(_, codes)| size_of_val(&codes[..])).sum()
    }

    /// Counts the strings of `rows` in the other text, within `memory` bytes.
    pub(super) fn compare_all(
        &self,
        rows: &[Row],
        memory: usize,
        monitor: &dyn Monitor,
    ) -> Result<Vec<Comparison>, Error> {
        let mut totals = vec![0; rows.len()];
        for (other, codes) in &self.others {
            let counts =
                with_text!(other, |text| self.count_in(other, text, codes, rows, memory, monitor))?;
            totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
        }
        let own = |row: &Row| if self.includes_own { row.freq() } else { 0 };
        Ok(rows
            .iter()
            .zip(totals)
            .map(|(row, total)| self.compare(row.freq(), total - own(row)))
            .collect())
    }

    fn count_in<S: Symbol>(
        &self,
        other: &Corpus,
        _: Text<'_, S>,
        codes: &[u32],
        rows: &[Row],
        memory: usize,
        monitor: &dyn Monitor,
    ) -> Result<Vec<usize>, Error> {
        let own_codes = rows.iter().flat_map(|row| self.own.codes(row.range()));
        let translated = Vec::from_iter(own_codes.map(|code| S::from_usize(codes[code] as usize)));
        let mut rest = &translated[..];
        let strings = Vec::from_iter(rows.iter().filter_map(|row| rest.split_off(..row.len())));
        let memory = memory.saturating_sub(size_of_val(&translated[..]));
        netfreq_score::frequencies(other, &strings, memory, monitor)
    }

    pub(super) fn compare(&self, freq: usize, against_freq: usize) -> Comparison {
        let [f, g, n, m] =
            [freq, against_freq, self.own.len(), self.other_len].map(|count| count as f64);
        let term = |count: f64, len: f64| {
            let expected = len * (f + g) / (n + m);
            if count == 0.0 { 0.0 } else { count * (count / expected).ln() }
        };
        let g_squared = (2.0 * (term(f, n) + term(g, m))).max(0.0);
        Comparison {
            against_freq,
            log_ratio: ((f / n) / ((g + 0.5) / m)).log2(),
            keyness: if f * m < g * n && g_squared > 0.0 { -g_squared } else { g_squared },
        }
    }
}

impl Comparison {
    /// A high ratio alone would put rare strings first, and a high keyness alone common ones.
    pub(super) fn score(&self, support: usize) -> f64 {
        self.log_ratio.max(0.0).powi(3) * (support as f64).ln_1p()
    }
}
