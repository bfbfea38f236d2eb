//! A verdict on each of the paper's claims, from the figures of this run alone.

use super::crossover::Crossover;
use super::estimate::Estimate;
use super::query_times::QueryTimes;
use super::statistics::Shares;
use super::task_times::{EXTRACT, REPORT, TaskTimes};
use super::trial::Trial;
use crate::report::{Cell, Table};
use crate::text::grouped;

/// What the experiments that have run have found.
#[derive(Default)]
pub struct Findings {
    pub shares: Option<Shares>,
    pub queries: Option<QueryTimes>,
    pub crossover: Option<Crossover>,
    pub tasks: Option<TaskTimes>,
    pub seconds_querying_each: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict {
    Holds,
    Fails,
    TooClose,
    TooSmall,
}

use Verdict::{Fails, Holds, TooClose, TooSmall};

/// A shared machine drifts by this share, whatever the interval says.
const NOISE: f64 = 0.05;

/// The same for a single run, which has no interval.
const NOISE_OF_ONE: f64 = 0.15;

/// A shorter time says more about the machine than about the algorithm.
const SHORTEST_SECONDS: f64 = 0.02;

/// Whether `slow` is at least `factor` times `fast`, beyond doubt.
fn is_slower(slow: Estimate, fast: Estimate, factor: f64) -> Verdict {
    let spread = |time: Estimate| {
        if time.margin.is_nan() {
            NOISE_OF_ONE * time.mean
        } else {
            time.margin.max(NOISE * time.mean)
        }
    };
    if slow.mean - spread(slow) > factor * (fast.mean + spread(fast)) {
        Holds
    } else if slow.mean + spread(slow) < factor * (fast.mean - spread(fast)) {
        Fails
    } else {
        TooClose
    }
}

/// The same for a ratio that grows with the text, which the paper has `growth` times as long.
fn becomes_slower(slow: Estimate, fast: Estimate, factor: f64, growth: f64) -> Verdict {
    match is_slower(slow, fast, factor) {
        Fails | TooClose if growth > 2.0 => TooSmall,
        verdict => verdict,
    }
}

fn is_within(factor: f64, measured: f64, published: f64) -> Verdict {
    if (published / factor..=published * factor).contains(&measured) { Holds } else { Fails }
}

fn both(a: Verdict, b: Verdict) -> Verdict {
    [Fails, TooSmall, TooClose]
        .into_iter()
        .find(|verdict| [a, b].contains(verdict))
        .unwrap_or(Holds)
}

fn shown(value: f64) -> String {
    Cell::measured(value).shown().to_owned()
}

struct Claims {
    table: Table,
    /// How many times as long the paper's text is.
    growth: f64,
}

/// `None` if no experiment with a claim has run.
pub fn table(trial: &Trial<'_>, findings: &Findings) -> Option<Table> {
    let table = Table::new("claims", trial.title("The paper's claims"))
        .columns(&["claim", "measured", "verdict"]);
    let paper_symbols = trial.published_queries.symbols();
    let mut claims = Claims { table, growth: paper_symbols as f64 / trial.corpus.len() as f64 };
    findings.shares.inspect(|shares| claims.of_strings(trial, shares));
    findings.queries.as_ref().inspect(|times| claims.of_queries(times));
    findings
        .crossover
        .zip(trial.published_queries.crossover)
        .inspect(|&(found, published)| claims.of_crossover(found, published));
    findings.tasks.inspect(|tasks| claims.of_tasks(tasks, findings.seconds_querying_each));

    let mut table = claims.table;
    table.note("One time beats another if they differ by more than their 95% intervals, and by more than 5% of each, or 15% of a single run.");
    table.note(format!(
        "The paper's text has {} symbols. One of under half that is too small to refute a claim on query \
         times, whose ratios grow with the text. Shares of n need a million symbols.",
        grouped(paper_symbols)
    ));
    (!table.rows.is_empty()).then_some(table)
}

impl Claims {
    fn add(&mut self, claim: impl Into<String>, measured: String, verdict: Verdict) {
        let verdict = match verdict {
            Holds => "holds",
            Fails => "does not hold",
            TooClose => "too close to call",
            TooSmall => "the text is too small to decide",
        };
        self.table.row([Cell::text(claim), Cell::text(measured), Cell::text(verdict)]);
    }

    fn of_strings(&mut self, trial: &Trial<'_>, shares: &Shares) {
        let judged = |verdict| if trial.corpus.len() < 1_000_000 { TooSmall } else { verdict };
        for (name, index) in [("The strings are", 0), ("N is", 1), ("L is", 3)] {
            let (measured, published) = (shares.over_n[index], trial.published[0].ratios[index]);
            let claim = format!("{name} {published}n, within a factor of 1.5");
            self.add(
                claim,
                format!("{}n", shown(measured)),
                judged(is_within(1.5, measured, published)),
            );
        }
        if trial.published_queries.crossover.is_some() {
            let [long, high] = [shares.longer_than_35, shares.nf_over_4].map(|share| 100.0 * share);
            let verdict = judged(if long.max(high) < 5.0 { Holds } else { Fails });
            self.add(
                "Under 5% of the strings are longer than 35, or have nf over 4",
                format!("{}% and {}%", shown(long), shown(high)),
                verdict,
            );
        }
    }

    fn of_queries(&mut self, times: &QueryTimes) {
        let [crl, asa, hsa, csa] =
            ["CRL", "ASA", "HSA", "CSA"].map(|name| times.line(name).times[0]);
        let ratios = |fast: Estimate| {
            format!("{} and {} times", shown(hsa.mean / fast.mean), shown(csa.mean / fast.mean))
        };
        let [over_hsa, over_csa] =
            [hsa, csa].map(|slow| becomes_slower(slow, crl, 100.0, self.growth));
        self.add(
            "CRL is at least 100 times as fast as HSA and CSA",
            ratios(crl),
            both(over_hsa, over_csa),
        );
        let [over_hsa, over_csa] =
            [hsa, csa].map(|slow| becomes_slower(slow, asa, 1.0, self.growth));
        self.add("ASA is faster than HSA and CSA", ratios(asa), both(over_hsa, over_csa));
        let measured = format!("{} times", shown(asa.mean / crl.mean));
        self.add("CRL is faster than ASA", measured, becomes_slower(asa, crl, 1.0, self.growth));
        let [of_csa, of_asa] = ["CSA", "ASA"].map(|name| times.line(name).bytes_a_symbol);
        let measured = format!("{} against {} bytes a symbol", shown(of_csa), shown(of_asa));
        self.add("CSA is smaller than ASA", measured, if of_csa < of_asa { Holds } else { Fails });
    }

    fn of_crossover(
        &mut self,
        Crossover { from_frequency, highest_frequency }: Crossover,
        published: usize,
    ) {
        let verdict = match from_frequency {
            Some(frequency) => is_within(3.0, frequency as f64, published as f64),
            None if highest_frequency < 3 * published => TooSmall,
            None => Fails,
        };
        let measured =
            from_frequency.map_or(format!("not up to {}", grouped(highest_frequency)), grouped);
        self.add(
            format!("CRL overtakes ASA at a frequency of {published}, within a factor of 3"),
            measured,
            verdict,
        );
    }

    fn of_tasks(&mut self, tasks: &TaskTimes, querying: Option<f64>) {
        let mut compare = |claim: &str, fast: Estimate, slow: Estimate| {
            let verdict = if fast.mean.max(slow.mean) < SHORTEST_SECONDS {
                TooSmall
            } else {
                is_slower(slow, fast, 1.0)
            };
            self.add(
                claim,
                format!("{} s against {} s", shown(fast.mean), shown(slow.mean)),
                verdict,
            );
        };
        let ([extract_2, extract_3], [report_2, report_3]) =
            (EXTRACT.map(|at| tasks[at]), REPORT.map(|at| tasks[at]));
        compare("Algorithm 2 extracts faster than Algorithm 3", extract_2, extract_3);
        compare("Algorithm 2 reports faster than Algorithm 3", report_2, report_3);
        compare("Algorithm 2 extracts faster than it reports", extract_2, report_2);
        compare("Algorithm 3 extracts faster than it reports", extract_3, report_3);
        if let Some(mean) = querying.filter(|seconds| seconds.is_finite()) {
            compare(
                "Extracting is faster than querying each string",
                extract_2,
                Estimate { mean, ..Estimate::NONE },
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_verdict_needs_more_than_the_intervals_and_a_text_that_is_long_enough() {
        let time = |mean, margin| Estimate { mean, margin, sample: 1 };
        let fast = time(1.0, 0.0);
        let of = |slow, growth| becomes_slower(slow, fast, 100.0, growth);
        assert_eq!([of(time(150.0, 20.0), 1.0), of(time(150.0, 60.0), 1.0)], [Holds, TooClose]);
        assert_eq!(
            [1.0, 1.9, 4.0].map(|growth| of(time(5.0, 1.0), growth)),
            [Fails, Fails, TooSmall]
        );
        assert_eq!(
            [0.0, f64::NAN].map(|margin| is_slower(time(1.2, margin), fast, 1.0)),
            [Holds, TooClose]
        );
        assert_eq!(
            [both(Holds, TooSmall), both(TooSmall, Fails), both(Holds, Holds)],
            [TooSmall, Fails, Holds]
        );
    }
}
