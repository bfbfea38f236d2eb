//! The texts that the benchmarks share. Each is made on first use.

use std::sync::LazyLock;

use fastrand::Rng;
use netfreq_algorithms::{AllMethod, AllNf};
use netfreq_core::{Corpus, Row, Unit};

pub const LEN: usize = 2_000_000;
pub const QUERIES: usize = 10_000;

/// An ASCII text and its corpus.
pub struct Input {
    pub name: &'static str,
    pub text: String,
    pub corpus: Corpus,
}

/// Words with Zipf frequencies.
pub static PROSE: LazyLock<Input> = LazyLock::new(|| {
    let mut rng = Rng::with_seed(1);
    let mut word = || (0..rng.usize(2..9)).map(|_| rng.lowercase()).chain([' ']).collect();
    let words: Vec<String> = (0..1 << 14).map(|_| word()).collect();
    let mut text = String::new();
    while text.len() < LEN {
        let octave = 1 << rng.u32(..14);
        text += &words[rng.usize(octave..2 * octave)];
    }
    Input::new("prose", text)
});

pub static DNA: LazyLock<Input> = LazyLock::new(|| {
    let mut rng = Rng::with_seed(2);
    Input::new("dna", (0..LEN).map(|_| ['A', 'C', 'G', 'T'][rng.usize(..4)]).collect())
});

pub static FIBONACCI: LazyLock<Input> =
    LazyLock::new(|| Input::new("fibonacci", netfreq_testkit::fibonacci_word(32)));

impl Input {
    fn new(name: &'static str, mut text: String) -> Self {
        text.truncate(LEN);
        Self { name, corpus: Corpus::from_documents(Unit::Char, [&text]).unwrap(), text }
    }

    pub fn codes(&self) -> &[u8] {
        self.corpus.text_as().unwrap().symbols()
    }

    pub fn rows(&self) -> Vec<Row> {
        AllNf::new(&self.corpus, AllMethod::Stack).rows().unwrap()
    }

    /// Substrings of 5 to 35 symbols; every other one is reversed, and so mostly absent.
    pub fn queries(&self) -> Vec<Vec<u8>> {
        let mut rng = Rng::with_seed(3);
        let query = |index| {
            let mut codes = self.codes()[rng.usize(1..LEN - 35)..][..rng.usize(5..=35)].to_vec();
            if index % 2 == 1 {
                codes.reverse();
            }
            codes
        };
        (0..QUERIES).map(query).collect()
    }
}
