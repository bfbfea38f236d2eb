//! Both ALL-NF algorithms, on every back end and width, against the oracle.

use std::ops::ControlFlow;

use netfreq_algorithms::{AllMethod, AllNf, AugmentedSuffixArray, Backend};
use netfreq_core::{Corpus, Error, Monitor, Row, RowFilter, Symbol, Text, Unit, with_text};
use netfreq_testkit::{Oracle, for_each_corpus};

#[test]
fn results_equal_the_oracle() {
    for_each_corpus(260, |corpus, oracle| {
        for (&method, wide) in AllMethod::ALL.iter().flat_map(|m| [(m, false), (m, true)]) {
            let run = AllNf::new(corpus, method).wide_positions(wide);
            for &backend in Backend::ALL {
                assert_eq!(run.backend(backend).rows().unwrap(), oracle.rows(), "{run:?}");
            }
            assert_eq!(run.stats().unwrap(), oracle.rows().iter().collect());
            assert_eq!(run.occurrences().unwrap().iter().collect::<Vec<_>>(), oracle.occurrences());
        }
    });
}

#[test]
fn filters_select_rows_and_their_occurrences() {
    let filter = RowFilter::default().min_len(2).max_len(6).min_nf(2);
    for_each_corpus(100, |corpus, oracle| {
        let rows: Vec<Row> = oracle.rows().iter().copied().filter(|r| filter.accepts(r)).collect();
        let text = oracle.text();
        let mut occurrences = oracle.occurrences().to_vec();
        occurrences.retain(|range| rows.iter().any(|row| text[row.range()] == text[range.clone()]));
        for &method in AllMethod::ALL {
            let run = AllNf::new(corpus, method).filter(filter);
            assert_eq!(run.rows().unwrap(), rows);
            assert_eq!(run.stats().unwrap(), rows.iter().collect());
            assert_eq!(run.occurrences().unwrap().iter().collect::<Vec<_>>(), occurrences);
        }
    });
}

fn check_tasks<S: Symbol>(corpus: &Corpus, text: Text<'_, S>, oracle: &Oracle) {
    let arrays = AugmentedSuffixArray::<S, u32>::new(corpus).unwrap();
    let mut expected: Vec<_> = oracle.rows().iter().map(|row| (row.range(), row.nf())).collect();
    expected.sort_by_key(|(range, _)| range.start);
    for &method in AllMethod::ALL {
        let multiset = method.extract(&arrays);
        let reported = method.report(&arrays, |all: &mut Vec<_>, range, nf| all.push((range, nf)));
        for mut found in [multiset.iter().collect(), reported.concat()] {
            found.sort_by_key(|(range, _)| range.start);
            assert_eq!(found, expected);
        }
        assert_eq!(multiset.len(), expected.len());
        for query in oracle.queries() {
            let codes: Vec<S> = query.iter().map(|&code| S::from_usize(code)).collect();
            assert_eq!(multiset.get(&codes), oracle.net_frequency(&query));
        }
    }

    let mut streamed = Vec::new();
    AllMethod::Stack.for_each_row(&arrays, |row| streamed.push(row));
    let mut extensions_first = oracle.rows().to_vec();
    extensions_first.sort_by_key(|row| {
        let codes = text.symbols()[row.range()].iter().map(|code| code.to_usize());
        codes.chain([usize::MAX]).collect::<Vec<_>>()
    });
    assert_eq!(streamed, extensions_first);
}

#[test]
fn extract_and_report_equal_the_oracle() {
    for_each_corpus(130, |corpus, oracle| with_text!(corpus, |t| check_tasks(corpus, t, oracle)));
}

/// Enough rows for many batches, and intervals far wider than a node of the tree of minima.
fn cubes() -> Corpus {
    let numbers = (0..40_000u64).map(|i| format!("{}", i * i * i));
    Corpus::from_documents(Unit::Char, numbers.chain(["1", "10", "x1y"].map(String::from))).unwrap()
}

#[test]
fn batches_arrive_in_order_until_a_break() {
    let corpus = cubes();
    let expected = AllNf::new(&corpus, AllMethod::Stack).rows().unwrap();
    assert!(expected.is_sorted_by_key(|row| corpus.string(row.range())));
    for (limit, wanted) in [(usize::MAX, expected.len()), (1, netfreq_core::Batch::MAX_ROWS)] {
        let mut rows = Vec::new();
        let sink = |batch: Vec<Row>| {
            rows.extend(batch);
            if rows.len() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let run = AllNf::new(&corpus, AllMethod::Hash);
        run.for_each_batch(|batch| batch.rows().to_vec(), sink).unwrap();
        assert!(rows == expected[..wanted]);
    }
}

#[test]
fn a_monitor_cancels() {
    struct Impatient;
    impl Monitor for Impatient {
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    let corpus = Corpus::from_documents(Unit::Char, ["abab"]).unwrap();
    let run = AllNf::new(&corpus, AllMethod::Stack).monitor(&Impatient);
    assert_eq!(run.stats(), Err(Error::Cancelled));
}
