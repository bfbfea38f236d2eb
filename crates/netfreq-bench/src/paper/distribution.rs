//! The paper's figure of net frequency by length, at two text sizes.

use anyhow::Result;

use super::queries::LONGEST;
use super::strings::{self, Found};
use super::trial::Trial;
use crate::data::corpus::prefix;
use crate::report::{Axis, Cell, Plot, Series, Shape, Table};
use crate::text::grouped;

const CLASSES: [&str; 5] = ["nf 1", "nf 2", "nf 3", "nf 4", "nf > 4"];
const LONGEST_PLOTTED: usize = 50;

pub fn measure(trial: &Trial<'_>, all_strings: &[Found]) -> Result<(Table, Vec<Plot>)> {
    let mut table = Table::new("distribution", trial.title("Net frequency distribution"))
        .columns(&["n", "strings", "commonest length", "% longer than 35"])
        .columns(&CLASSES.map(|class| format!("% {class}")).each_ref().map(String::as_str));
    let (n, mut plots) = (trial.corpus.len(), Vec::new());
    // The paper's sizes, where the text is long enough.
    for (size, len) in [("small", 1_000_000.min(n / 10)), ("large", 100_000_000.min(n))] {
        trial.step(format_args!("distribution over {} symbols", grouped(len)));
        let strings =
            if len == n { all_strings } else { &strings::find(&prefix(trial.corpus, len)?)? };
        let counts = histogram(strings);
        let percent = |count: usize| 100.0 * count as f64 / strings.len().max(1) as f64;
        let of_length = |len: usize| counts[len].iter().sum::<usize>();

        let commonest = (1..=LONGEST_PLOTTED).max_by_key(|&len| of_length(len));
        let commonest =
            commonest.filter(|&len| of_length(len) > 0).map_or(Cell::Empty, Cell::count);
        let longer = Cell::measured(percent((LONGEST + 1..counts.len()).map(of_length).sum()));
        let of_class =
            |class: usize| Cell::measured(percent(counts.iter().map(|row| row[class]).sum()));
        let cells = [Cell::count(len), Cell::count(strings.len()), commonest, longer];
        table.row(cells.into_iter().chain((0..CLASSES.len()).map(of_class)));

        let series = |(class, name): (usize, &&str)| {
            Series::new(
                name,
                (1..=LONGEST_PLOTTED)
                    .map(|len| (len as f64, percent(counts[len][class])))
                    .collect(),
            )
        };
        plots.push(Plot {
            id: format!("distribution-{size}"),
            title: format!("Net frequency by length, n = {}", grouped(len)),
            subtitle: trial.label.to_owned(),
            x: Axis::linear("string length (symbols)"),
            y: Axis::linear("% of the strings with nf > 0"),
            shape: Shape::StackedBars,
            series: CLASSES.iter().enumerate().map(series).collect(),
        });
    }
    table.note("The commonest length and the plots cover lengths up to 50.");
    Ok((table, plots))
}

/// Strings by length and class. The last row takes all that are too long to plot.
fn histogram(strings: &[Found]) -> Vec<[usize; CLASSES.len()]> {
    let mut counts = vec![[0; CLASSES.len()]; LONGEST_PLOTTED + 2];
    for string in strings {
        let class = (string.nf as usize).min(CLASSES.len()) - 1;
        counts[(string.len as usize).min(LONGEST_PLOTTED + 1)][class] += 1;
    }
    counts
}
