//! The paper's table of data set statistics.

use super::queries::LONGEST;
use super::strings::Found;
use super::trial::Trial;
use crate::report::{Cell, Table};

/// The figures that the paper's claims are about.
#[derive(Clone, Copy, Debug)]
pub struct Shares {
    /// As [`Published::ratios`](super::published::Published::ratios).
    pub over_n: [f64; 5],
    /// Of the strings.
    pub longer_than_35: f64,
    pub nf_over_4: f64,
}

impl Shares {
    pub fn of(strings: &[Found], n: usize) -> Self {
        let [total, weighted] = [|len, _| len, |len, nf| len * nf]
            .map(|term: Term| [n, LONGEST].map(|longest| sum(strings, longest, term)));
        let share = |count: usize| count as f64 / strings.len().max(1) as f64;
        Self {
            over_n: [strings.len(), total[0], total[1], weighted[0], weighted[1]]
                .map(|sum| sum as f64 / n as f64),
            longer_than_35: share(strings.len() - sum(strings, LONGEST, |_, _| 1)),
            nf_over_4: share(sum(strings, n, |_, nf| usize::from(nf > 4))),
        }
    }
}

/// A function of a string's length and net frequency.
type Term = fn(usize, usize) -> usize;

/// Over the strings of at most `longest` symbols.
fn sum(strings: &[Found], longest: usize, term: Term) -> usize {
    let kept = strings.iter().filter(|string| string.len as usize <= longest);
    kept.map(|string| term(string.len as usize, string.nf as usize)).sum()
}

pub fn table(trial: &Trial<'_>, strings: &[Found]) -> Table {
    let (n, published) = (trial.corpus.len(), &trial.published);
    let mut table = Table::new("statistics", trial.title("Statistics"))
        .columns(&["quantity", "count", "over n"])
        .published(published.iter().map(|paper| paper.name.to_owned()));
    let mut add = |name: &str, count: usize, is_ratio: bool, paper: &dyn Fn(usize) -> Cell| {
        let ratio = if is_ratio { Cell::measured(count as f64 / n as f64) } else { Cell::Empty };
        let ours = [Cell::text(name), Cell::count(count), ratio];
        table.row(ours.into_iter().chain((0..published.len()).map(paper)));
    };
    add("symbols, n", n, false, &|at| Cell::count(published[at].symbols));
    add("distinct symbols", trial.corpus.alphabet().len(), false, &|at| {
        Cell::count(published[at].sigma)
    });
    add("documents", trial.corpus.documents().len(), false, &|_| Cell::Empty);

    let sum = |longest, term: Term| sum(strings, longest, term);
    for (name, count, ratio) in [
        ("strings with nf > 0", strings.len(), Some(0)),
        ("strings up to length 35", sum(LONGEST, |_, _| 1), None),
        ("net occurrences", sum(n, |_, nf| nf), None),
        ("N", sum(n, |len, _| len), Some(1)),
        ("N up to length 35", sum(LONGEST, |len, _| len), Some(2)),
        ("L", sum(n, |len, nf| len * nf), Some(3)),
        ("L up to length 35", sum(LONGEST, |len, nf| len * nf), Some(4)),
    ] {
        add(name, count, true, &|at| {
            ratio.map_or(Cell::Empty, |i| Cell::exact(published[at].ratios[i]))
        });
    }
    table.note(
        "N sums the lengths of the strings with nf > 0, and L those of their net occurrences.",
    );
    table.note("The published strings, N and L are over n.");
    table
}
