//! Small cases with known answers.

use netfreq_core::Corpus;
use serde::Deserialize;

/// A small corpus and its answers.
#[derive(Debug, Deserialize)]
pub struct Vector {
    /// What the case is about.
    pub name: String,
    /// The name of the unit.
    pub unit: String,
    /// The documents.
    pub docs: Vec<String>,
    /// The strings with positive net frequency, in order.
    pub strings: Vec<VectorString>,
    /// The net occurrences in text order, as document, start and end.
    pub occurrences: Vec<(usize, usize, usize)>,
}

/// One expected row.
#[derive(Debug, Deserialize, PartialEq, Eq)]
pub struct VectorString {
    /// The string.
    pub string: String,
    /// Its net frequency.
    pub nf: usize,
    /// Its frequency.
    pub freq: usize,
}

impl Vector {
    /// The documents, encoded.
    pub fn corpus(&self) -> Corpus {
        let unit = self.unit.parse().expect("the vectors name real units");
        Corpus::from_documents(unit, &self.docs).expect("a small corpus fits in memory")
    }
}

/// The cases of `vectors/small.jsonl`.
pub fn vectors() -> Vec<Vector> {
    let lines = include_str!("../vectors/small.jsonl").lines();
    lines.map(|line| serde_json::from_str(line).expect("the vectors are valid JSON")).collect()
}
