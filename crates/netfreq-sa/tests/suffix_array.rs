//! Every back end and width against a comparison sort.

use fastrand::Rng;
use netfreq_core::{Position, Symbol, with_text};
use netfreq_sa::{Backend, SuffixArray};
use netfreq_testkit::{fibonacci_word, random_corpus};

fn check_width<S: Symbol, P: Position>(text: &[S], sorted: &[usize]) {
    for &backend in Backend::ALL {
        let suffixes = SuffixArray::<P>::with_backend(text, backend).unwrap();
        let found: Vec<usize> = suffixes.positions().iter().map(|p| p.to_usize()).collect();
        assert!(found == sorted, "{backend:?} on {:?}", &text[..text.len().min(200)]);
        let mut rng = Rng::with_seed(text.len() as u64);
        for _ in 0..20 {
            let start = rng.usize(..=text.len());
            let mut pattern = text[start..text.len().min(start + rng.usize(..8))].to_vec();
            pattern.extend(rng.bool().then(|| S::from_usize(rng.usize(..4))));
            let before = sorted.partition_point(|&start| text[start..] < pattern[..]);
            let count = sorted.iter().filter(|&&start| text[start..].starts_with(&pattern)).count();
            assert_eq!(suffixes.interval(text, &pattern), before..before + count);
        }
    }
}

fn check<S: Symbol>(text: &[S]) {
    let mut sorted: Vec<usize> = (0..text.len()).collect();
    sorted.sort_by_key(|&start| &text[start..]);
    check_width::<S, u32>(text, &sorted);
    check_width::<S, u64>(text, &sorted);
}

#[test]
fn corpora() {
    for seed in 0..260 {
        with_text!(random_corpus(seed, 400), |text| check(text.symbols()));
    }
    check(fibonacci_word(18).as_bytes());
}

#[test]
fn any_slice() {
    let mut rng = Rng::with_seed(1);
    for len in (0..120).flat_map(|len| [len / 8, len]) {
        let values = [u32::MAX, 0, 1, 0xFFFF, 0x1_0000, 0x1_0001, 1 << 31];
        let sigma = rng.usize(1..=values.len());
        let wide: Vec<u32> = (0..len).map(|_| values[rng.usize(..sigma)]).collect();
        check(&wide);
        check(&wide.iter().map(|&value| value % 3).collect::<Vec<_>>());
        check(&wide.iter().map(|&value| value as u16).collect::<Vec<_>>());
        check(&wide.iter().map(|&value| value as u8).collect::<Vec<_>>());
    }
}

#[test]
fn text_long_enough_for_threads() {
    let mut rng = Rng::with_seed(2);
    check(&(0..200_000).map(|_| rng.u8(..4)).collect::<Vec<_>>());
}
