//! Runs the chosen experiments on each data set.

use anyhow::{Context, Result, ensure};
use netfreq_core::{Corpus, Position, Symbol, Text, with_text};
use netfreq_io::ReadOptions;

use super::claims::{self, Findings};
use super::query_times::{CLASSES, QueryTimes};
use super::scale::{self, Point};
use super::statistics::Shares;
use super::trial::Trial;
use super::workload::Workload;
use super::{
    all_nf, crossover, distribution, forecast, near_copies, published, single_nf, statistics,
    strings, task_times, words,
};
use crate::args::{BenchArgs, Experiment};
use crate::data::{Input, corpus, resolve};
use crate::report::{Journal, Section};
use crate::text::grouped;

/// Less text leaves too little to draw queries from.
const SHORTEST: usize = 1000;

/// The tables as a report has them. ALL-NF runs first, since others use its strings.
const ORDER: [&str; 8] = [
    "claims",
    "statistics",
    "distribution",
    "queries",
    "single-nf",
    "crossover",
    "all-nf",
    "each-string",
];

/// Runs the experiments on each of `names` and each `--file`.
pub fn run(args: &BenchArgs, names: &[&str], journal: &mut Journal) -> Result<()> {
    use Experiment::{NearCopies, Words};
    let mut file_options = ReadOptions::new();
    if let Some(unit) = &args.paper.unit {
        file_options = file_options.unit(unit.parse()?);
    }
    if let Some(encoding) = &args.paper.encoding {
        file_options = file_options.encoding(encoding)?;
    }
    let only = &args.paper.only;
    if only.is_empty() || only.iter().any(|one| ![Words, NearCopies].contains(one)) {
        let files = args.paper.file.iter().map(|path| Input::of_file(path));
        let files = files.collect::<Result<Vec<_>>>()?;
        let data_sets = resolve(&args.data.store(args.length()), names, args.synthetic)?;
        for input in data_sets.into_iter().chain(files) {
            let name = input.provenance.name.clone();
            run_on(args, input, &file_options, journal).context(name)?;
        }
    }
    if only.contains(&NearCopies) || (only.is_empty() && names.contains(&"dna")) {
        journal.begin(near_copies::section(args)?)?;
    }
    if args.runs_experiment(Words) {
        journal.begin(words::section(args.quick)?)?;
    }
    Ok(())
}

/// Reads `input`, cut to the length that the options ask for, or else to the paper's.
pub fn load(args: &BenchArgs, input: &mut Input, file_options: &ReadOptions) -> Result<Corpus> {
    let papers_length = published::named(&input.provenance.name).map(|paper| paper.symbols);
    let len = args.length().or(papers_length).unwrap_or(usize::MAX);
    let corpus = corpus::load(input, len, file_options)?;
    let (len, longest) = (corpus.len(), u32::MAX_LEN);
    ensure!(len >= SHORTEST, "the experiments need {SHORTEST} symbols or more, not {len}");
    ensure!(
        corpus.text_len() <= longest,
        "the experiments take at most {} symbols, gaps and documents: cut it with --length",
        grouped(longest)
    );
    Ok(corpus)
}

fn run_on(
    args: &BenchArgs,
    mut input: Input,
    file_options: &ReadOptions,
    journal: &mut Journal,
) -> Result<()> {
    use Experiment::{Crossover, Scale, SingleNf};
    let corpus = &load(args, &mut input, file_options)?;
    forecast::require_memory(args, corpus)?;
    let (data, is_dna) = (input.provenance, corpus::is_dna(corpus));
    let names = [&data.name].into_iter().chain(&data.stands_in_for);
    let mut published: Vec<_> = names.filter_map(|name| published::named(name)).collect();
    if published.is_empty() {
        published.extend(published::named(if is_dna { "dna" } else { "nyt" }));
    }
    let published_queries = if is_dna { &published::DNA_QUERIES } else { &published::NEWS_QUERIES };
    let trial = &Trial { args, corpus, label: &data.label(), published, published_queries };
    if args.paper.full {
        forecast::announce(trial)?;
    }
    journal.begin(Section { title: data.label(), data: vec![data], ..Section::default() })?;

    let findings = &mut Findings::default();
    with_text!(corpus, |text| run_on_strings(trial, text, findings, journal))?;
    if args.runs_experiment(SingleNf) || args.runs_experiment(Crossover) {
        trial.step("indexing the first half and drawing queries from the second");
        // The half may have fewer distinct symbols, and so a narrower type.
        let half = corpus::prefix(corpus, corpus.len() / 2)?;
        with_text!(half, |text| run_on_queries(trial, (&half, text), findings, journal))?;
    }
    if args.runs_experiment(Scale) {
        run_on_prefixes(trial, findings, journal)?;
    }
    journal.add(claims::table(trial, findings), [])?;
    journal.arrange(&ORDER);
    Ok(())
}

fn run_on_strings<S: Symbol>(
    trial: &Trial<'_>,
    _: Text<'_, S>,
    findings: &mut Findings,
    journal: &mut Journal,
) -> Result<()> {
    use Experiment::{AllNf, Distribution, Statistics};
    let (corpus, is_chosen) = (trial.corpus, |one| trial.args.runs_experiment(one));
    let strings = if is_chosen(AllNf) {
        trial.step("ALL-NF");
        let timed = task_times::measure::<S>(corpus, trial.budget(corpus.len()))?;
        journal.add([all_nf::times(trial, &timed.times)], [])?;
        let querying = all_nf::time_querying(trial, timed.arrays, &timed.strings)?;
        journal.add(
            [all_nf::against_querying(trial, &timed.times, querying, timed.strings.len())],
            [],
        )?;
        (findings.tasks, findings.seconds_querying_each) = (Some(timed.times), Some(querying.mean));
        timed.strings
    } else if is_chosen(Statistics) || is_chosen(Distribution) {
        trial.step("finding the strings with positive net frequency");
        strings::find(corpus)?
    } else {
        return Ok(());
    };
    if is_chosen(Statistics) {
        findings.shares = Some(Shares::of(&strings, corpus.len()));
        journal.add([statistics::table(trial, &strings)], [])?;
    }
    if is_chosen(Distribution) {
        let (table, plots) = distribution::measure(trial, &strings)?;
        journal.add([table], plots)?;
    }
    Ok(())
}

fn run_on_queries<S: Symbol>(
    trial: &Trial<'_>,
    (half, _): (&Corpus, Text<'_, S>),
    findings: &mut Findings,
    journal: &mut Journal,
) -> Result<()> {
    let seed = trial.args.data.seed;
    let workload = Workload::<S>::new(trial.corpus, half, trial.query_count(), seed)?;
    if trial.args.runs_experiment(Experiment::SingleNf) {
        trial.step("SINGLE-NF");
        let times =
            QueryTimes::measure(&workload, &CLASSES, trial.budget(trial.corpus.len()), seed)?;
        journal.add(single_nf::tables(trial, &workload, &times), [])?;
        findings.queries = Some(times);
    }
    if trial.args.runs_experiment(Experiment::Crossover) {
        let (crossover, tables, plots) = crossover::measure(trial, &workload)?;
        journal.add(tables, plots)?;
        findings.crossover = Some(crossover);
    }
    Ok(())
}

/// The whole text is measured only for what the other experiments have not.
fn run_on_prefixes(
    trial: &Trial<'_>,
    findings: &mut Findings,
    journal: &mut Journal,
) -> Result<()> {
    let (whole, mut points) = (trial.corpus.len(), Vec::new());
    for symbols in scale::prefix_lengths(whole).into_iter().chain([whole]) {
        trial.step(format_args!("scale: {} symbols", grouped(symbols)));
        let (corpus, mut own) = (corpus::prefix(trial.corpus, symbols)?, Findings::default());
        let known = if symbols == whole { &mut *findings } else { &mut own };
        let tasks = known
            .tasks
            .map_or_else(|| scale::time_tasks(trial, &corpus).map(|(tasks, _)| tasks), Ok)?;
        let queries =
            known.queries.take().map_or_else(|| scale::time_queries(trial, &corpus), Ok)?;
        (known.tasks, known.queries) = (Some(tasks), Some(queries.clone()));
        points.push(Point { symbols, queries, tasks });
    }
    let (tables, plots) = scale::present(trial, &points);
    journal.add(tables, plots)
}
