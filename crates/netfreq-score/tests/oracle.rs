//! Counts and cohesion against their definitions.

use netfreq_core::{Corpus, Error, Row, Symbol, Text, Unit, Unmonitored, with_text};
use netfreq_score::{Ceiling, frequencies, scores};
use netfreq_testkit::for_each_corpus;

fn count<S: Symbol>(text: &[S], string: &[S]) -> usize {
    let can_occur = !string.is_empty() && !string.contains(&S::BOUNDARY);
    if can_occur {
        text.windows(string.len()).filter(|&window| window == string).count()
    } else {
        0
    }
}

fn check<S: Symbol>(text: Text<'_, S>, corpus: &Corpus, rows: &[Row], memory: usize) {
    let (text, ceiling) = (text.symbols(), Ceiling::new(corpus));
    for (row, score) in rows.iter().zip(scores(corpus, rows, memory, &Unmonitored).unwrap()) {
        let of_split = |at| {
            let (x, y) = text[row.range()].split_at(at);
            ((row.freq() * corpus.len()) as f64 / (count(text, x) * count(text, y)) as f64).ln()
        };
        assert_eq!(score.cohesion(), (1..row.len()).map(of_split).reduce(f64::min).unwrap_or(0.0));
        assert!(score.score() <= ceiling.of(row), "{row:?}");
    }
    let starts = 0..text.len().min(60);
    let strings = Vec::from_iter(starts.map(|at| &text[at..text.len().min(at + at * at % 11)]));
    let expected = Vec::from_iter(strings.iter().map(|string| count(text, string)));
    assert_eq!(frequencies(corpus, &strings, memory, &Unmonitored).unwrap(), expected);
}

#[test]
fn on_any_threads_and_in_any_batches() {
    let pools =
        [1, 7].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    let mut turn = 0;
    for_each_corpus(200, |corpus, oracle| {
        turn += 1;
        let longest = oracle.rows().iter().map(Row::len).max().unwrap_or(0);
        let memory = if turn % 3 == 0 { (4 << 20) + 200 * (longest + 12) } else { usize::MAX };
        let rows = oracle.rows();
        pools[turn % 2].install(|| with_text!(corpus, |text| check(text, corpus, rows, memory)));
    });
}

#[test]
fn a_long_string_takes_linear_time_or_is_refused() {
    let len = 1 << 20;
    let corpus = Corpus::from_documents(Unit::Char, ["a".repeat(len)]).unwrap();
    let row = [Row::new(1, len - 1, 2, 2)];
    let halves = ((len / 2 + 1) * (len / 2 + 2)) as f64;
    let score = scores(&corpus, &row, usize::MAX, &Unmonitored).unwrap()[0];
    assert_eq!((score.cohesion(), score.score()), ((2.0 * len as f64 / halves).ln(), 0.0));
    assert!(matches!(scores(&corpus, &row, 1 << 24, &Unmonitored), Err(Error::MemoryLimit { .. })));
}
