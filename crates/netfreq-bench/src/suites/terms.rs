//! The precision of `phrases` on ACTER, a benchmark for term extraction, beside n-gram counts and YAKE.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use netfreq_io::Language;

use super::process::Job;
use super::rig::Rig;
use super::subject::Subject;
use crate::files::files_under;

const DOMAINS: [&str; 4] = ["corp", "equi", "htfl", "wind"];
const DEPTHS: [usize; 2] = [100, 500];

/// Prints YAKE's best keywords for the language and the files in its arguments, with its defaults.
const YAKE: &str = "\
import sys, yake
text = '\\n'.join(open(path, encoding='utf-8').read() for path in sys.argv[2:])
for keyword, _ in yake.KeywordExtractor(lan=sys.argv[1], top=500).extract_keywords(text):
    sys.stdout.buffer.write(keyword.lower().encode() + b'\\n')
";

struct Domain {
    texts: PathBuf,
    /// The terms and names that its annotators have listed.
    terms: String,
}

impl Domain {
    fn open(root: &Path, language: &str, name: &str) -> Result<Self> {
        let folder = root.join(language).join(name);
        let (texts, terms) = match folder.join("annotated") {
            annotated if annotated.is_dir() => {
                let list =
                    format!("annotations/unique_annotation_lists/{name}_{language}_terms_nes.tsv");
                (annotated.join("texts"), annotated.join(list))
            }
            _ => (folder.join("texts"), folder.join("terms.tsv")),
        };
        let terms = fs::read_to_string(&terms).with_context(|| terms.display().to_string())?;
        Ok(Self { texts, terms: terms.replace('\u{2019}', "'") })
    }

    fn phrases(&self, rig: &Rig<'_>, others: &[&Self]) -> Job {
        let command = ["phrases", "-n500", "--no-header", "--columns=string"];
        let mut job = rig.netfreq(&command, &Subject::text_at("acter", self.texts.clone()));
        job.arguments.extend(
            others.iter().flat_map(|other| ["--against".into(), other.texts.clone().into()]),
        );
        job
    }
}

pub fn terms(rig: &mut Rig<'_>) -> Result<()> {
    let input = rig.inputs(&["acter"])?.remove(0);
    if input.provenance.name != "acter" {
        rig.figures.table.note("ACTER was left out, as it has not been supplied.");
        return Ok(());
    }
    for language in ["en", "fr", "nl"].into_iter().filter(|code| input.path.join(code).is_dir()) {
        let domains = DOMAINS.map(|name| Domain::open(&input.path, language, name));
        judge(rig, language, &domains.into_iter().collect::<Result<Vec<_>>>()?)?;
    }
    rig.data.push(input.provenance);
    Ok(())
}

fn judge(rig: &mut Rig<'_>, language: &str, domains: &[Domain]) -> Result<()> {
    let label = format!("acter {language}");
    let mut means = Vec::<(String, f64)>::new();
    for domain in domains {
        let others = Vec::from_iter(domains.iter().filter(|other| other.texts != domain.texts));
        let output = |job: Job| anyhow::Ok(String::from_utf8(rig.once(&label, &job)?.output)?);
        let rankings = [
            ("phrases", Some(output(domain.phrases(rig, &[]))?)),
            ("phrases --against", Some(output(domain.phrases(rig, &others))?)),
            ("n-gram counts", Some(commonest_ngrams(&domain.texts, language.parse()?)?)),
            ("YAKE", yake(&domain.texts, language)?),
        ];
        let terms =
            HashSet::from_iter(domain.terms.lines().filter_map(|line| line.split('\t').next()));
        for (method, ranking) in rankings {
            let Some(ranking) = ranking else { continue };
            for depth in DEPTHS {
                let share = share_listed(&Vec::from_iter(ranking.lines()), depth, &terms);
                let (name, part) =
                    (format!("{method}: precision at {depth}"), share / domains.len() as f64);
                match means.iter_mut().find(|(known, _)| *known == name) {
                    Some((_, mean)) => *mean += part,
                    None => means.push((name, part)),
                }
            }
        }
    }
    if !means.iter().any(|(name, _)| name.starts_with("YAKE")) {
        rig.figures
            .table
            .note("YAKE was left out: set PYTHON to a Python that has the package yake.");
    }
    means.into_iter().for_each(|(name, mean)| rig.figures.add(&label, &name, mean));
    Ok(())
}

/// The commonest sequences of 2 to 4 words that neither begin nor end with a stop word or a number, one a line.
fn commonest_ngrams(texts: &Path, language: Language) -> Result<String> {
    let stop_words = HashSet::<String>::from_iter(language.stop_words());
    let can_end = |word: &str| word.contains(char::is_alphabetic) && !stop_words.contains(word);
    let mut counts = HashMap::<String, usize>::new();
    for file in files_under(texts)? {
        let text = fs::read_to_string(file)?.to_lowercase().replace('\u{2019}', "'");
        for clause in text.split(|c: char| !(c.is_alphanumeric() || " -'".contains(c))) {
            let words = Vec::from_iter(clause.split_whitespace());
            for ngram in (2..=4).flat_map(|len| words.windows(len)) {
                if can_end(ngram[0]) && can_end(ngram[ngram.len() - 1]) {
                    *counts.entry(ngram.join(" ")).or_default() += 1;
                }
            }
        }
    }
    let mut ranked = Vec::from_iter(counts);
    ranked.sort_unstable_by(|a, b| b.1.cmp(&a.1).then(a.0.cmp(&b.0)));
    Ok(ranked.into_iter().take(DEPTHS[1]).map(|(ngram, _)| ngram + "\n").collect())
}

/// `None` if Python or the package is missing.
fn yake(texts: &Path, language: &str) -> Result<Option<String>> {
    let python = std::env::var_os("PYTHON").unwrap_or_else(|| OsString::from("python3"));
    let output =
        Command::new(python).args(["-c", YAKE, language]).args(files_under(texts)?).output();
    let output = output.ok().filter(|output| output.status.success());
    Ok(output.map(|output| String::from_utf8_lossy(&output.stdout).replace('\u{2019}', "'")))
}

/// A ranking that is too short is not excused.
pub fn share_listed(ranked: &[&str], depth: usize, entries: &HashSet<&str>) -> f64 {
    ranked.iter().take(depth).filter(|string| entries.contains(*string)).count() as f64
        / depth as f64
}
