//! Every command and algorithm over a range of `--memory`: each run fits or is refused, and none is
//! refused that would fit in half.

use std::fs::File;
use std::io::Read;

use anyhow::{Result, ensure};

use super::disk::generated;
use super::process::{Job, Usage};
use super::rig::Rig;
use super::subject::Subject;
use crate::progress::step;
use crate::report::{Cell, Table};

const MIB: f64 = (1 << 20) as f64;

/// The limits, in MiB, rise from the least to the greatest: slowly while they are refused, as the
/// first that is not is the tightest.
const LEAST: usize = 32;
const GREATEST: usize = 4096;
const ACCEPTED_LIMITS: usize = 3;

/// Whatever the text, nearly so many MiB are set aside for the program and the engine's thread.
const SET_ASIDE: usize = 40;

/// `STRING` stands for a common symbol.
const ON_TEXT: &[&str] = &[
    "stats",
    "stats --algorithm hash",
    "stats --algorithm stack",
    "all",
    "all --algorithm hash",
    "all --algorithm stack",
    "all --max-len 12",
    "stats --max-len 100",
    "all --min-len 40",
    "all --shard 1/3",
    "all --format parquet --max-len 20",
    "all --columns len,score --min-nf 4",
    "top -n 200000 --max-len 20 --columns start,len",
    "top -n 900000 --format table",
    "top --by score --columns start,len",
    "phrases --columns start,len",
    "occurrences --columns doc,start,end",
    "occurrences --columns doc,start,end --algorithm hash",
    "occurrences --columns doc,start,end --algorithm stack",
    "spans",
    "spans --min-len 10 --columns start,source_start",
    "dedup",
    "unique",
    "unique --kmer 20",
    "unique --format bedgraph",
    "watch --window 200000 --every 1000000 --columns start,len",
    "explain -n 300000 STRING",
    "query STRING --columns nf,freq",
    "query STRING --algorithm dictionary",
    "query STRING --algorithm asa",
    "query STRING --algorithm crl",
    "query STRING --algorithm hsa",
    "query STRING --algorithm csa",
    "query STRING --algorithm hybrid",
    "index -o -",
    "index -o - --text-only",
    "index -o - --algorithm hash",
    "index -o - --algorithm stack",
];
const ON_INDEX: &[&str] = &["verify", "all", "spans", "query STRING"];

pub fn limits(rig: &mut Rig<'_>) -> Result<()> {
    let columns = ["input", "command", "least MiB", "peak / limit", "refused limit / peak"];
    let mut table = Table::new("limits", "limits: the worst of each sweep").columns(&columns);
    let mut faults = Vec::new();
    for subject in subjects(rig)? {
        let (indexing, index) = rig.indexing(&[], &subject);
        rig.once(&subject.label, &indexing)?;
        let string = common_symbol(&subject)?;
        let on_text = ON_TEXT.iter().map(|command| (*command, &subject, ""));
        let on_index = ON_INDEX.iter().map(|command| (*command, &index, " on an index"));
        for (command, input, place) in on_text.chain(on_index) {
            let (label, name) = (&subject.label, format!("{command}{place}"));
            step(format_args!("{label}: {name}"));
            let words =
                command.split(' ').map(|word| if word == "STRING" { &string } else { word });
            let words = Vec::from_iter(words.chain(["--threads", "4"]));
            let sweep = Sweep::of(rig, &rig.netfreq(&words, input).discarding_output())?;
            faults.extend(sweep.fault().map(|fault| format!("{label}: `{name}` {fault}")));
            let figures = [sweep.worst_share, sweep.worst_refusal()].map(Cell::measured);
            let names = [Cell::text(label), Cell::text(name), Cell::count(sweep.least_accepted)];
            table.row(names.into_iter().chain(figures));
        }
    }
    ensure!(faults.is_empty(), "\n{}", faults.join("\n"));
    table.note(format!("Four threads, and limits from {LEAST} MiB. A refusal must fit too."));
    rig.tables.push(table);
    Ok(())
}

/// Few symbols and many rows, as many symbols as words, the deepest repeats, and ordinary text.
fn subjects(rig: &mut Rig<'_>) -> Result<Vec<Subject>> {
    if !rig.args.suite.on.is_empty() {
        return rig.subjects(&[]);
    }
    let len = rig.args.length().filter(|&len| len < usize::MAX).unwrap_or(4_000_000);
    let mut rng = fastrand::Rng::with_seed(rig.args.data.seed);
    let bases = Vec::from_iter((0..len).map(|_| b"ACGT"[rng.usize(..4)]));
    let words = generated(rig, "distinct words", |out| {
        (0..len / 4).try_for_each(|number| writeln!(out, "w{number}"))
    })?;
    let (prose, path) = (rig.subject("sotu")?, rig.scratch_file("txt"));
    Ok(vec![
        generated(rig, "random DNA", |out| out.write_all(&bases))?,
        words.with("--unit", "word"),
        generated(rig, "one letter", |out| out.write_all(&vec![b'a'; len]))?,
        prose.prefix_at(len, path)?,
    ])
}

/// The first word, or the letter that the beginning has the most of.
fn common_symbol(subject: &Subject) -> Result<String> {
    let mut text = Vec::new();
    File::open(&subject.path)?.take(1000).read_to_end(&mut text)?;
    if subject.options.iter().any(|option| option == "word") {
        return Ok(String::from_utf8_lossy(&text).split_whitespace().take(1).collect());
    }
    let count = |letter: &u8| memchr::memchr_iter(*letter, &text).count();
    let letter = text.iter().copied().filter(u8::is_ascii_alphabetic).max_by_key(count);
    Ok(char::from(letter.unwrap_or(b'a')).into())
}

/// What one command did under each limit. Sizes are in MiB.
struct Sweep {
    greatest_refused: usize,
    least_accepted: usize,
    least_peak: f64,
    /// The highest share of its limit that a run took.
    worst_share: f64,
}

impl Sweep {
    fn of(rig: &Rig<'_>, job: &Job) -> Result<Self> {
        let mut sweep =
            Self { greatest_refused: 0, least_accepted: 0, least_peak: f64::MAX, worst_share: 0.0 };
        let (mut limit, mut accepted) = (LEAST, 0);
        while accepted < ACCEPTED_LIMITS {
            ensure!(limit <= GREATEST, "`{}` is refused even {GREATEST} MiB", job.name);
            let usage = run_within(rig, job, limit)?;
            let peak = usage.peak_bytes / MIB;
            sweep.worst_share = sweep.worst_share.max(peak / limit as f64);
            if usage.is_refusal() {
                sweep.greatest_refused = limit;
                limit =
                    (limit + limit / 16).max(least_needed(&usage).unwrap_or(0).saturating_sub(1));
                continue;
            }
            usage.succeeded(job)?;
            if accepted == 0 {
                sweep.least_accepted = limit;
            }
            sweep.least_peak = sweep.least_peak.min(peak);
            (limit, accepted) = (limit + limit / 3, accepted + 1);
        }
        Ok(sweep)
    }

    fn worst_refusal(&self) -> f64 {
        self.greatest_refused as f64 / self.least_peak
    }

    fn fault(&self) -> Option<String> {
        let Self { greatest_refused, least_peak, worst_share, .. } = self;
        if *worst_share > 1.0 {
            return Some(format!("takes {worst_share:.2} times its limit"));
        }
        (self.worst_refusal() >= 2.0 && *greatest_refused >= SET_ASIDE)
            .then(|| format!("is refused {greatest_refused} MiB, but takes {least_peak:.0}"))
    }
}

/// The MiB that a refusal names. All lower limits would be refused too.
fn least_needed(refusal: &Usage) -> Option<usize> {
    refusal.messages.split_once("at least ")?.1.split_once(" MiB")?.0.parse().ok()
}

fn run_within(rig: &Rig<'_>, job: &Job, limit: usize) -> Result<Usage> {
    let mut job = job.clone();
    job.arguments.extend(["--memory".into(), format!("{limit}M").into()]);
    rig.launch(&job, &mut |_| Ok(()))
}
