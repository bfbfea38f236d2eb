//! What every suite needs: inputs, commands, interleaved runs and the tables that they fill.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use super::figures::{Figures, MB};
use super::outcome::Outcome;
use super::process::{self, Job, OutputReader, Usage};
use super::subject::Subject;
use crate::args::{BenchArgs, Reference};
use crate::data::{Input, Kind, Provenance, Store, resolve};
use crate::files::StreamHash;
use crate::progress::step;
use crate::report::{Cell, Section, Table};
use crate::text::grouped;

pub struct Rig<'a> {
    pub args: &'a BenchArgs,
    pub store: Store,
    pub figures: Figures,
    pub data: Vec<Provenance>,
    /// Those of the suite itself, besides the processes and the figures.
    pub tables: Vec<Table>,
    pub runs: usize,
    name: &'a str,
    binary: PathBuf,
    scratch: TempDir,
    scratch_files: usize,
    timings: Table,
}

impl<'a> Rig<'a> {
    pub fn new(name: &'a str, usual_runs: usize, args: &'a BenchArgs) -> Result<Self> {
        let store = args.data.store(args.length());
        let beside_runner = format!("netfreq{}", std::env::consts::EXE_SUFFIX);
        let beside_runner = std::env::current_exe()?.with_file_name(beside_runner);
        // Not the system's temporary folder, which may be small or count as memory.
        let parent = store.folder.join("scratch");
        let scratch = (std::fs::create_dir_all(&parent).and_then(|()| TempDir::new_in(&parent)))
            .with_context(|| format!("cannot write in {}", parent.display()))?;
        let columns = ["input", "command", "runs", "wall s", "CPU s", "peak MB"];
        Ok(Self {
            args,
            store,
            figures: Figures::new(format!("{name}: figures")),
            data: Vec::new(),
            tables: Vec::new(),
            runs: args.runs_or(usual_runs),
            name,
            binary: args.suite.netfreq.clone().unwrap_or(beside_runner),
            scratch,
            scratch_files: 0,
            timings: Table::new("timings", format!("{name}: processes")).columns(&columns),
        })
    }

    /// The data sets of `--on`, or else `defaults`.
    pub fn names(&self, defaults: &[&'a str]) -> Vec<&'a str> {
        let chosen = &self.args.suite.on;
        if chosen.is_empty() {
            defaults.to_vec()
        } else {
            chosen.iter().map(|name| &**name).collect()
        }
    }

    pub fn inputs(&mut self, names: &[&str]) -> Result<Vec<Input>> {
        resolve(&self.store, names, self.args.synthetic)
    }

    /// The [`names`](Self::names) as files.
    pub fn subjects(&mut self, defaults: &[&'a str]) -> Result<Vec<Subject>> {
        let inputs = self.inputs(&self.names(defaults))?;
        inputs.into_iter().map(|input| self.subject_of(input)).collect()
    }

    /// One data set as a file, whatever `--on` says.
    pub fn subject(&mut self, name: &str) -> Result<Subject> {
        let input = self.inputs(&[name])?.remove(0);
        self.subject_of(input)
    }

    fn subject_of(&mut self, mut input: Input) -> Result<Subject> {
        let mut subject = Subject::of(&input)?;
        let len = self.args.length().unwrap_or(usize::MAX);
        if !input.provenance.synthetic && subject.file_size()? > len {
            input.provenance.cut = Some(format!("first {} bytes", grouped(len)));
            let path = self.scratch_file(subject.kind.extension());
            subject = Subject::of(&input)?.prefix_at(len, path)?;
        }
        if !self.data.iter().any(|data| data.label() == subject.label) {
            self.data.push(input.provenance);
        }
        Ok(subject)
    }

    /// A new path that goes away with the suite.
    pub fn scratch_file(&mut self, extension: &str) -> PathBuf {
        self.scratch_files += 1;
        self.scratch.path().join(format!("{}.{extension}", self.scratch_files))
    }

    /// The same, as an empty folder.
    pub fn scratch_folder(&mut self) -> Result<PathBuf> {
        let folder = self.scratch_file("d");
        std::fs::create_dir(&folder)?;
        Ok(folder)
    }

    /// The names of the engines of `--against`, or else of `defaults`.
    pub fn references(&self, defaults: &[Reference]) -> Vec<&'static str> {
        let chosen = &self.args.suite.against;
        let name = |reference: &Reference| match reference {
            Reference::Stack => Some("stack"),
            Reference::Hash => Some("hash"),
            Reference::None => None,
        };
        let references = if chosen.is_empty() { defaults } else { chosen };
        references.iter().filter_map(name).collect()
    }

    /// `netfreq COMMAND... INPUT`.
    pub fn netfreq(&self, command: &[&str], subject: &Subject) -> Job {
        let mut arguments: Vec<OsString> = command.iter().map(OsString::from).collect();
        arguments.push(subject.path.clone().into());
        arguments.extend(subject.options.iter().cloned());
        if command[0] == "stats" {
            arguments.extend(["--format".into(), "jsonl".into()]);
        }
        if let (Some(threads), false) = (self.args.threads, command.contains(&"--threads")) {
            arguments.extend(["--threads".into(), threads.to_string().into()]);
        }
        let (name, program) = (command.join(" "), self.binary.clone());
        Job { name, program, arguments, kernel: None, discards_output: false, is_slow: false }
    }

    /// `netfreq stats` by the default engine, and then by each of `references`.
    pub fn stats_by_each(&self, references: &[&str], subject: &Subject) -> Vec<Job> {
        let by = |engine: &&str| self.netfreq(&["stats", "--algorithm", engine], subject);
        [self.netfreq(&["stats"], subject)].into_iter().chain(references.iter().map(by)).collect()
    }

    /// `netfreq index OPTIONS... INPUT -o FILE`, and the index that it will write.
    pub fn indexing(&mut self, options: &[&str], subject: &Subject) -> (Job, Subject) {
        let index = subject.indexed_at(self.scratch_file("nfi"));
        let mut job = self.netfreq(&[&["index"], options].concat(), subject);
        job.arguments.extend(["-o".into(), index.path.clone().into()]);
        (job, index)
    }

    pub fn yardstick(&self, subject: &Subject) -> Result<Job> {
        let threads = format!("--threads={}", rayon::current_num_threads());
        let mut arguments: Vec<OsString> = vec!["child".into(), "yardstick".into(), threads.into()];
        arguments.extend((subject.kind == Kind::Dna).then(|| "--fasta".into()));
        arguments.extend(["--".into(), subject.path.clone().into()]);
        let (name, program) = ("yardstick".to_owned(), std::env::current_exe()?);
        Ok(Job { name, program, arguments, kernel: None, discards_output: true, is_slow: false })
    }

    /// Runs `job` once, however it ends.
    pub fn launch(&self, job: &Job, read: &mut OutputReader<'_>) -> Result<Usage> {
        process::run(job, self.scratch.path(), self.args.suite.timeout, read)
    }

    /// Runs `job` once, and requires that it succeeds.
    pub fn once(&self, label: &str, job: &Job) -> Result<Outcome> {
        let mut output = Vec::new();
        let usage =
            self.launch(job, &mut |stream| Ok(stream.read_to_end(&mut output).map(drop)?))?;
        Ok(Outcome { usage: usage.succeeded(job).context(label.to_owned())?, output })
    }

    /// Runs the jobs in turn, [`runs`](Self::runs) times over, so that a slow spell of the machine
    /// falls on all of them. Records their timings.
    pub fn race(&mut self, label: &str, jobs: &[Job]) -> Result<Vec<Outcome>> {
        let mut runs: Vec<Vec<Outcome>> = vec![Vec::new(); jobs.len()];
        for round in 0..self.runs {
            for (job, done) in jobs.iter().zip(&mut runs) {
                if round == 0 || !job.is_slow || self.args.runs.is_some() {
                    let outcome = self.once(label, job)?;
                    step(format_args!("{label}: {}: {:.3} s", job.name, outcome.seconds()));
                    done.push(outcome);
                }
            }
        }
        let mut outcomes = Vec::new();
        for (job, done) in jobs.iter().zip(runs) {
            let count = done.len();
            let best =
                Outcome::best_of(done).with_context(|| format!("{label}: `{}`", job.name))?;
            self.record(label, &job.name, count, &best.usage);
            outcomes.push(best);
        }
        Ok(outcomes)
    }

    pub fn record(&mut self, label: &str, command: &str, runs: usize, usage: &Usage) {
        let figures = [usage.wall_seconds, usage.cpu_seconds, usage.peak_bytes / MB];
        let names = [Cell::text(label), Cell::text(command), Cell::count(runs)];
        self.timings.row(names.into_iter().chain(figures.map(Cell::measured)));
    }

    /// Requires, in runs that are not timed, that each list of jobs prints the same bytes in all.
    pub fn check_same_output(&self, label: &str, lists: &[Vec<Job>]) -> Result<()> {
        let mut hashes = Vec::new();
        for jobs in lists.iter().filter(|_| lists.len() > 1) {
            step(format_args!("{label}: checking the output of {}", jobs[0].name));
            let mut hash = StreamHash::default();
            for job in jobs {
                let job = Job { discards_output: false, ..job.clone() };
                self.launch(&job, &mut |stream| Ok(hash.add(stream)?))?.succeeded(&job)?;
            }
            hashes.push(hash.finish());
            let (first, this) = (&lists[0][0].name, &jobs[0].name);
            ensure!(hashes.last() == hashes.first(), "{label}: `{this}` disagrees with `{first}`");
        }
        Ok(())
    }

    pub fn finish(mut self) -> Section {
        let threads = rayon::current_num_threads();
        self.timings.note(format!(
            "The fastest run, and the highest peak of all runs; {threads} threads unless stated. \
             MB is 1,000,000 bytes."
        ));
        self.tables.extend([self.timings, self.figures.table]);
        self.tables.retain(|table| !table.rows.is_empty());
        let synthetic = self.data.iter().all(|data| data.synthetic);
        let title = format!("{}{}", self.name, if synthetic { " (synthetic)" } else { "" });
        Section { title, data: self.data, tables: self.tables, plots: Vec::new() }
    }
}
