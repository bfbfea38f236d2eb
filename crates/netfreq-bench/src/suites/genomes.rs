//! Both strands and mappability: their cost, and a genome of human size checked by scanning.

use std::fs;
use std::io::{BufRead, BufReader};
use std::ops::Range;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use rayon::prelude::*;

use super::figures::MB;
use super::rig::Rig;
use super::spot_check::{Reservoir, net_starts, starts_of};
use super::subject::Subject;
use crate::data::reverse_complement;
use crate::progress::step;

const KMER: usize = 36;
const SAMPLE: usize = 20;

pub fn genomes(rig: &mut Rig<'_>) -> Result<()> {
    let kmer = KMER.to_string();
    for subject in rig.subjects(&["chrx"])? {
        let commands: [&[&str]; 6] = [
            &["stats"],
            &["stats", "--both-strands"],
            &["unique", "--both-strands", "--kmer", &kmer],
            &["unique", "--both-strands"],
            &["unique", "--both-strands", "--format", "bedgraph"],
            &["all", "--both-strands"],
        ];
        let jobs = commands.map(|command| rig.netfreq(command, &subject).discarding_output());
        let outcomes = rig.race(&subject.label, &jobs)?;
        for (index, job) in jobs.iter().enumerate().skip(1) {
            let base = usize::from(index > 1);
            let measure = format!("{} / {}", job.name, jobs[base].name);
            rig.figures.add(
                &subject.label,
                &measure,
                outcomes[index].seconds() / outcomes[base].seconds(),
            );
        }
        time_track(rig, &subject)?;
    }
    compare_strains(rig)
}

fn time_track(rig: &mut Rig<'_>, subject: &Subject) -> Result<()> {
    let kmer = KMER.to_string();
    let flags: [&[&str]; 3] =
        [&[], &["--format", "bedgraph", "--bin", "1000"], &["--format", "bedgraph"]];
    let job = |flags: &[&str]| {
        rig.netfreq(&[&["unique", "--both-strands", "--kmer", &kmer], flags].concat(), subject)
    };
    let outcomes = rig.race(&subject.label, &flags.map(|flags| job(flags).discarding_output()))?;
    for (name, outcome) in ["binned track", "track"].into_iter().zip(&outcomes[1..]) {
        rig.figures.add(
            &subject.label,
            &format!("{name} / unique --kmer"),
            outcome.seconds() / outcomes[0].seconds(),
        );
    }
    Ok(())
}

/// Compares one genome of Staphylococcus aureus with four others. Generated data has none.
fn compare_strains(rig: &mut Rig<'_>) -> Result<()> {
    let all = rig.subject("bacteria")?;
    let text = fs::read_to_string(&all.path)?;
    let records = text
        .split('>')
        .filter(|record| record.lines().next().is_some_and(|header| header.contains("aureus")));
    let mut strains = Vec::new();
    for record in records.take(5) {
        strains.push(Subject { path: rig.scratch_file("fa"), ..all.clone() });
        fs::write(&strains[strains.len() - 1].path, format!(">{record}"))?;
    }
    let Some((first, others)) = strains.split_first() else { return Ok(()) };
    let commands: [&[&str]; 3] = [
        &["spans", "--min-len", "31"],
        &["unique", "--kmer", "31"],
        &["spans", "--min-len", "31", "--in-every"],
    ];
    let jobs = commands.map(|command| {
        let mut job =
            rig.netfreq(&[command, &["--both-strands"]].concat(), first).discarding_output();
        job.arguments.extend(
            others.iter().flat_map(|other| ["--against".into(), other.path.clone().into()]),
        );
        job
    });
    let outcomes = rig.race(&all.label, &jobs)?;
    for (name, outcome) in ["markers", "spans --in-every"].into_iter().zip(&outcomes[1..]) {
        rig.figures.add(
            &all.label,
            &format!("{name} / spans --against"),
            outcome.seconds() / outcomes[0].seconds(),
        );
    }
    Ok(())
}

pub fn human_size(rig: &mut Rig<'_>) -> Result<()> {
    ensure!(rig.args.suite.on.is_empty(), "it takes no --on: it generates its own genome");
    rig.store.generated_length.get_or_insert(3_100_000_000);
    // In the scratch folder, so that gigabytes do not stay behind.
    rig.store.folder = rig.scratch_file("data");
    let (subject, kmer) = (rig.subject("synthetic-genome")?, KMER.to_string());
    let rows =
        sample(rig, &subject, &["all", "--columns", "doc_index,start,end,strand,nf,freq,string"])?;
    let ranges =
        sample(rig, &subject, &["unique", "--kmer", &kmer, "--columns", "doc_index,start,end"])?;

    step(format_args!("{}: scanning both strands for the samples", subject.label));
    let genome = BothStrands::of(&fs::read(&subject.path)?);
    rows.par_iter().try_for_each(|row| genome.check_row(row))?;
    ranges.par_iter().try_for_each(|range| genome.check_mappable(range))?;
    let confirmed = (rows.len() + ranges.len()) as f64;
    rig.figures.add(&subject.label, "lines confirmed by scanning", confirmed);
    rig.figures.table.note("The runner reads and samples the lines meanwhile, on the same cores.");
    Ok(())
}

/// Runs a command on both strands, and returns some of its lines.
fn sample(rig: &mut Rig<'_>, subject: &Subject, command: &[&str]) -> Result<Vec<String>> {
    let job = rig.netfreq(&[command, &["--both-strands", "--no-header"]].concat(), subject);
    step(format_args!("{}: {}", subject.label, job.name));
    let (mut lines, mut rng) = (Reservoir::new(SAMPLE), Rng::with_seed(rig.args.data.seed));
    let usage = rig.launch(&job, &mut |output| {
        let (mut output, mut line) = (BufReader::with_capacity(1 << 20, output), String::new());
        while output.read_line(&mut line)? > 0 {
            lines.offer(line.trim_end(), &mut rng);
            line.clear();
        }
        Ok(())
    })?;
    let usage = usage.succeeded(&job)?;
    ensure!(lines.seen > 0, "`{}` printed nothing", job.name);
    rig.record(&subject.label, &job.name, 1, &usage);
    for (figure, value) in [("lines", lines.seen as f64), ("peak MB", usage.peak_bytes / MB)] {
        rig.figures.add(&subject.label, &format!("{}: {figure}", command[0]), value);
    }
    Ok(lines.rows)
}

/// Each sequence after an `N`, another `N`, and then the reverse complement of all that.
struct BothStrands {
    text: Vec<u8>,
    starts: Vec<usize>,
}

impl BothStrands {
    fn of(fasta: &[u8]) -> Self {
        let (mut text, mut starts) = (Vec::with_capacity(2 * fasta.len()), Vec::new());
        for line in fasta.split(|&byte| byte == b'\n') {
            text.extend_from_slice(if line.starts_with(b">") { b"N" } else { line });
            starts.extend(line.starts_with(b">").then_some(text.len()));
        }
        text.push(b'N');
        text.extend_from_within(..);
        let half = text.len() / 2;
        reverse_complement(&mut text[half..]);
        Self { text, starts }
    }

    /// The range that a line begins with, and its other cells.
    fn parse<'a>(&self, line: &'a str) -> Result<(Range<usize>, Vec<&'a str>)> {
        let cells = Vec::from_iter(line.split('\t'));
        let (&[document, start, end], rest) =
            cells.split_first_chunk().context("a line is too short")?;
        let first =
            self.starts.get(document.parse::<usize>()?).context("there is no such sequence")?;
        Ok((first + start.parse::<usize>()?..first + end.parse::<usize>()?, rest.to_vec()))
    }

    fn check_row(&self, line: &str) -> Result<()> {
        let (range, cells) = self.parse(line)?;
        let string = cells.last().context("a row has no string")?;
        let (all, len) = (starts_of(&self.text, string.as_bytes()), string.len());
        let on_given = |start: usize| start.min(self.text.len() - len - start);
        let mut net = net_starts(&self.text, &all, len, Some(b'N'));
        net.sort_by_key(|&start| (on_given(start), start));
        net.dedup_by_key(|start| on_given(*start));
        let first =
            *net.first().with_context(|| format!("the row {line:?} has no net occurrence"))?;
        let strand = if first == on_given(first) { "+" } else { "-" };
        let found = format!("{strand}\t{}\t{}\t{string}", net.len(), all.len());
        let mut reversed = string.as_bytes().to_vec();
        reverse_complement(&mut reversed);
        let is_right =
            range == (on_given(first)..on_given(first) + len) && found == cells.join("\t");
        ensure!(
            is_right && string.as_bytes() <= &reversed[..],
            "the row {line:?} is wrong: the text gives {found:?} at {first}"
        );
        Ok(())
    }

    /// The first and the last read of a range occur once, and those next to them do not.
    fn check_mappable(&self, line: &str) -> Result<()> {
        let (Range { start, end }, _) = self.parse(line)?;
        let is_unique = |start: usize| {
            let read = &self.text[start..start + KMER];
            !read.contains(&b'N') && starts_of(&self.text, read).len() == 1
        };
        let found = [start - 1, start, end - KMER, end + 1 - KMER].map(is_unique);
        ensure!(found == [false, true, true, false], "the range {line:?} is wrong at its ends");
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scan_accepts_only_true_lines() {
        let genome = BothStrands::of(b">a\nCTT\nTG\n>b\nGTTTC\n");
        assert!(genome.check_row("0\t1\t4\t-\t2\t2\tAAA").is_ok());
        for wrong in [
            "0\t1\t4\t+\t2\t2\tTTT",
            "1\t1\t4\t-\t2\t2\tAAA",
            "0\t1\t4\t-\t1\t2\tAAA",
            "0\t1\t3\t-\t2\t4\tAA",
        ] {
            assert!(genome.check_row(wrong).is_err(), "{wrong}");
        }
        let genome =
            BothStrands::of(format!(">a\n{}C{}\n", "A".repeat(40), "A".repeat(40)).as_bytes());
        assert!(genome.check_mappable("0\t5\t76").is_ok());
        assert!(
            genome.check_mappable("0\t4\t76").is_err()
                && genome.check_mappable("0\t5\t75").is_err()
        );
    }
}
