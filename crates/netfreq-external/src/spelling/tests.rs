use fastrand::Rng;
use netfreq_core::{Corpus, CorpusBuilder, DocumentName, Unit};

use super::*;

/// Runs `check` on seeded texts of every unit. Their symbols have all spelled widths, and some
/// words are prefixes of others.
fn for_each_text(check: impl Fn(&Corpus, Range<usize>)) {
    for (seed, &unit) in (0..20).zip(Unit::ALL.iter().cycle()) {
        let symbols: &[&str] = match unit {
            Unit::Char | Unit::Byte => &["\0", "a", "b", "é", "è", "語", "\u{10FFFF}"],
            Unit::Word => &["a ", "a\0 ", "ab ", "a! ", "b ", "é ", "\u{10FFFF} "],
            Unit::U16 => &["0 ", "1 ", "255 ", "256 ", "513 ", "65535 "],
            _ => &["0 ", "255 ", "256 ", "65536 ", "16777216 ", "4000000000 "],
        };
        let mut rng = Rng::with_seed(seed);
        let text = String::from_iter((0..30).map(|_| *rng.choice(symbols).unwrap()));
        let corpus = Corpus::from_documents(unit, [text]).unwrap();
        check(&corpus, corpus.documents().range(0));
    }
}

fn spelled(corpus: &Corpus, range: Range<usize>) -> Vec<u8> {
    let mut bytes = Vec::new();
    Speller::new(corpus).push(range, &mut bytes);
    bytes
}

#[test]
fn spelled_strings_sort_as_their_symbols_do() {
    for_each_text(|corpus, all| {
        let suffixes = all
            .clone()
            .map(|start| (corpus.codes(start..all.end).collect(), spelled(corpus, start..all.end)));
        let mut suffixes: Vec<(Vec<usize>, Vec<u8>)> = suffixes.collect();
        suffixes.sort();
        assert!(suffixes.is_sorted_by(|a, b| a.1 < b.1), "{:?}", corpus.unit());
    });
}

#[test]
fn spelling_round_trips() {
    for_each_text(|corpus, all| {
        let mut builder = CorpusBuilder::new(corpus.unit()).unwrap();
        builder.begin_document(DocumentName::new("")).unwrap();
        push_spelled(&spelled(corpus, all.clone()), &mut builder).unwrap();
        let copy = builder.finish().unwrap();
        assert_eq!(copy.string(copy.documents().range(0)), corpus.string(all.clone()));

        let mut in_advance = Vec::new();
        Speller::new(corpus).expecting(usize::MAX).push(all.clone(), &mut in_advance);
        assert_eq!(in_advance, spelled(corpus, all));
    });
}

#[test]
fn symbol_boundaries_are_found_in_spelled_text() {
    for_each_text(|corpus, all| {
        let (unit, bytes) = (corpus.unit(), spelled(corpus, all.clone()));
        for count in 0..all.len() {
            let [prefix, longer] =
                [count, count + 1].map(|len| spelled(corpus, all.start..all.start + len));
            assert_eq!(count_symbols(unit, &prefix), count);
            assert_eq!(first_symbols(unit, &bytes, count), prefix);
            for len in prefix.len()..longer.len() {
                assert_eq!(whole_symbols(unit, &bytes, len), prefix.len());
            }
        }
    });
}

#[test]
fn each_unit_is_spelled_as_documented() {
    assert_eq!(spell(Unit::Byte, "é").unwrap(), "é".as_bytes());
    assert_eq!(spell(Unit::Char, "aé").unwrap(), "aé".as_bytes());
    assert_eq!(spell(Unit::Word, "ab  c").unwrap(), b"bc\0d\0");
    assert_eq!(spell(Unit::U16, "258").unwrap(), [1, 2]);
    assert_eq!(spell(Unit::U32, "258").unwrap(), [0, 0, 1, 2]);
    assert_eq!(spell(Unit::U16, "word"), None);
}

#[test]
fn a_common_prefix_may_end_anywhere() {
    for len in 0..20 {
        let mut other = [7; 20];
        other[len] = 8;
        assert_eq!(common_prefix(&[7; 20], &other), len);
        assert_eq!(common_prefix(&[7; 20], &other[..len]), len);
    }
}
