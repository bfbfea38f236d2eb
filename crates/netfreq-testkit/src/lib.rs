//! The brute-force [`Oracle`] and the seeded corpora that the tests of every crate use.
//!
//! ```
//! netfreq_testkit::for_each_corpus(20, |corpus, oracle| {
//!     assert!(oracle.occurrences().len() <= corpus.len());
//! });
//! ```

mod genome;
mod oracle;
mod random;
mod spans;
mod vectors;
mod words;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use netfreq_core::Corpus;

pub use genome::{Genome, StrandRow};
pub use oracle::Oracle;
pub use random::{corpus_of, random_corpus};
pub use spans::{merge_ranges, plain_spans};
pub use vectors::{Vector, VectorString, vectors};
pub use words::{fibonacci_word, thue_morse_word};

/// Runs `check` on every test vector and on the random corpora of seeds `0..seeds`.
/// A failure names its case.
pub fn for_each_corpus(seeds: u64, mut check: impl FnMut(&Corpus, &Oracle)) {
    let fixed = vectors().into_iter().map(|vector| (vector.name.clone(), vector.corpus()));
    let random = (0..seeds).map(|seed| (format!("seed {seed}"), random_corpus(seed, 120)));
    for (name, corpus) in fixed.chain(random) {
        let oracle = Oracle::new(&corpus);
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| check(&corpus, &oracle))) {
            let codes: Vec<usize> = corpus.codes(0..corpus.text_len().min(300)).collect();
            eprintln!("failed on {name}, whose text begins {codes:?}");
            resume_unwind(panic);
        }
    }
}
