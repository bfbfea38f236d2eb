//! How long `--full` will take, and whether a text fits in memory.

use anyhow::{Result, ensure};
use netfreq_core::{Corpus, Section, Symbol, Text, with_text};

use super::query_times::{CLASSES, QueryTimes, USUAL_PASSES};
use super::scale;
use super::task_times::{BUDGETS_A_TASK, USUAL_RUNS};
use super::trial::{Budget, Trial};
use super::workload::Workload;
use crate::args::{BenchArgs, Experiment};
use crate::data::corpus::{is_dna, prefix};
use crate::progress::note;
use crate::text::{grouped, roughly};

/// ALL-NF is timed on this part of the text.
const PART: usize = 16;

/// How much longer a symbol takes in the whole, whose arrays fit no cache.
const SLOWDOWN: f64 = 1.3;

/// The queries themselves, and the ballast that empties the caches.
const FIXED_BYTES: usize = 600 << 20;

/// Refuses a corpus on which the chosen experiments would run out of memory.
pub fn require_memory(args: &BenchArgs, corpus: &Corpus) -> Result<()> {
    use Experiment::{AllNf, Distribution, Scale, Statistics};
    let (text, n) = (corpus.section(Section::Text).len(), corpus.text_len());
    // Beside three arrays: the strings in a list and in a hash table, or CRL's arrays.
    let for_strings = if is_dna(corpus) { 14 } else { 8 };
    let sorts_all =
        [Statistics, Distribution, AllNf, Scale].into_iter().any(|one| args.runs_experiment(one));
    // On the half, CSA is built while CRL is held.
    let growing = 2 * text + n * if sorts_all { 12 + for_strings } else { 16 };
    let possible = netfreq_io::available_memory().map(|left| left + text);
    let limit = args.paper.memory.into_iter().chain(possible).min().unwrap_or(usize::MAX);
    let fitting =
        (limit.saturating_sub(FIXED_BYTES) as f64 / growing as f64 * corpus.len() as f64) as usize;
    let remedy = match fitting / 1_000_000 {
        0 => "allow more".to_owned(),
        millions => format!("cut it with --length {millions}M"),
    };
    ensure!(
        growing + FIXED_BYTES <= limit,
        "{} symbols need about {:.1} GB for these experiments, and there are {:.1}: {remedy}",
        grouped(corpus.len()),
        (growing + FIXED_BYTES) as f64 / 1e9,
        limit as f64 / 1e9
    );
    Ok(())
}

/// Times samples, and says how long the chosen experiments will take without any.
pub fn announce(trial: &Trial<'_>) -> Result<()> {
    use Experiment::{AllNf, Crossover, Scale, SingleNf};
    trial.step("timing samples, to say how long --full will take");
    let (corpus, budget) = (trial.corpus, trial.budget(trial.corpus.len()));
    let part = prefix(corpus, (corpus.len() / PART).max(1000))?;
    let ((tasks, strings), growth) =
        (scale::time_tasks(trial, &part)?, corpus.len() as f64 / part.len() as f64);
    let one_run = tasks.iter().map(|time| time.mean).sum::<f64>() * growth * SLOWDOWN;
    let mut parts =
        vec![("the rest", if trial.args.runs_experiment(AllNf) { one_run / 4.0 } else { one_run })];
    if [SingleNf, Crossover, Scale, AllNf].into_iter().any(|one| trial.args.runs_experiment(one)) {
        let half = prefix(corpus, corpus.len() / 2)?;
        let QueryTimes { lines, counts, .. } =
            &with_text!(half, |text| sample_queries(trial, &half, text))?;
        // An empty class has no mean.
        let pass = |line: usize, class: usize| {
            (lines[line].times[class].mean * counts[class] as f64).max(0.0)
        };
        let all_passes = |seconds: f64| seconds * budget.runs(USUAL_PASSES, seconds) as f64;
        let of_class =
            |class| (0..lines.len()).map(|line| all_passes(pass(line, class))).sum::<f64>();
        // CRL, ASA and the hybrid share a build, and so do the dictionaries.
        let builds = [0, 3, 4, 5].map(|line| lines[line].build_seconds).iter().sum::<f64>();
        let querying = lines[0].times[2].mean.max(1e-6) * strings as f64 * growth
            / rayon::current_num_threads() as f64;
        let of_whole = builds + of_class(0) / 3.0 + one_run;
        let has_whole = [SingleNf, AllNf].into_iter().all(|one| trial.args.runs_experiment(one));
        let chosen = [
            (
                AllNf,
                "all-nf",
                budget.times(BUDGETS_A_TASK).runs(USUAL_RUNS, one_run / 2.0) as f64 * one_run
                    + querying,
            ),
            (SingleNf, "single-nf", builds + (0..CLASSES.len()).map(of_class).sum::<f64>()),
            (
                Crossover,
                "crossover",
                trial.args.runs_or(3) as f64 * (0..3).map(|line| pass(line, 0)).sum::<f64>(),
            ),
            (
                Scale,
                "scale",
                of_whole / (scale::GROWTH - 1) as f64 + if has_whole { 0.0 } else { of_whole },
            ),
        ];
        let chosen = chosen.into_iter().filter(|(one, ..)| trial.args.runs_experiment(*one));
        parts.splice(..0, chosen.map(|(_, name, seconds)| (name, seconds)));
    }
    let listed =
        Vec::from_iter(parts.iter().map(|&(name, seconds)| format!("{name} {}", roughly(seconds))));
    let total = roughly(parts.iter().map(|(_, seconds)| seconds).sum());
    note(format_args!("--full will take about {total} on {}: {}", trial.label, listed.join(", ")));
    Ok(())
}

fn sample_queries<S: Symbol>(
    trial: &Trial<'_>,
    half: &Corpus,
    _: Text<'_, S>,
) -> Result<QueryTimes> {
    let (seed, budget) =
        (trial.args.data.seed, Budget { seconds: 0.2, allows_samples: true, runs: Some(1) });
    QueryTimes::measure(
        &Workload::<S>::new(trial.corpus, half, trial.query_count(), seed)?,
        &CLASSES,
        budget,
        seed,
    )
}
