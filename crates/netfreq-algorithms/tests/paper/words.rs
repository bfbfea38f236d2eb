//! Words whose net occurrences are known.

use std::ops::Range;

use netfreq_algorithms::{AllMethod, AllNf};
use netfreq_core::{Corpus, Unit};
use netfreq_testkit::{fibonacci_word, thue_morse_word};

fn net_occurrences(word: &str, method: AllMethod) -> Vec<Range<usize>> {
    let corpus = Corpus::from_documents(Unit::Char, [word]).unwrap();
    let set = AllNf::new(&corpus, method).occurrences().unwrap();
    set.iter().map(|range| range.start - 1..range.end - 1).collect()
}

/// `S_i`, which is `F_{i-1}` less two letters, at the start and after `F_{i-2}`; and `F_{i-2}` at
/// the end.
#[test]
fn fibonacci_words_have_three() {
    for order in 7..=30 {
        let [f0, f1, f2] = [0, 1, 2].map(|back| fibonacci_word(order - back).len());
        for &method in AllMethod::ALL {
            let found = net_occurrences(&fibonacci_word(order), method);
            assert_eq!(found, [0..f1 - 2, f2..f0 - 2, f1..f0], "F{order} by {method:?}");
        }
    }
}

/// Guo and Kishi, CPM 2025.
#[test]
fn thue_morse_words_have_nine() {
    for order in 5..=20 {
        for &method in AllMethod::ALL {
            assert_eq!(net_occurrences(&thue_morse_word(order), method).len(), 9, "order {order}");
        }
    }
}
