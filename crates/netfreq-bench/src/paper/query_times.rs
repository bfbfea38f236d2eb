//! Times every SINGLE-NF structure on a workload, each within its budget.

use anyhow::Result;
use netfreq_algorithms::{SingleMethod, SingleNf};
use netfreq_core::{Section, Symbol};

use super::estimate::Estimate;
use super::sampling::{Plan, Sample};
use super::timing::{clock_overhead, evict_caches, timed};
use super::trial::Budget;
use super::workload::{Answerer, Built, Exam, Workload, one_by_one};
use super::{costs, dictionary};
use crate::progress::{expect, guessed};

pub const USUAL_PASSES: usize = 3;

pub const DICTIONARY: &str = "dictionary (not from the paper)";
const BATCHED: &str = "dictionary, batched (not from the paper)";

/// The paper's columns: the queries that a class has, by their frequency and net frequency.
pub type Class = (&'static str, fn(usize, usize) -> bool);

pub const CLASSES: [Class; 3] =
    [("all", |_, _| true), ("f ≥ 2", |f, _| f >= 2), ("nf > 0", |_, nf| nf > 0)];

/// What was measured of one structure.
#[derive(Clone, Debug)]
pub struct Line {
    pub name: &'static str,
    pub build_seconds: f64,
    pub bytes_a_symbol: f64,
    /// The seconds a query, for each class.
    pub times: Vec<Estimate>,
}

#[derive(Clone, Debug)]
pub struct QueryTimes {
    pub lines: Vec<Line>,
    /// The queries of each class.
    pub counts: Vec<usize>,
    /// Of all queries.
    pub mean_frequency: f64,
}

impl QueryTimes {
    pub fn line(&self, name: &str) -> &Line {
        self.lines.iter().find(|line| line.name == name).expect("every structure is measured")
    }

    pub fn measure<S: Symbol>(
        workload: &Workload<S>,
        classes: &[Class],
        budget: Budget,
        seed: u64,
    ) -> Result<Self> {
        let Workload { exam, frequencies, indexed, .. } = workload;
        let heat = |&(name, has): &Class| {
            let members = Vec::from_iter(
                (0..frequencies.len()).filter(|&at| has(frequencies[at], exam.answers[at])),
            );
            let plan = Plan::new(&Vec::from_iter(members.iter().map(|&at| frequencies[at])), seed);
            Heat { name, exam: exam.subset(members), plan }
        };
        let (heats, mut lines) = (Vec::from_iter(classes.iter().map(heat)), Vec::new());
        let mut race = |entrants: &[Entrant<'_, S>]| -> Result<()> {
            let times =
                heats.iter().map(|heat| heat.run(entrants, budget)).collect::<Result<Vec<_>>>()?;
            lines.extend(entrants.iter().enumerate().map(|(index, entrant)| Line {
                name: entrant.name,
                build_seconds: entrant.build_seconds,
                bytes_a_symbol: entrant.bytes as f64 / indexed.len() as f64,
                times: times.iter().map(|of_heat| of_heat[index]).collect(),
            }));
            Ok(())
        };
        race(&workload.augmented.each_ref().map(Entrant::of))?;
        for (name, method, cost) in [
            ("HSA", SingleMethod::Hsa, costs::SORTING),
            ("CSA", SingleMethod::Csa, costs::COMPRESSING),
        ] {
            let (structure, seconds) =
                guessed(format_args!("building {name}"), (indexed.len(), cost), || {
                    method.build(indexed)
                });
            race(&[Entrant::of(&Built { name, structure: structure?, seconds })])?;
        }
        let cost = (indexed.len(), costs::PARTITIONING);
        let (built, build_seconds) =
            guessed("building the dictionary", cost, || dictionary::build(indexed));
        let built = built?;
        let bytes = built.size_in_bytes() + indexed.section(Section::Text).len();
        let entrant =
            |name, answer| Entrant { name, build_seconds, bytes, answer, structure: None };
        race(&[
            entrant(DICTIONARY, Box::new(dictionary::one_by_one(&built))),
            entrant(BATCHED, Box::new(dictionary::batched(&built))),
        ])?;
        let counts = heats.iter().map(|heat| heat.exam.answers.len()).collect();
        Ok(Self { lines, counts, mean_frequency: workload.mean_frequency() })
    }
}

struct Entrant<'a, S> {
    name: &'static str,
    build_seconds: f64,
    bytes: usize,
    answer: Box<Answerer<'a, S>>,
    /// `None` if a query is over too soon to be timed alone.
    structure: Option<&'a dyn SingleNf<S>>,
}

impl<'a, S: Symbol> Entrant<'a, S> {
    fn of(Built { name, structure, seconds }: &'a Built<S>) -> Self {
        let (bytes, answer) = (structure.size_in_bytes(), Box::new(one_by_one(&**structure)));
        Self { name, build_seconds: *seconds, bytes, answer, structure: Some(&**structure) }
    }
}

/// The queries of one class.
struct Heat<S> {
    name: &'static str,
    exam: Exam<S>,
    plan: Plan,
}

impl<S: Symbol> Heat<S> {
    fn run(&self, entrants: &[Entrant<'_, S>], budget: Budget) -> Result<Vec<Estimate>> {
        if self.exam.answers.is_empty() {
            return Ok(vec![Estimate::NONE; entrants.len()]);
        }
        let trials = entrants
            .iter()
            .map(|entrant| self.try_out(entrant, budget))
            .collect::<Result<Vec<_>>>()?;
        // They take turns, as machines drift.
        let mut fastest = vec![f64::NAN; entrants.len()];
        for pass in 0..trials.iter().map(|(_, passes)| *passes).max().unwrap_or(0) {
            for ((entrant, (sample, passes)), fastest) in
                entrants.iter().zip(&trials).zip(&mut fastest)
            {
                if pass < *passes {
                    let what = format!(
                        "{}, {} queries, pass {} of {passes}",
                        entrant.name,
                        self.name,
                        pass + 1
                    );
                    expect(what, self.seconds_of_pass(sample));
                    *fastest = fastest.min(self.exam.time(entrant.name, &entrant.answer)?);
                }
            }
        }
        let estimate = |((sample, passes), fastest): (&(Sample<'_>, usize), f64)| match passes {
            0 => sample.estimate(),
            _ => sample.estimate_with_pass(fastest),
        };
        Ok(trials.iter().zip(fastest).map(estimate).collect())
    }

    fn seconds_of_pass(&self, sample: &Sample<'_>) -> f64 {
        sample.estimate().mean.max(1e-7) * self.exam.answers.len() as f64
    }

    /// A first sample, and the passes over all queries that fit. If none does, the sample takes the
    /// whole budget.
    fn try_out(&self, entrant: &Entrant<'_, S>, budget: Budget) -> Result<(Sample<'_>, usize)> {
        let (mut sample, overhead) = (Sample::new(&self.plan), clock_overhead());
        let Some(structure) = entrant.structure else {
            return Ok((sample, budget.runs.unwrap_or(USUAL_PASSES)));
        };
        let time = |index| {
            let (nf, seconds) = timed(|| structure.net_frequency(self.exam.queries.get(index)));
            self.exam.check_one(entrant.name, index, nf).map(|()| (seconds - overhead).max(0.0))
        };
        let (what, first_seconds) = (
            format!("{}, a sample of {} queries", entrant.name, self.name),
            (budget.seconds / 20.0).min(2.0),
        );
        expect(&what, first_seconds);
        evict_caches();
        sample.grow(first_seconds, time)?;
        let seconds = self.seconds_of_pass(&sample);
        if seconds <= budget.seconds || !budget.allows_samples {
            return Ok((sample, budget.runs(USUAL_PASSES, seconds)));
        }
        expect(&what, budget.seconds);
        sample.grow(budget.seconds, time)?;
        Ok((sample, 0))
    }
}
