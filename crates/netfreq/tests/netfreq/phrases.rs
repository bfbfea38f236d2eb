use std::cmp::Reverse;
use std::ops::ControlFlow;

use netfreq::{RankBy, Row, Stats, Unit, WordList};
use netfreq_testkit::for_each_corpus;

use super::*;

#[test]
fn every_measure_ranks_the_rows_of_the_oracle() {
    for_each_corpus(40, |corpus, oracle| {
        let netfreq = builder().build(corpus.clone()).unwrap();
        let scores = netfreq.search().scores(oracle.rows()).unwrap();
        for &measure in RankBy::ALL {
            let mut ranked = Vec::from_iter(oracle.rows().iter().zip(&scores));
            ranked.sort_by_key(|(row, score)| {
                let key = match measure {
                    RankBy::Nf => row.nf() as u64,
                    RankBy::Freq => row.freq() as u64,
                    RankBy::Len => row.len() as u64,
                    _ => score.score().to_bits(),
                };
                Reverse((key, row.len()))
            });
            let best = Vec::from_iter(ranked.iter().take(4).map(|(row, _)| **row));
            assert_eq!(netfreq.search().top_by(measure, 4).unwrap(), best);
        }
    });
}

#[test]
fn word_lists_drop_rows_from_every_result() {
    let mut rng = fastrand::Rng::with_seed(5);
    let mut text = |len| String::from_iter((0..len).map(|_| rng.choice(['a', 'b', 'c']).unwrap()));
    for _ in 0..100 {
        let netfreq = builder().read_documents([text(40), text(9)]).unwrap();
        let (stops, known) = ([text(2), text(3), "x".to_owned()], [text(2), text(3), text(3)]);
        let is_kept = |string: String| {
            !known.contains(&string)
                && !stops.iter().any(|stop| string.starts_with(stop) || string.ends_with(stop))
        };
        let lists = [&stops, &known].map(WordList::from_iter);
        let search = netfreq.search().stop_words(&lists[0]).exclude(&lists[1]);
        let mut rows = netfreq.all().unwrap();
        rows.retain(|row| is_kept(netfreq.string(row)));
        assert_eq!(search.all().unwrap(), rows);
        assert_eq!(search.stats().unwrap(), Stats::from_iter(&rows));
        assert_eq!(search.top_by(RankBy::Score, 99).unwrap().len(), rows.len());
        let occurrences = search.occurrences().unwrap().iter().count();
        assert_eq!(occurrences, rows.iter().map(Row::nf).sum::<usize>());
    }
}

#[test]
fn a_memory_limit_changes_no_score() {
    let mut rng = fastrand::Rng::with_seed(6);
    let text = Vec::from_iter(std::iter::repeat_with(|| rng.u8(..6)).take(400_000));
    let scored = |builder: Builder| {
        let netfreq = builder.unit(Unit::Byte).read_bytes([&text]).unwrap();
        let (mut all, mut rounds) = (Vec::new(), 0);
        let collect = |rows: &[Row], scores: &[_]| {
            all.extend(rows.iter().copied().zip(scores.iter().copied()));
            rounds += 1;
            ControlFlow::Continue(())
        };
        netfreq.search().for_each_scored(collect).unwrap();
        (all, netfreq.phrases(100).unwrap(), rounds)
    };
    let (free, limited) = (scored(builder()), scored(builder().memory_limit(46 << 20)));
    assert!(free.0 == limited.0 && free.1 == limited.1);
    assert!(limited.2 > free.2);
}
