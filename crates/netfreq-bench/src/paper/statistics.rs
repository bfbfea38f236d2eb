//! The paper's table of data set statistics.

use super::Trial;
use super::queries::LONGEST;
use super::strings::Found;
use crate::report::{Cell, Table};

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

    // Over the strings of at most `longest` symbols.
    let sum = |longest: usize, term: fn(usize, usize) -> usize| -> usize {
        let kept = strings.iter().filter(|string| string.len as usize <= longest);
        kept.map(|string| term(string.len as usize, string.nf as usize)).sum()
    };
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
