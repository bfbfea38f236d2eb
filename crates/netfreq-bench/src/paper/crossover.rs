//! The paper's figures of ASA against CRL, by query frequency and by query length.

use std::collections::BTreeMap;

use anyhow::Result;
use netfreq_core::Symbol;

use super::timing::{clock_overhead, evict_caches, timed};
use super::trial::{Budget, Trial};
use super::workload::{Built, Exam, Workload};
use crate::progress::expect;
use crate::report::{Axis, Cell, Plot, Series, Shape, Table};

/// The mean of fewer queries is mostly noise.
const FEWEST_QUERIES: usize = 20;

const MARGIN: f64 = 1.05;

/// The queries whose frequency or length lies in one range.
#[derive(Clone, Debug)]
struct Group {
    lowest: usize,
    highest: usize,
    mean: f64,
    queries: usize,
    /// The mean microseconds of CRL, ASA and the hybrid.
    times: [f64; 3],
}

/// Where CRL is ahead of ASA for good, and how far that could be seen.
#[derive(Clone, Copy, Debug)]
pub struct Crossover {
    pub from_frequency: Option<usize>,
    pub highest_frequency: usize,
}

/// The queries that are timed, in their random order.
struct Chosen<S> {
    exam: Exam<S>,
    frequencies: Vec<usize>,
    /// For how many of all queries each stands.
    weights: Vec<f64>,
    expected_seconds: f64,
}

/// Two groups for each doubling.
fn bin(frequency: usize) -> usize {
    frequency.saturating_mul(frequency).checked_ilog2().map_or(0, |log| log as usize + 1)
}

/// Each group of frequencies gets as many queries as ASA can answer in a fifth of the budget.
fn choose<S: Symbol>(workload: &Workload<S>, budget: Budget) -> Chosen<S> {
    let Workload { exam, frequencies, augmented: [_, asa, _], .. } = workload;
    let commonest = (0..frequencies.len()).max_by_key(|&at| frequencies[at]).unwrap_or(0);
    let (_, seconds) = timed(|| asa.structure.net_frequency(exam.queries.get(commonest)));
    let of_occurrences =
        |frequency: usize| seconds * frequency as f64 / frequencies[commonest].max(1) as f64;
    let (mut sizes, mut taken, mut spent) = ([0.0; 65], [0.0; 65], [0.0; 65]);
    let is_chosen = |&at: &usize| {
        let group = bin(frequencies[at]);
        let fits = !budget.allows_samples
            || spent[group] < budget.seconds / 5.0
            || taken[group] < FEWEST_QUERIES as f64;
        sizes[group] += 1.0;
        if fits {
            (taken[group], spent[group]) =
                (taken[group] + 1.0, spent[group] + of_occurrences(frequencies[at]));
        }
        fits
    };
    let chosen = Vec::from_iter((0..frequencies.len()).filter(is_chosen));
    let frequencies = Vec::from_iter(chosen.iter().map(|&at| frequencies[at]));
    let weights = frequencies
        .iter()
        .map(|&frequency| sizes[bin(frequency)] / taken[bin(frequency)])
        .collect();
    let expected_seconds = spent.iter().sum::<f64>() + 8e-6 * chosen.len() as f64;
    Chosen { exam: exam.subset(chosen), frequencies, weights, expected_seconds }
}

pub fn measure<S: Symbol>(
    trial: &Trial<'_>,
    workload: &Workload<S>,
) -> Result<(Crossover, [Table; 3], [Plot; 2])> {
    // In a single pass, one preemption would outweigh thousands of queries.
    let (runs, overhead) = (trial.args.runs_or(3).max(2), clock_overhead());
    trial.step("timing each query by CRL, ASA and the hybrid");
    let Chosen { exam, frequencies, weights, expected_seconds } =
        choose(workload, trial.budget(trial.corpus.len()));
    expect("ASA against CRL", runs as f64 * expected_seconds);
    let times = time_each(&exam, &workload.augmented, runs, overhead)?;
    let lengths: Vec<_> = exam.queries.iter().map(<[S]>::len).collect();
    let by_length = groups(&lengths, |len| len, &times, &weights);
    let by_frequency = groups(&frequencies, bin, &times, &weights);

    let names = workload.augmented.each_ref().map(|built| built.name);
    let paper = trial.published_queries;
    let mut summary = Table::new("crossover", trial.title("ASA against CRL"))
        .columns(&["CRL is over 5% faster", "value"])
        .published([paper.name.to_owned()]);
    let from_frequency = crl_leads(by_frequency.iter().rev().filter(|group| group.lowest >= 2));
    let up_to_length = crl_leads(by_length.iter());
    let shown =
        |group: Option<&Group>| group.map_or(Cell::text("never"), |g| Cell::count(g.lowest));
    let published = paper.crossover.map_or(Cell::Empty, Cell::count);
    summary.row([Cell::text("from frequency"), shown(from_frequency), published]);
    summary.row([Cell::text("up to length"), shown(up_to_length)]);
    summary.note(format!(
        "Queries run in their random order, each timed alone: its fastest of {runs} passes, less the \
         clock's own {:.0} ns. Frequencies fall in two groups for each doubling; groups of fewer \
         than {FEWEST_QUERIES} queries are left out. Those that pass the budget are sampled, and count by their size.",
        overhead * 1e9
    ));
    let (frequency_table, frequency_plot) = present(trial, "frequency", names, &by_frequency);
    let (length_table, length_plot) = present(trial, "length", names, &by_length);
    let highest_frequency = by_frequency.last().map_or(0, |group| group.highest);
    let crossover =
        Crossover { from_frequency: from_frequency.map(|group| group.lowest), highest_frequency };
    Ok((crossover, [summary, frequency_table, length_table], [frequency_plot, length_plot]))
}

/// The microseconds of each query by each algorithm.
///
/// Timing whole groups would need no clock correction, but the few distinct strings of a frequent
/// group would stay in the cache. The algorithms take turns from query to query, because a machine
/// drifts by more over seconds than they differ on rare strings.
fn time_each<S: Symbol>(
    exam: &Exam<S>,
    augmented: &[Built<S>; 3],
    runs: usize,
    overhead: f64,
) -> Result<[Vec<f64>; 3]> {
    let mut fastest = [(); 3].map(|()| vec![f64::INFINITY; exam.answers.len()]);
    let mut answers = vec![usize::MAX; exam.answers.len()];
    for pass in 0..runs * augmented.len() {
        evict_caches();
        for (index, (query, answer)) in exam.queries.iter().zip(&mut answers).enumerate() {
            let turn = (index + pass) % augmented.len();
            let structure = &*augmented[turn].structure;
            let (nf, seconds) = timed(|| structure.net_frequency(query));
            *answer = nf;
            fastest[turn][index] = fastest[turn][index].min((seconds - overhead).max(0.0) * 1e6);
        }
        exam.check("CRL, ASA or the hybrid", &answers)?;
    }
    Ok(fastest)
}

fn groups(
    values: &[usize],
    bin: fn(usize) -> usize,
    times: &[Vec<f64>; 3],
    weights: &[f64],
) -> Vec<Group> {
    let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (query, &value) in values.iter().enumerate() {
        members.entry(bin(value)).or_default().push(query);
    }
    let group = |queries: Vec<usize>| {
        let values = || queries.iter().map(|&query| values[query]);
        let weight = queries.iter().map(|&query| weights[query]).sum::<f64>();
        let mean_of = |times: &Vec<f64>| {
            queries.iter().map(|&query| weights[query] * times[query]).sum::<f64>() / weight
        };
        Group {
            lowest: values().min().unwrap_or(0),
            highest: values().max().unwrap_or(0),
            mean: values().sum::<usize>() as f64 / queries.len() as f64,
            queries: queries.len(),
            times: times.each_ref().map(mean_of),
        }
    };
    members.into_values().filter(|queries| queries.len() >= FEWEST_QUERIES).map(group).collect()
}

/// The last of the first `groups` in all of which CRL beats ASA by more than noise would.
fn crl_leads<'a>(groups: impl Iterator<Item = &'a Group>) -> Option<&'a Group> {
    groups.take_while(|group| group.times[0] * MARGIN < group.times[1]).last()
}

fn present(trial: &Trial<'_>, what: &str, names: [&str; 3], groups: &[Group]) -> (Table, Plot) {
    let (id, is_length) = (format!("by-{what}"), what == "length");
    let title = format!("Microseconds a query, by {what}");
    let range_columns: &[&str] = if is_length { &["length"] } else { &["frequency from", "to"] };
    let mut table = Table::new(&id, trial.title(&title))
        .columns(range_columns)
        .columns(&["queries"])
        .columns(&names);
    table.is_plotted = true;
    for group in groups {
        let range = [group.lowest, group.highest].into_iter().take(range_columns.len());
        let counts = range.chain([group.queries]).map(Cell::count);
        table.row(counts.chain(group.times.map(Cell::measured)));
    }
    let series = |(index, name): (usize, &&str)| {
        let points = groups.iter().map(|group| (group.mean, group.times[index]));
        // A logarithmic axis has no place for absent strings.
        Series::new(name, points.filter(|&(x, y)| x > 0.0 && y > 0.0).collect())
    };
    let plot = Plot {
        id,
        title: format!("ASA against CRL, by query {what}"),
        subtitle: trial.label.to_owned(),
        x: if is_length {
            Axis::linear("query length (symbols)")
        } else {
            Axis::logarithmic("query frequency (occurrences, log scale)")
        },
        y: Axis::logarithmic("mean query time (µs, log scale)"),
        shape: Shape::Lines,
        series: names.iter().enumerate().map(series).collect(),
    };
    (table, plot)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_crossover_is_where_crl_leads_for_good() {
        let frequencies: Vec<_> = [2, 8, 32, 128].iter().flat_map(|&freq| [freq; 20]).collect();
        let of_asa = |times: [f64; 4]| {
            let asa = times.iter().flat_map(|&time| [time; 20]).collect();
            let groups =
                groups(&frequencies, |freq| freq, &[vec![2.0; 80], asa, vec![1.0; 80]], &[1.0; 80]);
            crl_leads(groups.iter().rev()).map(|group| group.lowest)
        };
        assert_eq!(of_asa([3.0, 2.01, 3.0, 4.0]), Some(32));
        assert_eq!(of_asa([3.0, 3.0, 3.0, 1.0]), None);
    }
}
