//! Each array against its definition.

use netfreq_augment::{
    AugmentedSuffixArray, CompressedSuffixArray, WaveletTree, bwt, inverse_suffix_array, lcp_array,
    lf_mapping,
};
use netfreq_core::{Corpus, Error, Position, Symbol, Text, Unit, with_text};
use netfreq_sa::sort_suffixes;
use netfreq_testkit::{fibonacci_word, random_corpus};

fn check_arrays<S: Symbol, P: Position>(text: &[S]) {
    let suffixes = sort_suffixes::<S, P>(text).unwrap();
    let isa = inverse_suffix_array(&suffixes).unwrap();
    let lcp = lcp_array(text, &suffixes).unwrap();
    let (bwt, lf) = (bwt(text, &suffixes).unwrap(), lf_mapping(text, &suffixes).unwrap());
    let tree = WaveletTree::new(&bwt).unwrap();
    let mut seen = vec![0; 70_000];
    let mut previous: &[S] = &[];
    for (rank, start) in suffixes.iter().map(|start| start.to_usize()).enumerate() {
        let pairs = previous.iter().zip(&text[start..]);
        let common = pairs.take_while(|&(a, b)| a == b && *a != S::BOUNDARY).count();
        let before = (start + text.len() - 1) % text.len();
        assert_eq!((isa[start].to_usize(), lcp[rank].to_usize()), (rank, common));
        assert_eq!((bwt[rank], lf[rank]), (text[before], isa[before]));
        previous = &text[start..];

        let symbol = bwt[rank].to_usize();
        assert_eq!(tree.symbol_and_rank(rank), (symbol, seen[symbol]));
        assert_eq!(tree.rank(rank % 7, rank), seen[rank % 7]);
        seen[symbol] += 1;
    }
}

#[test]
fn arrays_of_corpora_and_of_plain_slices() {
    for seed in 0..200 {
        with_text!(random_corpus(seed, 300), |text| {
            let symbols = text.symbols();
            check_arrays::<_, u32>(symbols);
            check_arrays::<_, u64>(&symbols[1..(symbols.len() - 1).max(1)]);
        });
    }
    check_arrays::<u8, u32>(&[]);
}

fn check_compressed<S: Symbol>(corpus: &Corpus, text: Text<'_, S>) {
    let plain = AugmentedSuffixArray::<S, u32>::new(corpus).unwrap();
    let compressed = CompressedSuffixArray::new(corpus).unwrap();
    let symbols = text.symbols();
    for (rank, &start) in plain.suffixes().iter().enumerate() {
        let start = start as usize;
        let follows_symbol = start > 0 && symbols[start - 1] != S::BOUNDARY;
        assert_eq!(compressed.lf(rank), follows_symbol.then(|| plain.lf()[rank] as usize));
        assert_eq!(compressed.repeat_len(rank), plain.repeat_len(rank));
        let pattern = &symbols[start..symbols.len().min(start + rank % 6)];
        assert_eq!(compressed.interval(pattern), plain.interval(pattern));
    }
}

#[test]
fn compressed_equals_plain() {
    let long_repeats = Corpus::from_documents(Unit::Char, [fibonacci_word(17)]).unwrap();
    for corpus in (0..130).map(|seed| random_corpus(seed, 300)).chain([long_repeats]) {
        with_text!(corpus, |text| check_compressed(&corpus, text));
    }
}

#[test]
fn wrong_arguments_are_errors() {
    assert!(matches!(lcp_array(b"ab", &[0u32]), Err(Error::InvalidArgument(_))));
    let corpus = Corpus::from_documents(Unit::Char, ["ab"]).unwrap();
    let too_wide = AugmentedSuffixArray::<u16, u32>::new(&corpus);
    assert!(matches!(too_wide, Err(Error::InvalidArgument(_))));
}
