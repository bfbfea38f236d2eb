use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use netfreq::{Corpus, Error, Monitor, Phase, QueryAlgorithm, ReadOptions, Unit};
use netfreq_testkit::{Oracle, fibonacci_word, for_each_corpus};
use rayon::prelude::*;

use super::*;

/// The oracle's queries that can be spelled, as text, with their codes.
fn spelled(corpus: &Corpus, oracle: &Oracle) -> Vec<(Vec<u8>, Vec<usize>)> {
    let alphabet = corpus.alphabet();
    let spell = |&code: &usize| match corpus.unit() {
        Unit::Word => alphabet.word(code).map(|word| format!("{word} ").into_bytes()),
        Unit::Byte => alphabet.value(code).map(|byte| vec![byte as u8]),
        Unit::Char => alphabet.value(code).and_then(char::from_u32).map(|c| c.to_string().into()),
        _ => alphabet.value(code).map(|id| format!("{id} ").into_bytes()),
    };
    let spell_all = |codes: Vec<usize>| {
        Some((codes.iter().map(spell).collect::<Option<Vec<_>>>()?.concat(), codes))
    };
    oracle.queries().into_iter().filter_map(spell_all).collect()
}

#[test]
fn every_algorithm_agrees_with_the_oracle() {
    for_each_corpus(20, |corpus, oracle| {
        let (queries, codes): (Vec<_>, Vec<_>) = spelled(corpus, oracle).into_iter().unzip();
        let expected: Vec<usize> = codes.iter().map(|codes| oracle.net_frequency(codes)).collect();
        for &algorithm in QueryAlgorithm::ALL {
            let netfreq = builder().query_algorithm(algorithm).build(corpus.clone()).unwrap();
            let singly = queries.iter().map(|query| netfreq.net_frequency(query).unwrap());
            assert_eq!(Vec::from_iter(singly), expected, "{algorithm}");
            assert_eq!(netfreq.par_net_frequencies(&queries).unwrap(), expected, "{algorithm}");
        }
    });
}

#[test]
fn explanations_agree_with_the_oracle() {
    for_each_corpus(20, |corpus, oracle| {
        let netfreq = builder().build(corpus.clone()).unwrap();
        for (query, codes) in spelled(corpus, oracle).into_iter().take(60) {
            let explanation = netfreq.explain(&query, 4).unwrap();
            let (freq, nf) = (oracle.frequency(&codes), oracle.net_frequency(&codes));
            assert_eq!((explanation.freq(), explanation.nf()), (freq, nf));
            let shown = explanation.occurrences();
            assert_eq!(shown.len(), freq.min(4));
            assert_eq!(shown.iter().any(|occurrence| occurrence.is_net()), nf > 0);
            for occurrence in shown {
                let range = occurrence.range();
                assert_eq!(occurrence.is_net(), oracle.occurrences().contains(&range));
                let left = oracle.frequency(&oracle.text()[range.start - 1..range.end]);
                assert_eq!(occurrence.left_freq().unwrap_or(0), left);
            }
        }
    });
}

#[derive(Default)]
struct Builds(AtomicUsize);

impl Monitor for Builds {
    fn begin(&self, phase: Phase, _: Option<u64>) {
        self.0.fetch_add(usize::from(phase == Phase::Indexing), Relaxed);
    }
}

#[test]
fn auto_builds_once_and_only_when_it_pays_also_from_many_threads() {
    let builds = Arc::new(Builds::default());
    let netfreq = builder().monitor(builds.clone()).read_documents(["rstkstcastarstast"]).unwrap();
    (0..5).for_each(|_| assert_eq!(netfreq.net_frequency("st").unwrap(), 1));
    assert_eq!(builds.0.load(Relaxed), 0);
    let ask = |_| netfreq.net_frequency("sta").unwrap();
    assert_eq!(netfreq.install(|| (0..20_000).into_par_iter().map(ask).sum::<usize>()), 40_000);
    assert_eq!(builds.0.load(Relaxed), 1);
}

#[test]
fn auto_scans_when_the_dictionary_does_not_fit() {
    let read = |algorithm| {
        let builder = builder().memory_limit(20 << 20).query_algorithm(algorithm);
        builder.read_documents([fibonacci_word(28).as_str(), "xy", "xy"]).unwrap()
    };
    let auto = read(QueryAlgorithm::Auto);
    auto.expect_queries(usize::MAX).unwrap();
    assert_eq!(auto.net_frequency("xy").unwrap(), 2);
    for forced in [QueryAlgorithm::Dictionary, QueryAlgorithm::Crl] {
        assert!(matches!(read(forced).net_frequency("xy"), Err(Error::Engine(_))));
    }
}

#[test]
fn queries_are_cleaned_and_checked_by_scan_and_dictionary_alike() {
    for algorithm in [QueryAlgorithm::Scan, QueryAlgorithm::Dictionary] {
        let builder = || builder().query_algorithm(algorithm);
        let options = ReadOptions::new().lowercase(true).break_at_punctuation(true);
        let text = builder().options(options).read_documents(["Été, ÉTÉ,"]).unwrap();
        assert_eq!(text.par_net_frequencies(&["éTé", "été,", ""]).unwrap(), [2, 0, 0]);
        assert!(matches!(text.net_frequency([1u32]), Err(Error::Query(_))));

        let mut answers = Vec::new();
        let queries = ["été".as_bytes(), b"\xFF", b"x"];
        assert!(matches!(text.net_frequencies(&queries, &mut answers), Err(Error::Query(_))));
        assert_eq!(answers, [2]);

        let fasta = &b">a\nacgNACG"[..];
        let dna = builder().read_with(|r| r.read_stream("-", fasta).map_err(Error::from)).unwrap();
        assert_eq!(dna.par_net_frequencies(&["aCg", "ACG", "acgn"]).unwrap(), [2, 2, 0]);

        let tokens = builder().read_tokens([[1u32, 2, 1, 2]]).unwrap();
        assert_eq!(tokens.net_frequency([1u16, 2]).unwrap(), 2);
        assert_eq!(tokens.par_net_frequencies(&[" 1  2", "1 70000"]).unwrap(), [2, 0]);
        assert!(matches!(tokens.net_frequency("9 x"), Err(Error::Query(_))));
    }
}
