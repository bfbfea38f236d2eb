//! Every SINGLE-NF structure, back end and width against the oracle.

use std::sync::Arc;

use netfreq_algorithms::{AugmentedSuffixArray, Backend, Crl, Hybrid, SingleMethod, SingleNf};
use netfreq_core::{Corpus, Error, Symbol, Text, Unit, with_text};
use netfreq_testkit::{Oracle, for_each_corpus, random_corpus};

fn check<S: Symbol>(corpus: &Corpus, text: Text<'_, S>, oracle: &Oracle) {
    let mut structures: Vec<Box<dyn SingleNf<S>>> = Vec::new();
    for &method in SingleMethod::ALL {
        for &backend in Backend::ALL {
            structures.push(method.build_with::<S, u32>(corpus, backend).unwrap());
            structures.push(method.build_with::<S, u64>(corpus, backend).unwrap());
        }
    }
    let arrays = Arc::new(AugmentedSuffixArray::<S, u32>::new(corpus).unwrap());
    structures.push(Box::new(Hybrid::with_threshold(Crl::new(arrays).unwrap(), 4)));

    let unknown = (text.sigma() < S::MAX_CODE).then(|| vec![S::MAX_CODE]);
    for query in oracle.queries().into_iter().chain(unknown) {
        let codes: Vec<S> = query.iter().map(|&code| S::from_usize(code)).collect();
        let expected = (oracle.net_frequency(&query), oracle.frequency(&query));
        for structure in &structures {
            let found = (structure.net_frequency(&codes), structure.frequency(&codes));
            assert_eq!(found, expected, "{query:?} by {structure:?}");
        }
    }
}

#[test]
fn structures_equal_the_oracle() {
    for_each_corpus(200, |corpus, oracle| with_text!(corpus, |text| check(corpus, text, oracle)));
}

#[test]
fn structures_equal_the_oracle_on_frequent_strings() {
    for corpus in (0..12).map(|seed| random_corpus(seed, 900)) {
        with_text!(corpus, |text| check(&corpus, text, &Oracle::new(&corpus)));
    }
}

#[test]
fn the_compressed_structure_is_the_smallest() {
    let numbers: String = (0..20_000u64).map(|i| format!("{} ", i * i)).collect();
    let corpus = Corpus::from_documents(Unit::Char, [numbers]).unwrap();
    let size = |method: SingleMethod| method.build::<u8>(&corpus).unwrap().size_in_bytes();
    assert!(size(SingleMethod::Csa) < 2 * corpus.len());
    let order = [SingleMethod::Csa, SingleMethod::Hsa, SingleMethod::Asa, SingleMethod::Crl];
    assert!(order.map(size).is_sorted_by(|a, b| a < b));
}

#[test]
fn a_wrong_symbol_type_is_an_error() {
    let corpus = Corpus::from_documents(Unit::Char, ["abab"]).unwrap();
    for method in SingleMethod::ALL {
        assert!(matches!(method.build::<u16>(&corpus), Err(Error::InvalidArgument(_))));
    }
}
