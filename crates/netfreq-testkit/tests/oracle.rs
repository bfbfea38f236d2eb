//! The oracle against the vectors and against the paper's first definition.

use std::collections::BTreeSet;

use netfreq_core::Row;
use netfreq_testkit::{
    Oracle, VectorString, fibonacci_word, for_each_corpus, thue_morse_word, vectors,
};

#[test]
fn oracle_gives_the_vectors() {
    for vector in vectors() {
        let corpus = vector.corpus();
        let oracle = Oracle::new(&corpus);
        let describe = |row: &Row| VectorString {
            string: corpus.string(row.range()),
            nf: row.nf(),
            freq: row.freq(),
        };
        assert_eq!(oracle.rows().iter().map(describe).collect::<Vec<_>>(), vector.strings);
        let places = oracle.occurrences().iter().map(|range| {
            let (document, start) = corpus.documents().locate(range.start);
            (document, start, start + range.len())
        });
        assert_eq!(places.collect::<Vec<_>>(), vector.occurrences, "{}", vector.name);
    }
}

#[test]
fn generated_words_are_those_of_the_vectors() {
    let word = |name: &str| {
        vectors().into_iter().find(|vector| vector.name == name).unwrap().docs.remove(0)
    };
    assert_eq!(fibonacci_word(10), word("Fibonacci 10"));
    assert_eq!(thue_morse_word(7), word("Thue-Morse 7"));
}

#[test]
fn oracle_agrees_with_inclusion_exclusion() {
    for_each_corpus(120, |_, oracle| {
        let alphabet: BTreeSet<usize> = oracle.text().iter().copied().collect();
        let f = |parts: &[&[usize]]| oracle.frequency(&parts.concat());
        for s in oracle.queries() {
            if f(&[&s]) < 2 {
                assert_eq!(oracle.net_frequency(&s), 0);
                continue;
            }
            let left: Vec<_> = alphabet.iter().map(|&x| [x]).filter(|x| f(&[x, &s]) >= 2).collect();
            let right: Vec<_> =
                alphabet.iter().map(|&y| [y]).filter(|y| f(&[&s, y]) >= 2).collect();
            let on_left: usize = left.iter().map(|x| f(&[x, &s])).sum();
            let on_right: usize = right.iter().map(|y| f(&[&s, y])).sum();
            let on_both: usize =
                left.iter().flat_map(|x| right.iter().map(|y| f(&[x, &s, y]))).sum();
            assert_eq!(oracle.net_frequency(&s), f(&[&s]) + on_both - on_left - on_right);
        }
    });
}
