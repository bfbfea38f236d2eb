//! Questions of a benchmark that are planted in other text: what `contamination` finds, and how fast.

use std::collections::BTreeSet;
use std::fs;

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::formats::Paragraphs;
use super::rig::Rig;
use super::subject::Subject;

/// How many questions are planted in each form.
const PLANTED: usize = 100;

type Form = (&'static str, fn(&str) -> String);

const FORMS: [Form; 3] =
    [("as they are", str::to_owned), ("restyled", restyled), ("edited", edited)];

/// In upper case, and with other punctuation, spacing and line breaks.
fn restyled(question: &str) -> String {
    let restyle = |c: char| match c {
        '.' | '?' => " !\n".to_owned(),
        ',' => " ;  ".to_owned(),
        '\'' => "\u{2019}".to_owned(),
        '-' => " \u{2013} ".to_owned(),
        c => c.to_uppercase().collect(),
    };
    question.chars().map(restyle).collect()
}

/// With one word in 20 replaced.
fn edited(question: &str) -> String {
    let words = question.split_whitespace().enumerate();
    Vec::from_iter(words.map(|(at, word)| if at % 20 == 10 { "something" } else { word })).join(" ")
}

pub fn contamination(rig: &mut Rig<'_>) -> Result<()> {
    let source = rig.subject("gsm8k")?;
    let questions = questions_in(&source)?;
    let benchmark = Subject::text_at(&source.label, rig.scratch_file("jsonl"));
    fs::write(&benchmark.path, as_jsonl("question", &questions))?;
    let step = questions.len() / (FORMS.len() * PLANTED);
    ensure!(step > 0, "{} has too few questions", source.label);
    let planted = Vec::from_iter((0..FORMS.len() * PLANTED).map(|number| number * step));

    for text in rig.subjects(&["english"])? {
        let mut documents = Paragraphs::of(&text)?.all;
        for (number, &item) in planted.iter().enumerate() {
            let at = number * documents.len() / planted.len();
            let (before, after) = (&documents[at], &documents[(at + 1) % documents.len()]);
            documents[at] =
                format!("{before} {} {after}", FORMS[number % FORMS.len()].1(&questions[item]));
        }
        let (training, jsonl) = (rig.scratch_file("jsonl"), as_jsonl("text", &documents));
        fs::write(&training, &jsonl)?;
        let mut job =
            rig.netfreq(&["contamination", "--no-header", "--columns", "doc_index"], &benchmark);
        job.arguments.extend(["--against".into(), training.into()]);
        let label = format!("{} in {}", source.label, text.label);
        let outcomes = rig.race(&label, &[rig.yardstick(&text)?, job])?;

        let rows = String::from_utf8_lossy(&outcomes[1].output).into_owned();
        let found: BTreeSet<usize> = rows.lines().map(str::parse).collect::<Result<_, _>>()?;
        for (first, (form, _)) in FORMS.iter().enumerate() {
            let count = planted[first..]
                .iter()
                .step_by(FORMS.len())
                .filter(|item| found.contains(item))
                .count();
            rig.figures.add(&label, &format!("found of {PLANTED}, {form}"), count as f64);
        }
        rig.figures.add(
            &label,
            "false alarms",
            found.iter().filter(|item| !planted.contains(item)).count() as f64,
        );
        let [sorting, checking] = [(0, text.file_size()?), (1, jsonl.len())]
            .map(|(job, bytes)| outcomes[job].seconds() / bytes as f64);
        rig.figures.add(&label, "time for a byte / yardstick", checking / sorting);
        rig.figures.add(&label, "MB of JSONL a second", 1e-6 / checking);
    }
    Ok(())
}

/// The questions of GSM8K, or as many paragraphs of its stand-in.
fn questions_in(source: &Subject) -> Result<Vec<String>> {
    let question = |line: &str| {
        Some(serde_json::from_str::<Value>(line).ok()?["question"].as_str()?.to_owned())
    };
    let questions = Vec::from_iter(fs::read_to_string(&source.path)?.lines().filter_map(question));
    Ok(if questions.is_empty() {
        Paragraphs::of(source)?.all.into_iter().take(1319).collect()
    } else {
        questions
    })
}

fn as_jsonl(field: &str, documents: &[String]) -> String {
    documents.iter().map(|text| json!({ field: text }).to_string() + "\n").collect()
}
