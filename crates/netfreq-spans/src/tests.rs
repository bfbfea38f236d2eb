//! The search against a plain set of windows, with tiny sizes and hashes.

use std::ops::Range;

use netfreq_core::{Corpus, Error, Locus, Monitor, Unit};
use netfreq_testkit::{
    Genome, corpus_of, fibonacci_word, for_each_corpus, merge_ranges, plain_spans, random_corpus,
    thue_morse_word,
};

use crate::{Keep, SpanSearch};

fn seeds() -> u64 {
    std::env::var("NETFREQ_SEEDS").map_or(600, |seeds| seeds.parse().unwrap())
}

#[track_caller]
fn check(corpus: &Corpus, reference: Option<&Corpus>, window: usize, seed: Option<u64>) {
    for keep in [None, Some(Keep::First), Some(Keep::None)] {
        let mut search = SpanSearch::new(corpus, window);
        search = keep.into_iter().fold(search, SpanSearch::keep);
        search = reference.into_iter().fold(search, SpanSearch::against);
        search = seed.into_iter().fold(search, SpanSearch::shrunk);
        let is_own_source = |source: usize, start: usize| match keep {
            None if reference.is_some() => false,
            Some(Keep::None) => true,
            _ => source < start,
        };
        let expected = plain_spans(corpus, reference, window, is_own_source);
        let spans = search.spans().unwrap();
        let source = |at: Locus<'_>| (!std::ptr::eq(at.corpus(), corpus), at.position());
        let found = Vec::from_iter(
            spans.iter().zip(search.sources(&spans).unwrap().into_iter().map(source)),
        );
        assert_eq!(found, expected, "seed {seed:?}, window {window}, keep {keep:?}");
    }
}

fn window_of(seed: u64) -> usize {
    let mut rng = fastrand::Rng::with_seed(seed);
    let longest = [4, 12, 40, 150][rng.usize(..4)];
    rng.usize(1..=longest)
}

#[test]
fn the_spans_of_one_corpus() {
    for seed in 0..seeds() {
        let corpus = random_corpus(seed, if seed % 4 == 0 { 1500 } else { 300 });
        check(&corpus, None, window_of(seed), (seed % 5 > 0).then_some(seed));
    }
}

#[test]
fn the_spans_against_a_reference() {
    for seed in 0..seeds() {
        // Two parts of one text share much, but not their alphabets or the width of their codes.
        let whole = random_corpus(seed, 800);
        let mut rng = fastrand::Rng::with_seed(seed);
        let [corpus, reference] = [(); 2].map(|()| {
            let ends = [(); 2].map(|()| rng.usize(..=whole.text_len().min(1200)));
            let codes = whole.codes(ends[0].min(ends[1])..ends[0].max(ends[1]));
            corpus_of(&[codes.map(|code| whole.alphabet().value(code)).collect()])
        });
        let reference = if seed % 8 == 7 && rng.bool() { &whole } else { &reference };
        check(&corpus, Some(reference), window_of(seed), (seed % 5 > 0).then_some(seed));
    }
}

#[test]
fn boilerplate_with_many_variants_and_famous_words() {
    for seed in 0..seeds() / 20 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let boilerplate = Vec::from_iter((0..rng.usize(1..200)).map(|_| Some(rng.u32(..20))));
        let variant = |_| {
            let mut variant = boilerplate.clone();
            (0..rng.usize(..6))
                .for_each(|_| variant[rng.usize(..boilerplate.len())] = Some(rng.u32(..2)));
            variant
        };
        let variants = Vec::from_iter((0..60).map(variant));
        let (corpus, reference) = (corpus_of(&variants[20..]), corpus_of(&variants[..20]));
        check(&corpus, (seed % 2 == 0).then_some(&reference), window_of(seed), Some(seed));
        let words = [fibonacci_word(14), thue_morse_word(9), "ab".repeat(200)];
        let corpus = Corpus::from_documents(Unit::Char, &words).unwrap();
        let reference = Corpus::from_documents(Unit::Char, words.iter().map(|word| &word[..170]));
        check(&corpus, (seed % 2 == 0).then_some(&reference.unwrap()), window_of(seed), Some(seed));
    }
}

#[test]
fn with_no_copy_kept_they_are_the_merged_net_occurrences() {
    for_each_corpus(200, |corpus, oracle| {
        for window in [1, 3, 8] {
            let long = oracle.occurrences().iter().filter(|range| range.len() >= window).cloned();
            let spans = SpanSearch::new(corpus, window).keep(Keep::None).spans().unwrap();
            assert_eq!(spans.iter().collect::<Vec<Range<usize>>>(), merge_ranges(long));
        }
    });
}

#[test]
fn long_windows_and_tight_memory() {
    let mut rng = fastrand::Rng::with_seed(1);
    let noise = String::from_iter((0..400_000).map(|_| rng.alphanumeric()));
    let corpus = Corpus::from_documents(Unit::Char, [&noise, &noise[1000..31_000]]).unwrap();
    for window in [8, 100, 9000, 30_000] {
        let search = SpanSearch::new(&corpus, window).memory_limit(5 << 20);
        assert!(search.spans().unwrap().iter().eq([corpus.documents().range(1)]), "{window}");
    }
    for window in [30_001, usize::MAX] {
        assert_eq!(SpanSearch::new(&corpus, window).spans().unwrap().iter().count(), 0);
    }
    let refused = SpanSearch::new(&corpus, 100).memory_limit(1 << 20).spans().unwrap_err();
    assert!(matches!(refused, Error::MemoryLimit { needed, .. } if needed < 5 << 20));
}

#[test]
fn wrong_arguments_and_cancelling_are_errors() {
    struct Cancelling;
    impl Monitor for Cancelling {
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    let [chars, words] =
        [Unit::Char, Unit::Word].map(|u| Corpus::from_documents(u, ["a a"]).unwrap());
    for search in [SpanSearch::new(&chars, 0), SpanSearch::new(&chars, 1).against(&words)] {
        assert!(matches!(search.spans(), Err(Error::InvalidArgument(_))));
    }
    assert_eq!(
        SpanSearch::new(&chars, 1).monitor(&Cancelling).spans().err(),
        Some(Error::Cancelled)
    );
}

/// The given strand's windows, each with its text position.
fn windows_of(corpus: &Corpus, window: usize) -> Vec<(usize, String)> {
    let starts = corpus
        .unbroken(0..corpus.text_len())
        .flat_map(|all| all.start..(all.end + 1).saturating_sub(window));
    starts.map(|start| (start, corpus.string(start..start + window))).collect()
}

#[test]
fn with_both_strands_a_reverse_complement_counts_as_the_window() {
    for seed in 0..seeds() {
        let (mut genome, window) = (Genome::random(seed, 500), window_of(seed).min(60));
        let mut other = genome.clone();
        other.sequences = genome.sequences.split_off(genome.sequences.len().div_ceil(2));
        let (given, reference) = (genome.corpus(), other.corpus());
        let corpus = given.with_both_strands().unwrap();
        if corpus.alphabet().code_of_value('T'.into()).is_some()
            && genome.reverse_complement("A") == "U"
        {
            continue;
        }
        let [own, others] = [&given, &reference].map(|corpus| windows_of(corpus, window));
        let reference =
            if seed % 2 == 0 { reference } else { reference.with_both_strands().unwrap() };
        for (keep, reference) in
            [(Keep::First, None), (Keep::None, None), (Keep::First, Some(&reference))]
        {
            let source = |(start, bases): &(usize, String)| {
                let reversed = genome.reverse_complement(bases);
                let all = others.iter().filter(|_| reference.is_some()).map(|found| (true, found));
                let mut all =
                    all.chain(own.iter().filter(|(at, _)| at != start).map(|found| (false, found)));
                let first = all.find(|(_, (_, found))| found == bases || *found == reversed);
                let first = first
                    .map(|(is_in_reference, (at, found))| (is_in_reference, *at, found != bases));
                let first = first.or((*bases == reversed).then_some((false, *start, true)))?;
                (first.0 || keep == Keep::None || first.1 < *start).then_some((*start, first))
            };
            let sources: std::collections::BTreeMap<_, _> = own.iter().filter_map(source).collect();
            let expected = merge_ranges(sources.keys().map(|&start| start..start + window));

            let mut search = SpanSearch::new(&corpus, window).keep(keep);
            search = reference.into_iter().fold(search, SpanSearch::against);
            search = (seed % 5 > 0).then_some(seed).into_iter().fold(search, SpanSearch::shrunk);
            let spans = search.spans().unwrap();
            assert_eq!(Vec::from_iter(spans.iter()), expected, "seed {seed}, {keep:?}");
            for (span, at) in spans.iter().zip(search.sources(&spans).unwrap()) {
                let is_in_reference = !std::ptr::eq(at.corpus(), &corpus);
                assert_eq!(
                    (is_in_reference, at.position(), at.is_reverse()),
                    sources[&span.start],
                    "seed {seed}"
                );
            }
        }
    }
}
