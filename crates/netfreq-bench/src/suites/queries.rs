//! The dictionary against the paper's query algorithms. Queries take nanoseconds, so this suite
//! alone times the library in this process.

use anyhow::{Result, ensure};
use netfreq_core::{Corpus, Symbol, Text, with_text};
use netfreq_io::ReadOptions;

use super::rig::Rig;
use crate::data::corpus::prefix;
use crate::paper::workload::{Answerer, Exam, Workload, one_by_one};
use crate::paper::{self, dictionary, strings};
use crate::progress::step;
use crate::report::{Cell, Table};
use crate::text::grouped;

const METHODS: [&str; 5] = ["CRL", "ASA", "hybrid", "dictionary", "dictionary, batched"];

pub fn queries(rig: &mut Rig<'_>) -> Result<()> {
    let count = if rig.args.quick { 20_000 } else { 500_000 };
    let mut table = Table::new("queries", "queries: nanoseconds a query")
        .columns(&["input", "queries"])
        .columns(&METHODS);
    for mut input in rig.inputs(&rig.names(&["english", "chrx"]))? {
        let whole = paper::load(rig.args, &mut input, &ReadOptions::new())?;
        let (label, half) = (input.provenance.label(), prefix(&whole, whole.len() / 2)?);
        let times = with_text!(half, |text| measure(rig, &label, [&whole, &half], text, count))?;
        for (mix, times) in ["the paper's mix", "only nf > 0"].into_iter().zip(times) {
            let names = [&label, mix].map(Cell::text);
            table.row(names.into_iter().chain(times.map(|time| Cell::measured(time * 1e9))));
            let best = times[0].min(times[1]).min(times[2]);
            for (way, time) in [("one at a time", times[3]), ("batched", times[4])] {
                rig.figures.add(&label, &format!("{mix}, {way}, speed-up"), best / time);
            }
        }
        rig.data.push(input.provenance);
    }
    table.note(format!(
        "One thread, up to {} queries that are already encoded, the fastest pass of {}, from cold \
         caches. As in the paper, the first half of the text is indexed and the mix is drawn from \
         the second. The strings with nf > 0 are a uniform sample, in random order.",
        grouped(count),
        rig.runs
    ));
    rig.tables.push(table);
    rig.figures
        .table
        .note("The speed-up is the dictionary's over the best of CRL, ASA and hybrid.");
    Ok(())
}

/// The seconds a query of each of [`METHODS`], on the paper's mix and on positive strings.
fn measure<S: Symbol>(
    rig: &Rig<'_>,
    label: &str,
    [whole, half]: [&Corpus; 2],
    text: Text<'_, S>,
    count: usize,
) -> Result<[[f64; METHODS.len()]; 2]> {
    step(format_args!("{label}: building"));
    let seed = rig.args.data.seed;
    let positive =
        Exam::of_strings(text, &strings::shuffled_sample(&strings::find(half)?, count, seed));
    ensure!(!positive.answers.is_empty(), "{label} has no string with positive net frequency");
    let (workload, dictionary) =
        (Workload::new(whole, half, count, seed)?, dictionary::build(half)?);
    let [crl, asa, hybrid] =
        workload.augmented.each_ref().map(|built| one_by_one(&*built.structure));
    let (single, batched) = (dictionary::one_by_one(&dictionary), dictionary::batched(&dictionary));
    let answerers: [&Answerer<'_, S>; _] = [&crl, &asa, &hybrid, &single, &batched];

    let mut fastest = [[f64::INFINITY; METHODS.len()]; 2];
    for run in 1..=rig.runs {
        step(format_args!("{label}: pass {run} of {}", rig.runs));
        for (exam, fastest) in [&workload.exam, &positive].into_iter().zip(&mut fastest) {
            for ((name, answer), fastest) in METHODS.iter().zip(answerers).zip(fastest) {
                *fastest = fastest.min(exam.time(name, answer)?);
            }
        }
    }
    Ok(fastest)
}
