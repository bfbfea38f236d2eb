//! Lookups and scans.

use std::collections::HashMap;

use fastrand::Rng;
use netfreq_core::{Corpus, Error, Row, Unit};
use netfreq_index::{Dictionary, DictionaryBuilder, HashedRows, IndexWriter, scan};
use netfreq_testkit::{Oracle, corpus_of, fibonacci_word, for_each_corpus, random_corpus};

use crate::{assert_exact, bytes_of};

#[test]
fn answers_equal_the_oracle() {
    for_each_corpus(400, |corpus, oracle| {
        let dictionary = Dictionary::from_rows(corpus, oracle.rows()).unwrap();
        assert_eq!(dictionary.len(), oracle.rows().len());
        assert_exact(&dictionary, oracle);
    });
    for corpus in (0..8).map(|seed| random_corpus(seed, 900)) {
        let oracle = Oracle::new(&corpus);
        assert_exact(&Dictionary::from_rows(&corpus, oracle.rows()).unwrap(), &oracle);
    }
}

/// Random text, and made-up rows for its distinct strings: enough for many segments and parts.
fn many_rows() -> (Corpus, Vec<Row>) {
    let mut rng = Rng::with_seed(1);
    let text: String = (0..300_000).map(|_| rng.lowercase()).collect();
    let corpus = Corpus::from_documents(Unit::Char, [&text]).unwrap();
    let mut seen = std::collections::HashSet::new();
    let rows = (1..text.len() - 40).map(|start| Row::new(start, 1 + start % 40, 1 + start % 9, 2));
    let rows = rows.filter(|row| seen.insert(&text[row.start() - 1..][..row.len()])).collect();
    (corpus, rows)
}

#[test]
fn a_large_table_is_exact_and_small() {
    let (corpus, rows) = many_rows();
    let dictionary = Dictionary::from_rows(&corpus, &rows).unwrap();
    assert!(dictionary.size_in_bytes() <= 8 * rows.len());
    let symbols = corpus.text_as::<u8>().unwrap().symbols();
    let expected: HashMap<_, _> =
        rows.iter().map(|row| (&symbols[row.range()], row.nf())).collect();
    let queries = || rows.iter().flat_map(|r| [0, 1].map(|cut| &symbols[r.range()][cut..]));
    let mut batched = Vec::new();
    dictionary.get_batch(queries(), &mut batched);
    assert_eq!(batched.len(), 2 * rows.len());
    for (query, batched) in queries().zip(batched) {
        let nf = expected.get(query).copied().unwrap_or(0);
        assert_eq!((dictionary.get(query), batched), (nf, nf));
    }
}

#[test]
fn threads_and_batch_sizes_change_no_byte() {
    let (corpus, rows) = many_rows();
    let files = [(1, 1 << 20), (3, 777)].map(|(threads, batch)| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let mut builder = DictionaryBuilder::new(&corpus).unwrap();
            rows.chunks(batch)
                .for_each(|rows| builder.push(HashedRows::new(&corpus, rows)).unwrap());
            assert_eq!(builder.stats(), rows.iter().collect());
            bytes_of(&IndexWriter::new(&corpus).dictionary(&builder.finish().unwrap()))
        })
    });
    assert!(files[0] == files[1]);
}

#[test]
fn the_builder_refuses_an_impossible_row() {
    let corpus = Corpus::from_documents(Unit::Char, ["aba"]).unwrap();
    let impossible = Dictionary::from_rows(&corpus, &[Row::new(1, 1, usize::MAX, 2)]);
    assert!(matches!(impossible, Err(Error::InvalidArgument(_))));
}

/// Searching again after each match would take 10^12 steps here.
#[test]
fn a_scan_follows_runs_across_chunks() {
    for (period, copies) in [("a", 2_000_000), ("abc", 700_000)] {
        let corpus = Corpus::from_documents(Unit::Char, [period.repeat(copies)]).unwrap();
        let symbols = &corpus.text_as::<u8>().unwrap().symbols()[1..];
        for (taken, nf) in [(1, 0), (1000, 0), (copies / 2, 0), (copies - 1, 2), (copies, 0)] {
            let counts = scan(&corpus, &symbols[..taken * period.len()]);
            assert_eq!((counts.net_frequency(), counts.frequency()), (nf, copies - taken + 1));
        }
    }
}

#[test]
fn a_scan_finds_every_overlap() {
    let corpus = Corpus::from_documents(Unit::Char, [fibonacci_word(15)]).unwrap();
    let symbols = corpus.text_as::<u8>().unwrap().symbols();
    for query in (1..20).flat_map(|start| (1..90).map(move |len| &symbols[start..start + len])) {
        let expected = symbols.windows(query.len()).filter(|&window| window == query).count();
        assert_eq!(scan(&corpus, query).frequency(), expected);
    }
}

#[test]
fn a_scan_ignores_matches_between_symbols() {
    // The bytes of the code 257 also straddle the codes 256 and 1.
    let corpus = corpus_of(&[(1..=300).chain([256, 1, 257, 257, 257]).map(Some).collect()]);
    assert_eq!(scan::<u16>(&corpus, &[257]).frequency(), 4);
    assert_eq!(scan::<u16>(&corpus, &[257, 257]).frequency(), 2);
}
