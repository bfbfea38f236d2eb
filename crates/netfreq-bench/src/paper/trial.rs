//! What every experiment on one data set needs to know.

use netfreq_core::Corpus;

use super::published::{Published, PublishedQueries};
use crate::args::BenchArgs;
use crate::progress::step;

pub struct Trial<'a> {
    pub args: &'a BenchArgs,
    pub corpus: &'a Corpus,
    pub label: &'a str,
    /// The paper's data sets that this one is, stands in for, or is most like.
    pub published: Vec<&'static Published>,
    pub published_queries: &'static PublishedQueries,
}

/// The time for one figure of a table.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub seconds: f64,
    /// Whether what does not fit runs on a sample. If not, it runs once in full.
    pub allows_samples: bool,
    /// The repetitions that the user has asked for, whatever they take.
    pub runs: Option<usize>,
}

impl Budget {
    /// How often to do what takes `seconds`: as `usual`, or as fits, but once at least.
    pub fn runs(self, usual: usize, seconds: f64) -> usize {
        self.runs.unwrap_or(((self.seconds / seconds) as usize).clamp(1, usual))
    }

    pub fn times(self, factor: f64) -> Self {
        Self { seconds: self.seconds * factor, ..self }
    }
}

impl Trial<'_> {
    /// By default it grows with the text, as building does.
    pub fn budget(&self, symbols: usize) -> Budget {
        let (args, usual) = (self.args, (symbols as f64 / 1e8).max(1.0));
        let default = if args.quick {
            usual / 4.0
        } else if args.paper.full {
            60.0 * usual
        } else {
            usual
        };
        let runs = args.runs.or(args.quick.then_some(1));
        Budget {
            seconds: args.paper.budget.unwrap_or(default),
            allows_samples: !args.paper.full,
            runs,
        }
    }

    pub fn query_count(&self) -> usize {
        let usual = self.by_scale(20_000, 300_000, self.published_queries.count);
        self.args.paper.queries.map_or(usual, |count| count as usize)
    }

    pub fn by_scale(&self, quick: usize, default: usize, full: usize) -> usize {
        match (self.args.quick, self.args.paper.full) {
            (true, _) => quick,
            (_, true) => full,
            _ => default,
        }
    }

    pub fn step(&self, what: impl std::fmt::Display) {
        step(format_args!("{}: {what}", self.label));
    }

    /// A title that names the data.
    pub fn title(&self, what: &str) -> String {
        format!("{what}: {}", self.label)
    }
}
