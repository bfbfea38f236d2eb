//! How many of the best strings are in a reference list, and what the score costs.

use std::collections::HashSet;
use std::fs;

use anyhow::Result;

use super::rig::Rig;
use super::subject::Subject;
use super::terms::{share_listed, terms};

/// A text, and the list that its strings are judged by.
struct Trial {
    text: &'static str,
    reference: &'static str,
    /// Whether a string is of the kind that the list covers.
    is_judged: fn(&str) -> bool,
}

const TRIALS: [Trial; 2] = [
    Trial {
        text: "zh",
        reference: "zh-words",
        is_judged: |string| string.chars().all(|c| matches!(c, '\u{4E00}'..='\u{9FFF}')),
    },
    Trial {
        text: "sotu",
        reference: "wordnet",
        is_judged: |string| string.split(' ').count() <= 4,
    },
];

pub fn ranking(rig: &mut Rig<'_>) -> Result<()> {
    // A generated text has no reference list.
    for trial in TRIALS.iter().filter(|_| !rig.args.synthetic) {
        judge(rig, trial)?;
    }
    if !rig.args.synthetic {
        terms(rig)?;
    }
    for text in rig.subjects(&["english"])? {
        let top = |measure| rig.netfreq(&["top", "--by", measure], &text);
        let outcomes = rig.race(&text.label, &[top("nf"), top("score")])?;
        let ratio = outcomes[1].seconds() / outcomes[0].seconds();
        rig.figures.add(&text.label, "top --by score / top", ratio);
    }
    rig.figures.table.note("Every ranking is of the strings with positive net frequency.");
    Ok(())
}

fn judge(rig: &mut Rig<'_>, trial: &Trial) -> Result<()> {
    let (text, list) = (rig.subject(trial.text)?, rig.inputs(&[trial.reference])?.remove(0));
    let entries = fs::read_to_string(Subject::of(&list)?.path)?;
    rig.data.push(list.provenance);
    let entries = HashSet::from_iter(entries.lines());
    time_contrast(rig, &text)?;
    for measure in ["freq", "nf", "score"] {
        let command = ["phrases", "--by", measure, "-n50000", "--no-header", "--columns=string"];
        let output = rig.once(&text.label, &rig.netfreq(&command, &text))?.output;
        let ranked =
            Vec::from_iter(str::from_utf8(&output)?.lines().filter(|s| (trial.is_judged)(s)));
        for depth in [1000, 5000] {
            let name = format!("by {measure}: share of the best {depth} in {}", trial.reference);
            let share = share_listed(&ranked, depth, &entries);
            rig.figures.add(&text.label, &name, share);
        }
    }
    Ok(())
}

/// Compares the first half of a text with the second.
fn time_contrast(rig: &mut Rig<'_>, text: &Subject) -> Result<()> {
    let whole = fs::read_to_string(&text.path)?;
    let middle = whole
        .match_indices('\n')
        .find(|&(at, _)| 2 * at >= whole.len())
        .map_or(0, |(at, _)| at + 1);
    let halves = [(); 2].map(|()| Subject::text_at(&text.label, rig.scratch_file("txt")));
    fs::write(&halves[0].path, &whole[..middle])?;
    fs::write(&halves[1].path, &whole[middle..])?;
    let mut contrast = rig.netfreq(&["phrases"], &halves[0]);
    contrast.arguments.extend(["--against".into(), halves[1].path.clone().into()]);
    let outcomes = rig.race(&text.label, &[rig.netfreq(&["phrases"], text), contrast])?;
    let ratio = outcomes[1].seconds() / outcomes[0].seconds();
    rig.figures.add(&text.label, "phrases of one half against the other / of the whole", ratio);
    Ok(())
}
