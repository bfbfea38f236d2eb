//! The experiments of the paper, run in this process.

mod all_nf;
mod crossover;
pub mod dictionary;
mod distribution;
mod published;
mod queries;
mod single_nf;
mod statistics;
pub mod strings;
mod timing;
mod words;
pub mod workload;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use netfreq_core::{Corpus, Position, Symbol, Text, with_text};
use netfreq_io::ReadOptions;

use crate::args::BenchArgs;
use crate::data::{Input, corpus, resolve};
use crate::progress::step;
use crate::report::{Section, grouped};
use published::{Published, PublishedQueries};
use workload::Workload;

/// Less text leaves too little to draw queries from.
const SHORTEST: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Experiment {
    /// The number and total length of the strings with positive net frequency
    Statistics,
    /// Net frequency by length, at two text sizes
    Distribution,
    /// Query times and sizes of the structures
    SingleNf,
    /// ASA against CRL by frequency and by length
    Crossover,
    /// Algorithms 2 and 3, and asking for each of their strings
    AllNf,
    /// The net occurrences of Fibonacci and Thue-Morse words
    Words,
}

/// One data set, and what every experiment on it needs to know.
pub struct Trial<'a> {
    args: &'a BenchArgs,
    corpus: &'a Corpus,
    label: &'a str,
    /// The paper's data sets that this one is, stands in for, or is most like.
    published: Vec<&'static Published>,
    published_queries: &'static PublishedQueries,
}

/// Runs the experiments on each of `names` and each `--file`, and hands over each section.
pub fn run(
    args: &BenchArgs,
    names: &[&str],
    finish: &mut dyn FnMut(Section) -> Result<()>,
) -> Result<()> {
    let mut file_options = ReadOptions::new();
    if let Some(unit) = &args.paper.unit {
        file_options = file_options.unit(unit.parse()?);
    }
    if let Some(encoding) = &args.paper.encoding {
        file_options = file_options.encoding(encoding)?;
    }
    if args.paper.only != [Experiment::Words] {
        let files = args.paper.file.iter().map(|path| Input::of_file(path));
        let files = files.collect::<Result<Vec<_>>>()?;
        let data_sets = resolve(&args.data.store(args.length()), names, args.synthetic)?;
        for input in data_sets.into_iter().chain(files) {
            let name = input.provenance.name.clone();
            finish(run_on(args, input, &file_options).context(name)?)?;
        }
    }
    if is_chosen(args, Experiment::Words) {
        finish(words::section(args.quick)?)?;
    }
    Ok(())
}

fn is_chosen(args: &BenchArgs, experiment: Experiment) -> bool {
    args.paper.only.is_empty() || args.paper.only.contains(&experiment)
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

fn run_on(args: &BenchArgs, mut input: Input, file_options: &ReadOptions) -> Result<Section> {
    let corpus = &load(args, &mut input, file_options)?;
    let (data, is_dna) = (input.provenance, corpus::is_dna(corpus));
    let names = [&data.name].into_iter().chain(&data.stands_in_for);
    let mut published: Vec<_> = names.filter_map(|name| published::named(name)).collect();
    if published.is_empty() {
        published.extend(published::named(if is_dna { "dna" } else { "nyt" }));
    }
    let published_queries = if is_dna { &published::DNA_QUERIES } else { &published::NEWS_QUERIES };
    let trial = Trial { args, corpus, label: &data.label(), published, published_queries };
    let mut section = Section { title: data.label(), data: vec![data], ..Section::default() };
    with_text!(corpus, |text| trial.run(text, &mut section))?;
    Ok(section)
}

impl Trial<'_> {
    fn run<S: Symbol>(&self, text: Text<'_, S>, section: &mut Section) -> Result<()> {
        use Experiment::{AllNf, Crossover, Distribution, SingleNf, Statistics};
        let chosen = |experiment| is_chosen(self.args, experiment);
        let mut strings = Vec::new();
        if [Statistics, Distribution, AllNf].into_iter().any(chosen) {
            self.step("finding the strings with positive net frequency");
            strings = strings::find(self.corpus)?;
        }
        if chosen(Statistics) {
            section.tables.push(statistics::table(self, &strings));
        }
        if chosen(Distribution) {
            distribution::add(self, &strings, section)?;
        }
        if chosen(SingleNf) || chosen(Crossover) {
            // The half may have fewer distinct symbols, and so a narrower type.
            let half = corpus::prefix(self.corpus, self.corpus.len() / 2)?;
            with_text!(half, |text| self.run_queries(&half, text, section))?;
        }
        if chosen(AllNf) {
            section.tables.extend(all_nf::tables(self, text, &strings)?);
        }
        Ok(())
    }

    fn run_queries<S: Symbol>(
        &self,
        half: &Corpus,
        _: Text<'_, S>,
        section: &mut Section,
    ) -> Result<()> {
        self.step("indexing the first half and drawing queries from the second");
        let count = self.by_scale(20_000, 300_000, self.published_queries.count);
        let workload = Workload::<S>::new(self.corpus, half, count, self.args.data.seed)?;
        if is_chosen(self.args, Experiment::SingleNf) {
            section.tables.extend(single_nf::tables(self, &workload)?);
        }
        if is_chosen(self.args, Experiment::Crossover) {
            crossover::add(self, &workload, section)?;
        }
        Ok(())
    }

    fn by_scale(&self, quick: usize, default: usize, full: usize) -> usize {
        match (self.args.quick, self.args.paper.full) {
            (true, _) => quick,
            (_, true) => full,
            _ => default,
        }
    }

    fn step(&self, what: impl std::fmt::Display) {
        step(format_args!("{}: {what}", self.label));
    }

    /// A title that names the data.
    fn title(&self, what: &str) -> String {
        format!("{what}: {}", self.label)
    }
}
