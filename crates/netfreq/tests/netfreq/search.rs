use std::cmp::Reverse;
use std::sync::Arc;

use netfreq::io::{Column, Format, RowFormatter};
use netfreq::{Algorithm, EngineError, Error, Monitor, Row, RowFilter, Shard, Stats};
use netfreq_testkit::{fibonacci_word, for_each_corpus};

use super::*;

#[test]
fn every_algorithm_agrees_with_the_oracle() {
    for_each_corpus(40, |corpus, oracle| {
        let netfreq = builder().build(corpus.clone()).unwrap();
        for &algorithm in Algorithm::ALL {
            let search = netfreq.search().algorithm(algorithm);
            assert_eq!(search.all().unwrap(), oracle.rows());
            assert_eq!(search.stats().unwrap(), Stats::from_iter(oracle.rows()));
            assert_eq!(Vec::from_iter(search.occurrences().unwrap().iter()), oracle.occurrences());
        }
    });
}

#[test]
fn ranking_filters_shards_and_lengths_agree_with_the_oracle() {
    for_each_corpus(40, |corpus, oracle| {
        let netfreq = builder().build(corpus.clone()).unwrap();
        let filter = RowFilter::default().min_len(2).max_len(6);
        let kept: Vec<Row> = oracle.rows().iter().copied().filter(|r| filter.accepts(r)).collect();
        let search = netfreq.search().filter(filter);

        let mut ranked = kept.clone();
        ranked.sort_by_key(|row| Reverse((row.nf(), row.len())));
        for n in [0, 1, 3, usize::MAX] {
            assert_eq!(search.top(n).unwrap(), ranked[..n.min(ranked.len())]);
        }
        let shards = (0..3).flat_map(|i| search.shard(Shard::new(i, 3).unwrap()).all().unwrap());
        assert_eq!(Vec::from_iter(shards), kept);

        let by_length = search.stats_by_length().unwrap();
        for len in 0..8 {
            let expected = Stats::from_iter(kept.iter().filter(|row| row.len() == len));
            assert_eq!(by_length.get(&len), Some(&expected).filter(|stats| stats.strings() > 0));
        }
    });
}

#[test]
fn many_occurrences_are_written_in_text_order() {
    let lines = 100_000;
    let netfreq = builder().read_documents(std::iter::repeat_n("ab", lines)).unwrap();
    let formatter = RowFormatter::new(netfreq.corpus(), Format::Bed, &Column::OCCURRENCE[1..]);
    let mut writer = formatter.writer(Vec::new());
    netfreq.search().write_occurrences(&formatter, &mut writer).unwrap();
    assert!(writer.finish().unwrap() == b"0\t2\tab\n".repeat(lines));
}

#[test]
fn bytes_and_tokens_choose_their_unit() {
    let bytes = builder().read_bytes([b"\xFF\0a\xFF\0"]).unwrap();
    assert_eq!(bytes.net_frequency(b"\xFF\0").unwrap(), 2);
    let tokens = builder().read_tokens([vec![7u16, 8, 9], vec![7, 8]]).unwrap();
    assert_eq!(tokens.string(&tokens.all().unwrap()[0]), "7 8");
}

#[test]
fn a_small_memory_limit_is_refused_by_every_algorithm() {
    let netfreq = builder().memory_limit(20 << 20).read_documents([fibonacci_word(29)]).unwrap();
    for &algorithm in Algorithm::ALL {
        let refused = netfreq.search().algorithm(algorithm).all();
        assert!(matches!(refused, Err(Error::Engine(EngineError::MemoryLimit { .. }))));
    }
}

#[test]
fn a_monitor_can_cancel() {
    struct Cancelled;
    impl Monitor for Cancelled {
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    let read = builder().monitor(Arc::new(Cancelled)).read_documents(["abab"]);
    assert!(matches!(read, Err(Error::Engine(EngineError::Cancelled))));
    let netfreq = NetFreq::new("abab").unwrap();
    for &algorithm in Algorithm::ALL {
        let stats = netfreq.search().algorithm(algorithm).monitor(&Cancelled).stats();
        assert!(matches!(stats, Err(Error::Engine(EngineError::Cancelled))));
    }
}
