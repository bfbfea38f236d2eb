//! Seeded genomes, and their two strands by the oracle on the doubled text.

use std::ops::Range;

use fastrand::Rng;
use netfreq_core::{Corpus, CorpusBuilder, DocumentName, Locus, Row, Unit};

use crate::oracle::Oracle;

/// Sequences of DNA or RNA in upper case, with `N` for a gap.
#[derive(Clone, Debug)]
pub struct Genome {
    /// The sequences.
    pub sequences: Vec<String>,
    is_rna: bool,
}

/// A row of both strands, spelled out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StrandRow {
    /// The lesser of the string and its reverse complement.
    pub string: String,
    /// The net occurrences of either on the given strand.
    pub nf: usize,
    /// The occurrences on both strands.
    pub freq: usize,
    /// The text position of the first net occurrence, and whether that is of the reverse complement.
    pub first: (usize, bool),
}

impl StrandRow {
    /// What an engine's row says.
    pub fn of(corpus: &Corpus, row: &Row) -> Self {
        let locus = Locus::of(corpus, row.range());
        let first = (locus.position(), locus.is_reverse());
        Self { string: corpus.string(row.range()), nf: row.nf(), freq: row.freq(), first }
    }
}

impl Genome {
    /// About `size` bases of noise, direct and inverted copies, palindromes, runs, gaps and edges.
    pub fn random(seed: u64, size: usize) -> Self {
        let mut rng = Rng::with_seed(seed);
        let bases = ["ACGT", "ACGT", "ACGT", "ACGU", "AT", "CG", "AC", "A", "U"][rng.usize(..9)];
        let mut genome = Self { sequences: Vec::new(), is_rna: bases.contains('U') };
        let (target, longest) = (rng.usize(..=size), rng.usize(1..=size / 3 + 1));
        let (mut text, has_breaks) = (String::new(), rng.bool());
        while text.len() < target {
            let (len, so_far) = (rng.usize(1..=longest), text.len());
            let near = if rng.bool() { so_far.min(4) } else { so_far };
            match rng.u8(..12) {
                0 if has_breaks => text += &"N".repeat(rng.usize(1..4)),
                1 if has_breaks => text.push('|'),
                2..=4 if so_far > 0 => {
                    let distance = rng.usize(1..=near);
                    (so_far..so_far + len)
                        .for_each(|at| text.push(text.as_bytes()[at - distance].into()));
                }
                5..=7 => {
                    let end = so_far - rng.usize(..=near).saturating_sub(2);
                    text += &genome.reverse_complement(&text[end.saturating_sub(len)..end]);
                }
                _ => text.extend(
                    (0..rng.usize(1..12))
                        .filter_map(|_| rng.choice(bases.chars().collect::<Vec<_>>())),
                ),
            }
        }
        genome.is_rna = text.contains('U');
        genome.sequences = text.split('|').map(str::to_owned).collect();
        genome
    }

    /// By a table of letters.
    pub fn reverse_complement(&self, bases: &str) -> String {
        let complement = |base| match base {
            'A' if self.is_rna => 'U',
            'A' => 'T',
            'T' | 'U' => 'A',
            'C' => 'G',
            'G' => 'C',
            other => other,
        };
        bases.chars().rev().map(complement).collect()
    }

    /// The given strand.
    pub fn corpus(&self) -> Corpus {
        corpus_of_sequences(self.sequences.iter().cloned())
    }

    /// The sequences, and then their reverse complements as further documents.
    pub fn doubled(&self) -> Corpus {
        let reversed = self.sequences.iter().map(|sequence| self.reverse_complement(sequence));
        corpus_of_sequences(self.sequences.iter().cloned().chain(reversed))
    }

    /// The rows of both strands, in order, each with its net occurrences on the given strand.
    pub fn rows(&self) -> Vec<(StrandRow, Vec<Range<usize>>)> {
        let (doubled, end) = (self.doubled(), self.corpus().text_len());
        let oracle = Oracle::new(&doubled);
        let given = oracle.occurrences().iter().filter(|range| range.end < end);
        let given =
            Vec::from_iter(given.map(|range| (range.clone(), doubled.string(range.clone()))));
        let row_of = |row: &Row| {
            let string = doubled.string(row.range());
            let reversed = self.reverse_complement(&string);
            let own = Vec::from_iter(
                given.iter().filter(|(_, text)| *text == string || *text == reversed),
            );
            let (nf, first) = (own.len(), (own[0].0.start, own[0].1 != string));
            let occurrences = own.into_iter().map(|(range, _)| range.clone()).collect();
            (string <= reversed)
                .then(|| (StrandRow { string, nf, freq: row.freq(), first }, occurrences))
        };
        oracle.rows().iter().filter_map(row_of).collect()
    }

    /// The rows that a filter by length, net frequency and supermaximality keeps, and their net
    /// occurrences in text order.
    pub fn selected(
        &self,
        lens: Range<usize>,
        min_nf: usize,
        is_supermaximal: bool,
    ) -> (Vec<StrandRow>, Vec<Range<usize>>) {
        let mut rows = self.rows();
        rows.retain(|(StrandRow { string, nf, freq, .. }, _)| {
            let places = if *string == self.reverse_complement(string) { freq / 2 } else { *freq };
            lens.contains(&string.len()) && *nf >= min_nf && (!is_supermaximal || *nf == places)
        });
        let (rows, occurrences): (_, Vec<_>) = rows.into_iter().unzip();
        let mut occurrences = occurrences.concat();
        occurrences.sort_by_key(|range| range.start);
        (rows, occurrences)
    }
}

fn corpus_of_sequences(sequences: impl Iterator<Item = String>) -> Corpus {
    let build = || {
        let mut builder = CorpusBuilder::new(Unit::Char)?;
        for (sequence, line) in sequences.zip(1..) {
            builder.begin_document(DocumentName::at_line("genome", line))?;
            builder.push_sequence(&Vec::from_iter(
                sequence.bytes().map(|c| if c == b'N' { 0xFF } else { c }),
            ))?;
        }
        builder.finish()
    };
    build().expect("a small corpus fits in memory")
}
