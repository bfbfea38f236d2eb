//! The engine against the oracle, with triggers that make small inputs take every path.

use fastrand::Rng;
use netfreq_core::{Budget, Corpus, Error, Row, RowFilter, Symbol, Unit, Unmonitored, with_text};
use netfreq_testkit::{
    Genome, Oracle, StrandRow, fibonacci_word, for_each_corpus, thue_morse_word,
};

use crate::{Parser, Rows, Triggers, search_corpus};

/// `NETFREQ_SEEDS` makes a longer run of these tests.
fn seeds(usual: u64) -> u64 {
    std::env::var("NETFREQ_SEEDS").map_or(usual, |seeds| seeds.parse().unwrap())
}

fn unlimited() -> Budget {
    Budget::new(usize::MAX, 0)
}

fn search(corpus: &Corpus, seed: u64, filter: RowFilter) -> Rows {
    fn parser_of<S: Symbol>(mut rest: &[S], seed: u64) -> Parser<S> {
        let (mut parser, mut rng) = (Parser::shrunk(seed, &unlimited()), Rng::with_seed(seed));
        let longest = if rest.len() > 1000 { rest.len() } else { rng.usize(1..=rest.len()) };
        while !rest.is_empty() {
            parser.push(rest.split_off(..rng.usize(..=longest).min(rest.len())).unwrap()).unwrap();
        }
        parser
    }
    with_text!(corpus, |text| {
        let parse = parser_of(text.symbols(), seed).finish().unwrap();
        let found = parse.search(filter, corpus.strands().is_some(), &Unmonitored).unwrap();
        for range in found.rows().iter().map(Row::range) {
            assert!(parse.symbols(range.clone()).flatten().eq(&text.symbols()[range]));
        }
        found
    })
}

fn check(corpus: &Corpus, oracle: &Oracle, seed: u64) {
    let found = search(corpus, seed, RowFilter::default());
    assert_eq!(found.rows(), oracle.rows(), "seed {seed}: {:?}", Triggers::shrunk(seed));
    let occurrences = Vec::from_iter(found.occurrences().map(|(range, _)| range));
    assert_eq!(occurrences, oracle.occurrences(), "seed {seed}");
}

#[test]
fn rows_and_occurrences_are_the_oracles() {
    let mut rng = Rng::with_seed(1);
    for_each_corpus(seeds(400), |corpus, oracle| {
        let runs = if corpus.len() > 1000 { 1 } else { 5 };
        (0..runs).for_each(|_| check(corpus, oracle, rng.u64(..)));
    });
}

#[test]
fn filters_select_rows_and_their_occurrences() {
    let mut rng = Rng::with_seed(2);
    for_each_corpus(seeds(100), |corpus, oracle| {
        let filter = RowFilter::default()
            .min_len(rng.usize(..4))
            .max_len(rng.usize(..20))
            .min_nf(rng.usize(..3))
            .supermaximal(rng.u8(..4) == 0);
        let found = search(corpus, rng.u64(..), filter);
        let kept = Vec::from_iter(oracle.rows().iter().copied().filter(|row| filter.accepts(row)));
        assert_eq!(found.rows(), kept);
        assert_eq!(found.occurrences().count(), kept.iter().map(Row::nf).sum::<usize>());
        for (range, row) in found.occurrences() {
            assert!(oracle.occurrences().contains(&range));
            assert_eq!(oracle.text()[range], oracle.text()[kept[row].range()]);
        }
    });
}

#[test]
fn both_strands_fold_into_one_row() {
    let mut rng = Rng::with_seed(3);
    for seed in 0..seeds(300) {
        let genome = Genome::random(seed, 100);
        let corpus = genome.corpus().with_both_strands().unwrap();
        let (min_nf, is_supermaximal) = (rng.usize(..3), rng.u8(..4) == 0);
        let lens = if rng.bool() { 0..1000 } else { rng.usize(..4)..rng.usize(4..20) };
        let filter = RowFilter::default().min_len(lens.start).max_len(lens.end - 1);
        let found =
            search(&corpus, rng.u64(..), filter.min_nf(min_nf).supermaximal(is_supermaximal));
        let rows = found.rows().iter().map(|row| StrandRow::of(&corpus, row)).collect();
        let occurrences = found.occurrences().map(|(range, _)| range).collect();
        assert_eq!(
            (rows, occurrences),
            genome.selected(lens, min_nf, is_supermaximal),
            "{genome:?}"
        );
    }
}

#[test]
fn near_copies_runs_and_famous_words_are_the_oracles() {
    let mut rng = Rng::with_seed(4);
    let mut texts = vec![vec![fibonacci_word(13)], vec![thue_morse_word(9)], vec!["a".repeat(200)]];
    texts.push(vec!["abc".repeat(70), "ab".repeat(50) + "c" + &"ab".repeat(40)]);
    for _ in 0..seeds(200) / 10 {
        let mut genome = Vec::from_iter((0..60).map(|_| rng.choice(*b"ACGT").unwrap()));
        let descendant = |_| {
            genome[rng.usize(..60)] = rng.choice(*b"ACGT").unwrap();
            String::from_utf8_lossy(&genome[rng.usize(..5)..rng.usize(55..=60)]).into_owned()
        };
        texts.push((0..30).map(descendant).collect());
    }
    for documents in texts {
        let corpus = Corpus::from_documents(Unit::Char, documents).unwrap();
        let oracle = Oracle::new(&corpus);
        (0..12).for_each(|_| check(&corpus, &oracle, rng.u64(..)));
    }
}

#[test]
fn copies_add_only_to_the_parse_and_a_run_adds_no_cuts() {
    let mut rng = Rng::with_seed(5);
    let bases = Vec::from_iter((0..20_000).map(|_| rng.u8(1..5)));
    let mut parser = Parser::new(Triggers::new(64).unwrap(), &unlimited());
    parser.push(&[&[0], &bases[..], &bases].concat()).unwrap();
    let (dictionary_len, parse_len) = (parser.dictionary_len(), parser.parse_len());
    assert!((500..750).contains(&parse_len), "{parse_len}");
    parser.push(&bases.repeat(2)).unwrap();
    assert_eq!(parser.dictionary_len(), dictionary_len);

    let mut parser = Parser::new(Triggers::new(1).unwrap(), &unlimited());
    parser.push(&[&[0u8][..], &[1, 2, 3].repeat(1000)].concat()).unwrap();
    assert_eq!(parser.parse_len(), 0);
}

#[test]
fn new_text_is_given_up_and_copies_are_not_even_after_a_new_beginning() {
    let mut rng = Rng::with_seed(7);
    let new = String::from_iter((0..1 << 20).map(|_| rng.lowercase()));
    let is_parsed = |text: String| {
        let corpus = Corpus::from_documents(Unit::Char, [text]).unwrap();
        let (filter, most_symbols) = (RowFilter::default(), corpus.len() / 6);
        search_corpus(&corpus, filter, most_symbols, &unlimited(), &Unmonitored).unwrap().is_some()
    };
    assert!(is_parsed(new[..80_000].repeat(13)));
    assert!(!is_parsed(new[..1000].repeat(700) + &new[..300_000]));
    assert!(!is_parsed(new));
}

#[test]
fn every_limit_gives_the_rows_or_a_refusal_and_frees_its_memory() {
    let mut rng = Rng::with_seed(6);
    let text = Vec::from_iter([0].into_iter().chain((0..40_000).map(|_| rng.u8(1..5))).chain([0]));
    let run = |budget: &Budget| {
        let mut parser = Parser::new(Triggers::new(8)?, budget);
        parser.push(&text)?;
        Ok(parser.finish()?.search(RowFilter::default(), false, &Unmonitored)?.rows().to_vec())
    };
    let (expected, mut limit, mut refusals) = (run(&unlimited()).unwrap(), 0, 0);
    let rows = loop {
        let budget = Budget::new(limit, 0);
        match run(&budget) {
            Err(Error::MemoryLimit { needed, .. }) => limit = needed.max(limit + limit / 4),
            outcome => break outcome.unwrap(),
        }
        assert_eq!(budget.used(), 0);
        refusals += 1;
    };
    assert!(rows == expected && refusals > 5, "{refusals}");
}
