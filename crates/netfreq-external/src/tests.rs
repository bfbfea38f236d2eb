//! Whole jobs, in so little memory that short texts have many pieces, against the brute-force oracle.

use std::cmp::Reverse;
use std::ops::Range;

use netfreq_core::{Corpus, Extract, Row, RowFilter, Unmonitored};
use netfreq_spans::Keep;
use netfreq_testkit::{Oracle, plain_spans, random_corpus};

use crate::{Job, Question, Spiller, Symbols, Text, Wanted, Workspace};

const MEMORY: usize = 4 << 10;
const WANTED: Wanted = Wanted { strings: true, places: true, sources: false };

fn private() -> Workspace {
    Workspace::private(&std::env::temp_dir(), MEMORY, 1)
}

fn spill(
    workspace: &Workspace,
    question: Question,
    corpus: &Corpus,
    reference: Option<&Corpus>,
) -> Job {
    let symbols = Symbols { unit: corpus.unit(), has_both_strands: false };
    assert_eq!(question.exceeded_limit(workspace, symbols), None);
    for (text, is_reference) in [(Some(corpus), false), (reference, true)] {
        let Some(text) = text else { continue };
        let mut spiller =
            Spiller::new(workspace, question, symbols, &Unmonitored).share(0, is_reference);
        spiller.take_corpus(text, &[]).unwrap();
        spiller.finish(Vec::new(), 0).unwrap();
    }
    let text = Text::open(workspace, symbols, 1, reference.is_some().into()).unwrap();
    Job::new(text, question).unwrap()
}

fn run(question: Question, corpus: &Corpus, reference: Option<&Corpus>) -> Job {
    let job = spill(&private(), question, corpus, reference);
    job.run(&Unmonitored).unwrap();
    job
}

/// A result in a form that does not depend on the engine. Addresses are a document and an offset.
#[derive(Debug, PartialEq)]
struct Line {
    string: String,
    nf: usize,
    freq: usize,
    address: (usize, usize),
    source: Option<(usize, usize)>,
}

impl Line {
    fn of_row(corpus: &Corpus, row: &Row) -> Self {
        let (string, address) =
            (corpus.string(row.range()), corpus.documents().locate(row.start()));
        Self { string, nf: row.nf(), freq: row.freq(), address, source: None }
    }

    fn of_range(corpus: &Corpus, range: &Range<usize>) -> Self {
        Self::of_row(corpus, &Row::of_range(range.clone()))
    }
}

fn append(lines: &mut Vec<Line>, extract: &Extract) -> Result<(), netfreq_files::Error> {
    lines.extend(extract.rows().iter().enumerate().map(|(index, row)| Line {
        string: extract.strings().string(row.range()),
        nf: row.nf(),
        freq: row.freq(),
        address: extract.places()[index].document_and_offset(),
        source: extract.sources().get(index).map(|source| source.document_and_offset()),
    }));
    Ok(())
}

fn all_lines(job: &Job, wanted: Wanted) -> Vec<Line> {
    let (results, mut lines) = (job.results(0..job.parts(), &Unmonitored), Vec::new());
    results.for_each_extract(wanted, |extract| append(&mut lines, &extract)).unwrap();
    lines
}

/// Runs `check` on seeded corpora, each with a filter and the oracle's rows that pass it.
fn for_each_case(check: impl Fn(&Corpus, RowFilter, &Oracle, Vec<Row>)) {
    let mut total = 0;
    for seed in 0..24 {
        let corpus = random_corpus(seed as u64, 400);
        let filter = RowFilter::default().min_len(1 + seed % 2).max_len([2, 5, 12][seed % 3]);
        let oracle = Oracle::new(&corpus);
        let rows = Vec::from_iter(oracle.rows().iter().copied().filter(|row| filter.accepts(row)));
        total += rows.len();
        check(&corpus, filter, &oracle, rows);
    }
    assert!(total > 100, "the cases must have rows");
}

#[test]
fn rows_and_their_totals_are_the_oracles() {
    for_each_case(|corpus, filter, _, rows| {
        let job = run(Question::Rows(filter), corpus, None);
        let expected = Vec::from_iter(rows.iter().map(|row| Line::of_row(corpus, row)));
        assert_eq!(all_lines(&job, WANTED), expected);
        assert_eq!(job.sigma().unwrap(), Some(corpus.alphabet().len()));

        let mut totals = std::collections::BTreeMap::new();
        for row in &rows {
            *totals.entry(row.len()).or_insert_with(netfreq_core::Stats::default) += row;
        }
        assert_eq!(job.results(0..job.parts(), &Unmonitored).stats_by_length().unwrap(), totals);
    });
}

#[test]
fn the_top_rows_are_the_oracles() {
    for_each_case(|corpus, filter, _, mut rows| {
        let (job, mut lines) = (run(Question::Rows(filter), corpus, None), Vec::new());
        let results = job.results(0..job.parts(), &Unmonitored);
        results.top(4, |row| row.nf() as u64, WANTED, |top| append(&mut lines, &top)).unwrap();
        // The sort is stable, so ties stay in lexicographic order.
        rows.sort_by_key(|row| Reverse((row.nf(), row.len())));
        assert_eq!(lines, Vec::from_iter(rows.iter().take(4).map(|row| Line::of_row(corpus, row))));
    });
}

#[test]
fn occurrences_are_the_oracles() {
    for_each_case(|corpus, filter, oracle, _| {
        let lens = filter.shortest()..=filter.longest();
        let ranges = oracle.occurrences().iter().filter(|range| lens.contains(&range.len()));
        let expected = Vec::from_iter(ranges.map(|range| Line::of_range(corpus, range)));
        assert_eq!(all_lines(&run(Question::Occurrences(filter), corpus, None), WANTED), expected);
    });
}

fn check_spans(has_reference: bool) {
    let mut total = 0;
    for seed in 0..24 {
        let corpus = random_corpus(seed as u64, 300);
        // The same seed with a smaller size gives a text over the same symbols.
        let reference = has_reference.then(|| random_corpus(seed as u64, 150));
        let reference = reference.as_ref();
        let window = [3, 8, 16, 20][seed % 4];
        let keep = [None, Some(Keep::First), Some(Keep::None)][seed % 3];
        let is_source = |other: usize, own: usize| match keep {
            None if has_reference => false,
            Some(Keep::None) => true,
            _ => other < own,
        };
        let mut expected = Vec::new();
        for (span, (is_in_reference, source)) in plain_spans(&corpus, reference, window, is_source)
        {
            let text = if is_in_reference { reference.unwrap() } else { &corpus };
            let source = Some(text.documents().locate(source));
            expected.push(Line { source, ..Line::of_range(&corpus, &span) });
        }
        let job = run(Question::Spans { window, keep, has_sources: true }, &corpus, reference);
        assert_eq!(all_lines(&job, Wanted { sources: true, ..WANTED }), expected, "seed {seed}");
        total += expected.len();
    }
    assert!(total > 20, "the cases must have spans");
}

#[test]
fn spans_and_their_sources_are_the_oracles() {
    check_spans(false);
}

#[test]
fn spans_against_a_reference_are_the_oracles() {
    check_spans(true);
}

#[test]
fn shared_tasks_run_in_any_order_and_keep_their_file_names() {
    let corpus = Corpus::from_documents(netfreq_core::Unit::Char, ["abcabd".repeat(400)]).unwrap();
    let spans = Question::Spans { window: 8, keep: None, has_sources: false };
    let occurrences = Question::Occurrences(RowFilter::default().max_len(8));
    let of_spans = "keys repeats fine-keys fine-repeats fine-excerpts fine-marks spans";
    for (question, stages) in [(spans, of_spans), (occurrences, "contexts rows occurrences")] {
        let folder = tempfile::tempdir().unwrap();
        let job = spill(&Workspace::shared(folder.path(), MEMORY, 3), question, &corpus, None);
        for stage in 0..job.stages() {
            for task in job.open_tasks(stage).unwrap().into_iter().rev() {
                job.run_task(stage, task, &Unmonitored).unwrap();
            }
            assert!(job.open_tasks(stage).unwrap().is_empty());
        }
        assert_eq!(all_lines(&job, WANTED), all_lines(&run(question, &corpus, None), WANTED));
        for stage in stages.split(' ').chain(["text"]) {
            assert!(folder.path().join(format!("{stage}-0")).exists(), "{stage}");
        }
    }
}
