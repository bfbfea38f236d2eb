//! Turns a package into one plain file.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Read, Write};
use std::ops::ControlFlow::{Break, Continue};
use std::path::Path;

use anyhow::{Result, ensure};
use flate2::read::MultiGzDecoder;
use serde::Deserialize;

use super::archive::{visit_package, visit_tar};

/// The manifest's `preparation` says what each does.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Recipe {
    Speeches,
    Reviews,
    Dictionary,
    TaggedWords,
    Vocabulary,
    Lemmas,
    Chromosome,
    Genomes,
    SourceTree,
}

impl Recipe {
    /// `max_bytes` applies to a source tree, which is too large to hold.
    pub fn prepare(self, package: &Path, max_bytes: u64, out: &mut dyn Write) -> Result<()> {
        let (folder, ending) = match self {
            Self::Speeches => ("data/speeches/", ".txt"),
            Self::Dictionary => ("", ".dict.dz"),
            Self::Reviews => ("", "/combined_movie_reviews.csv"),
            Self::TaggedWords | Self::Vocabulary => ("", "/tag/199801.txt"),
            Self::Lemmas => ("/wordnet/index.", ""),
            Self::Chromosome => ("", "/hs37chrXtrunc.fa.gz"),
            Self::Genomes => ("/references/", ".fasta.gz"),
            Self::SourceTree => return write_sources(package, max_bytes, out),
        };
        let mut entries = BTreeSet::new();
        for content in members(package, folder, ending)?.into_values() {
            match self {
                Self::Vocabulary => {
                    let words = str::from_utf8(&content)?.split_whitespace().map(untagged);
                    entries.extend(words.map(str::to_owned));
                }
                Self::Lemmas => {
                    // The lines of the licence begin with a space.
                    let lemmas =
                        str::from_utf8(&content)?.lines().filter_map(|line| line.split(' ').next());
                    entries.extend(lemmas.filter(|l| l.contains('_')).map(|l| l.replace('_', " ")));
                }
                Self::Dictionary => {
                    content.utf8_chunks().try_for_each(|c| out.write_all(c.valid().as_bytes()))?;
                }
                Self::Reviews => {
                    for record in csv::Reader::from_reader(&content[..]).records() {
                        writeln!(
                            out,
                            "{}",
                            record?.get(0).unwrap_or_default().replace("<br />", " ")
                        )?;
                    }
                }
                Self::TaggedWords => write_untagged(str::from_utf8(&content)?, out)?,
                _ => {
                    out.write_all(&content)?;
                    if matches!(self, Self::Speeches) || !content.ends_with(b"\n") {
                        out.write_all(b"\n")?;
                    }
                }
            }
        }
        Ok(entries.iter().try_for_each(|entry| writeln!(out, "{entry}"))?)
    }
}

/// The matching members by path, decompressed.
fn members(package: &Path, folder: &str, ending: &str) -> Result<BTreeMap<String, Vec<u8>>> {
    let mut found = BTreeMap::new();
    visit_package(package, &mut |name, content| {
        if name.contains(folder) && name.ends_with(ending) {
            let bytes = found.entry(name.to_owned()).or_default();
            if name.ends_with(".gz") || name.ends_with(".dz") {
                MultiGzDecoder::new(content).read_to_end(bytes)?;
            } else {
                content.read_to_end(bytes)?;
            }
        }
        Ok(Continue(()))
    })?;
    ensure!(!found.is_empty(), "it holds no {folder}*{ending}");
    Ok(found)
}

fn untagged(pair: &str) -> &str {
    pair.rsplit_once('/').map_or(pair, |(word, _)| word)
}

fn write_untagged(tagged: &str, out: &mut dyn Write) -> io::Result<()> {
    for line in tagged.lines() {
        for pair in line.split_whitespace() {
            out.write_all(untagged(pair).as_bytes())?;
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}

fn write_sources(package: &Path, max_bytes: u64, out: &mut dyn Write) -> Result<()> {
    let mut room = max_bytes;
    visit_package(package, &mut |name, tarball| {
        if !(name.contains("/src/linux-source-") && name.contains(".tar")) {
            return Ok(Continue(()));
        }
        visit_tar(name, tarball, &mut |name, content| {
            if [".c", ".h", ".rst"].iter().any(|ending| name.ends_with(ending)) {
                room -= io::copy(&mut content.take(room), out)?;
            }
            Ok(if room == 0 { Break(()) } else { Continue(()) })
        })?;
        Ok(Break(()))
    })?;
    ensure!(room < max_bytes, "it holds no source tree");
    Ok(())
}

/// The next ten-thousandth of the lines of each text, in turn.
pub fn mixed(texts: &[String]) -> String {
    const ROUNDS: usize = 10_000;
    let lines = Vec::from_iter(texts.iter().map(|text| Vec::from_iter(text.lines())));
    let share = |round: usize| {
        lines.iter().flat_map(move |lines| {
            &lines[lines.len() * round / ROUNDS..lines.len() * (round + 1) / ROUNDS]
        })
    };
    (0..ROUNDS).flat_map(share).flat_map(|line| [line, "\n"]).collect()
}

/// Writes the words of `text` with one space between them.
pub fn write_squeezed(text: &str, out: &mut dyn Write) -> io::Result<()> {
    for (index, word) in text.split_whitespace().enumerate() {
        out.write_all(&b" "[..index.min(1)])?;
        out.write_all(word.as_bytes())?;
    }
    Ok(())
}
