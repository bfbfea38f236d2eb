//! The paper's lemmas as properties.

use std::collections::HashSet;

use netfreq_algorithms::{AllMethod, AllNf, AugmentedSuffixArray};
use netfreq_core::{Corpus, Row, Symbol, Text, with_text};
use netfreq_testkit::{Oracle, for_each_corpus};

fn rows(corpus: &Corpus) -> Vec<Row> {
    AllNf::new(corpus, AllMethod::Stack).rows().unwrap()
}

fn starts_of<'a>(oracle: &'a Oracle, string: &'a [usize]) -> impl Iterator<Item = usize> {
    (0..oracle.text().len()).filter(move |&start| oracle.text()[start..].starts_with(string))
}

/// The extensions of a net occurrence stay unique however long they get, so asking for unique
/// extensions of every length up to `k` changes nothing.
#[test]
fn longer_extensions_change_nothing() {
    for_each_corpus(100, |corpus, oracle| {
        let text = oracle.text();
        for (row, k) in rows(corpus).iter().flat_map(|row| [1, 2, 5].map(|k| (row, k))) {
            let is_unique = |start: usize, end: usize| oracle.frequency(&text[start..end]) <= 1;
            let is_net = |&start: &usize| {
                let end = start + row.len();
                (1..=k).all(|k| {
                    is_unique(start.saturating_sub(k), end)
                        && is_unique(start, text.len().min(end + k))
                })
            };
            assert_eq!(starts_of(oracle, &text[row.range()]).filter(is_net).count(), row.nf());
        }
    });
}

/// As printed, the lemma asks only for the extensions of exactly `k` symbols. Those can be unique
/// when the shorter ones are not, so that count is only an upper bound.
#[test]
fn extensions_of_one_length_alone_count_too_much() {
    let text = "abSdefbSdg";
    let f = |range: std::ops::Range<usize>| text.matches(&text[range]).count();
    let has_unique_pairs =
        |start: &usize| f(start - 2..start + 1) == 1 && f(*start..start + 3) == 1;
    assert_eq!(text.match_indices('S').map(|(start, _)| start).filter(has_unique_pairs).count(), 2);

    let corpus = Corpus::from_documents(netfreq_core::Unit::Char, [text]).unwrap();
    let strings: Vec<String> = rows(&corpus).iter().map(|row| corpus.string(row.range())).collect();
    assert_eq!(strings, ["bSd"]);
}

#[test]
fn positive_strings_branch() {
    for_each_corpus(100, |corpus, oracle| {
        let text = oracle.text();
        for row in rows(corpus) {
            let ends = starts_of(oracle, &text[row.range()]).map(|start| start + row.len());
            let followers: HashSet<_> =
                ends.map(|end| (text[end], (text[end] == 0).then_some(end))).collect();
            assert!(followers.len() >= 2, "{row:?}");
        }
    });
}

fn irreducible_sum<S: Symbol>(corpus: &Corpus, text: Text<'_, S>) -> u64 {
    let arrays = AugmentedSuffixArray::<S, u32>::new(corpus).unwrap();
    let left = |rank: usize| text.symbols()[(arrays.suffixes()[rank] as usize).saturating_sub(1)];
    let is_irreducible = |&rank: &usize| left(rank) != left(rank - 1) || left(rank) == S::BOUNDARY;
    (1..arrays.lcp().len()).filter(is_irreducible).map(|rank| u64::from(arrays.lcp()[rank])).sum()
}

#[test]
fn totals_are_bounded() {
    for_each_corpus(200, |corpus, _| {
        let stats = AllNf::new(corpus, AllMethod::Stack).stats().unwrap();
        assert!(stats.strings() <= stats.occurrences());
        assert!(stats.occurrences() <= corpus.len() as u64);
        assert!(stats.total_len() <= stats.weighted_len());
        let irreducible = with_text!(corpus, |text| irreducible_sum(corpus, text));
        assert!(stats.weighted_len() <= 2 * irreducible);
    });
}
