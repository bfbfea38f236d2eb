//! The engine against the oracle, with sizes that make small inputs take every path.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use netfreq_core::{Corpus, Error, Monitor, Phase, Row, RowFilter, Unit};
use netfreq_testkit::{
    Genome, Oracle, StrandRow, fibonacci_word, for_each_corpus, random_corpus, thue_morse_word,
};

use crate::{Partition, Shard};

fn rows_of(run: &Partition<'_>) -> Vec<Row> {
    let mut rows = Vec::new();
    let append = |mut batch: Vec<Row>| {
        rows.append(&mut batch);
        ControlFlow::Continue(())
    };
    run.for_each_batch(|batch| batch.rows().to_vec(), append).unwrap();
    rows
}

fn with_threads<R: Send>(threads: usize, body: impl FnOnce() -> R + Send) -> R {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(body)
}

/// `NETFREQ_SEEDS` makes a longer run of these tests.
fn seeds(usual: u64) -> u64 {
    std::env::var("NETFREQ_SEEDS").map_or(usual, |seeds| seeds.parse().unwrap())
}

#[test]
fn rows_and_occurrences_are_the_oracles() {
    let mut tunings = 0..;
    for_each_corpus(seeds(600), |corpus, oracle| {
        assert_eq!(rows_of(&Partition::new(corpus)), oracle.rows());
        for tuning in tunings.by_ref().take(4) {
            let run = Partition::new(corpus).shrunk(tuning);
            assert_eq!(rows_of(&run), oracle.rows(), "{:?}", run.tuning);
        }
        let run = Partition::new(corpus).shrunk(tunings.start);
        assert_eq!(run.occurrences().unwrap().iter().collect::<Vec<_>>(), oracle.occurrences());
    });
}

#[test]
fn filters_select_rows_and_their_occurrences() {
    let mut rng = fastrand::Rng::with_seed(4);
    for_each_corpus(seeds(400), |corpus, oracle| {
        let filter = RowFilter::default()
            .min_len(rng.usize(..4))
            .max_len(rng.usize(..20))
            .min_nf(rng.usize(..3));
        let run = Partition::new(corpus).shrunk(rng.u64(..)).filter(filter);
        let kept: Vec<Row> =
            oracle.rows().iter().copied().filter(|row| filter.accepts(row)).collect();
        assert_eq!(rows_of(&run), kept, "{run:?} {:?}", run.tuning);
        let string = |range| &oracle.text()[range];
        let of_kept = (oracle.occurrences().iter())
            .filter(|&range| kept.iter().any(|row| string(row.range()) == string(range.clone())));
        assert!(run.occurrences().unwrap().iter().eq(of_kept.cloned()));
    });
}

#[test]
fn shards_join_to_the_whole_whatever_each_ones_tuning() {
    let mut rng = fastrand::Rng::with_seed(5);
    for_each_corpus(seeds(300), |corpus, oracle| {
        let count = rng.usize(2..9);
        let shard = |index| Partition::new(corpus).shard(Shard::new(index, count).unwrap());
        let parts: Vec<_> =
            (0..count).map(|index| rows_of(&shard(index).shrunk(rng.u64(..)))).collect();
        assert_eq!(parts.concat(), oracle.rows());
        let index = rng.usize(..count);
        assert_eq!(rows_of(&shard(index)), parts[index]);
    });
}

#[test]
fn a_shard_that_ends_before_a_huge_group_does_not_take_it() {
    let run = "a".repeat(2_000_000);
    let corpus =
        Corpus::from_documents(Unit::Char, std::iter::repeat_n("a", 1_000_000).chain([&*run]))
            .unwrap();
    let shard = |index| Partition::new(&corpus).shard(Shard::new(index, 4).unwrap());
    let rows = (0..4)
        .flat_map(|index| rows_of(&shard(index).memory_limit(Partition::least_memory(&corpus))));
    assert_eq!(
        rows.map(|row| (row.len(), row.nf())).collect::<Vec<_>>(),
        [(1, 1_000_000), (1_999_999, 2)]
    );
}

#[test]
fn shard_cuts_never_change() {
    let mut rng = 1u32;
    let mut letter = || {
        rng = rng.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        char::from(b'a' + (rng >> 30) as u8)
    };
    let corpus =
        Corpus::from_documents(Unit::Char, [(0..20_000).map(|_| letter()).collect::<String>()])
            .unwrap();
    let rows_in =
        |index| rows_of(&Partition::new(&corpus).shard(Shard::new(index, 4).unwrap())).len();
    assert_eq!([0, 1, 2, 3].map(rows_in), [1728, 1697, 1724, 1678]);
}

#[test]
fn longer_texts_with_deep_repeats_are_the_oracles() {
    for seed in 0..seeds(600) / 20 {
        let corpus = random_corpus(seed, if seed % 3 == 0 { 1500 } else { 500 });
        let oracle = Oracle::new(&corpus);
        assert_eq!(rows_of(&Partition::new(&corpus)), oracle.rows(), "seed {seed}");
        for tuning in 10 * seed..10 * seed + 10 {
            let run = Partition::new(&corpus).shrunk(tuning);
            assert_eq!(
                with_threads(3, || rows_of(&run)),
                oracle.rows(),
                "seed {seed}, {:?}",
                run.tuning
            );
        }
    }
}

#[test]
fn famous_words_have_their_known_occurrences() {
    let words = [(fibonacci_word(29), 3), (thue_morse_word(20), 9), ("abc".repeat(400_000), 2)];
    for (word, expected) in words {
        let corpus = Corpus::from_documents(Unit::Char, [word]).unwrap();
        assert_eq!(Partition::new(&corpus).occurrences().unwrap().iter().count(), expected);
    }
}

fn noise(len: usize) -> Corpus {
    let mut rng = fastrand::Rng::with_seed(6);
    Corpus::from_documents(Unit::Char, [(0..len).map(|_| rng.char('a'..='d')).collect::<String>()])
        .unwrap()
}

#[test]
fn threads_and_memory_do_not_change_the_rows() {
    let corpus = noise(1_500_000);
    let expected = with_threads(1, || rows_of(&Partition::new(&corpus)));
    let least = Partition::least_memory(&corpus);
    assert!(with_threads(7, || rows_of(&Partition::new(&corpus).memory_limit(least))) == expected);
    let within = |limit, reserved| {
        let engine = Partition::new(&corpus).memory_limit(limit).reserved(reserved);
        engine.for_each_batch(|_| (), ControlFlow::Continue)
    };
    let needed = corpus.size_in_bytes() + (16 << 20) + 1;
    assert_eq!(within(needed - 1, 1), Err(Error::MemoryLimit { needed, limit: needed - 1 }));
    assert_eq!(within(least - (4 << 20), 0), Ok(()));
}

#[test]
fn the_least_memory_follows_the_corpus_and_suffices() {
    let mut rng = fastrand::Rng::with_seed(8);
    for len in [0, 1000, 30_000, 200_000] {
        let words: String =
            (0..len).map(|_| format!("{} ", rng.u32(..50_000) * rng.u32(..2))).collect();
        let of = |unit, text: &str| Corpus::from_documents(unit, [text]).unwrap();
        for corpus in [noise(len), of(Unit::Char, &"a".repeat(len)), of(Unit::Word, &words)] {
            let least = Partition::least_memory(&corpus);
            assert!(least < 24 << 20);
            assert!(
                rows_of(&Partition::new(&corpus).memory_limit(least))
                    == rows_of(&Partition::new(&corpus))
            );
        }
    }
    assert!(Partition::least_memory(&noise(1_000_000)) < 32 << 20);
}

#[test]
fn a_run_can_be_stopped_cancelled_or_panic_without_hanging() {
    struct CancelMidway(AtomicU64);
    impl Monitor for CancelMidway {
        fn begin(&self, phase: Phase, _: Option<u64>) {
            self.0.store((phase == Phase::Searching).into(), Relaxed);
        }
        fn is_cancelled(&self) -> bool {
            self.0.load(Relaxed) > 0 && self.0.fetch_add(1, Relaxed) > 20
        }
    }
    let corpus = noise(300_000);
    with_threads(4, || {
        let (run, mut calls) = (Partition::new(&corpus), 0);
        let stop_at_third = |()| {
            calls += 1;
            if calls == 3 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        assert_eq!(run.for_each_batch(|_| (), stop_at_third), Ok(()));
        assert_eq!(calls, 3);

        let monitor = CancelMidway(AtomicU64::new(0));
        let cancelled = run.clone().monitor(&monitor).for_each_batch(|_| (), ControlFlow::Continue);
        assert_eq!(cancelled, Err(Error::Cancelled));

        let panicking = || run.for_each_batch(|_| (), |()| panic!("in the sink"));
        assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(panicking)).is_err());
    });
}

#[test]
fn shards_parse_and_display() {
    assert_eq!("3/8".parse::<Shard>().unwrap().to_string(), "3/8");
    assert!(["8/8", "0/0", "3", "-1/2", "a/b"].iter().all(|text| text.parse::<Shard>().is_err()));
}

#[test]
fn both_strands_are_folded_on_every_path() {
    for seed in 0..seeds(400) {
        let (genome, mut rng) = (Genome::random(seed, 150), fastrand::Rng::with_seed(seed));
        let corpus = genome.corpus().with_both_strands().unwrap();
        let (lens, min_nf, is_supermaximal) =
            (rng.usize(..3)..rng.usize(5..200), rng.usize(..3), seed % 4 == 0);
        let filter = RowFilter::default().min_len(lens.start).max_len(lens.end - 1).min_nf(min_nf);
        let run = Partition::new(&corpus).shrunk(seed).filter(filter.supermaximal(is_supermaximal));
        let (expected, occurrences) = genome.selected(lens, min_nf, is_supermaximal);

        let rows = rows_of(&run);
        assert_eq!(
            Vec::from_iter(rows.iter().map(|row| StrandRow::of(&corpus, row))),
            expected,
            "seed {seed}"
        );
        assert_eq!(Vec::from_iter(run.occurrences().unwrap().iter()), occurrences, "seed {seed}");
        let as_given = |rows: Vec<Row>| {
            let figures = |row: &Row| {
                (corpus.on_given_strand(row.range()).start, row.len(), row.nf(), row.freq())
            };
            rows.iter().map(figures).collect::<std::collections::BTreeSet<_>>()
        };
        assert_eq!(
            as_given(rows_of(&run.clone().unordered())),
            as_given(rows.clone()),
            "seed {seed}"
        );

        let shards = [0, 1, 2].map(|index| run.clone().shard(Shard::new(index, 3).unwrap()));
        assert_eq!(shards.each_ref().map(rows_of).concat(), rows, "seed {seed}");
        for shard in shards {
            assert_eq!(
                shard.occurrences().unwrap().iter().count(),
                rows_of(&shard).iter().map(Row::nf).sum::<usize>()
            );
        }
    }
}
