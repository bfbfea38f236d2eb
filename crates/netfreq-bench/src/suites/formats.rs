//! What the format of a corpus costs.

use std::fs::{self, File};

use anyhow::Result;
use netfreq_core::{Corpus, Row, Unit};
use netfreq_io::{Column, Format, RowFormatter};

use super::outcome::check_agreement;
use super::rig::Rig;
use super::subject::Subject;

/// The least bytes in a paragraph.
const PARAGRAPH: usize = 300;

pub fn formats(rig: &mut Rig<'_>) -> Result<()> {
    const FORMATS: [Format; 3] = [Format::Jsonl, Format::Csv, Format::Parquet];
    for text in rig.subjects(&["english"])? {
        let paragraphs = Paragraphs::of(&text)?;
        let lines = Subject { path: rig.scratch_file("txt"), ..text.with("--docs", "line") };
        fs::write(&lines.path, paragraphs.all.join("\n"))?;
        let mut jobs = vec![rig.netfreq(&["stats"], &lines)];
        for format in FORMATS {
            let table = paragraphs.as_table(format, rig)?;
            jobs.push(rig.netfreq(&["stats", "--input-format", format.name()], &table));
        }
        let outcomes = rig.race(&text.label, &jobs)?;
        check_agreement(&text.label, &outcomes)?;
        for (format, outcome) in FORMATS.iter().zip(&outcomes[1..]) {
            let ratio = outcome.seconds() / outcomes[0].seconds();
            rig.figures.add(&text.label, &format!("{format} / plain lines"), ratio);
        }
    }
    Ok(())
}

/// A text, cut into documents.
pub struct Paragraphs<'a> {
    text: &'a Subject,
    pub all: Vec<String>,
}

impl<'a> Paragraphs<'a> {
    pub fn of(text: &'a Subject) -> Result<Self> {
        let whole = fs::read_to_string(&text.path)?.replace(['\n', '\r'], " ");
        Ok(Self { text, all: paragraphs(&whole).map(str::to_owned).collect() })
    }

    /// Divides them into `count` groups of consecutive ones.
    pub fn split(&self, count: usize) -> impl Iterator<Item = Self> {
        let groups = self.all.chunks(self.all.len().div_ceil(count).max(1));
        groups.map(|group| Self { text: self.text, all: group.to_vec() })
    }

    /// A file with a number and a paragraph in each row.
    pub fn as_table(&self, format: Format, rig: &mut Rig<'_>) -> Result<Subject> {
        let corpus = Corpus::from_documents(Unit::Char, &self.all)?;
        let ranges = (0..self.all.len()).map(|document| corpus.documents().range(document));
        let rows = Vec::from_iter(ranges.map(|range| Row::new(range.start, range.len(), 0, 0)));
        let path = rig.scratch_file(format.name());
        let formatter = RowFormatter::new(&corpus, format, &[Column::DocIndex, Column::String]);
        let mut writer = formatter.writer(File::create(&path)?);
        formatter.write_rows(&rows, &mut writer)?;
        writer.finish()?;
        Ok(Subject { path, ..self.text.with("--field", "string") })
    }
}

/// Each begins with a letter, so that CSV does not take it for a formula.
fn paragraphs(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text.trim_start_matches(|c: char| !c.is_alphabetic());
    std::iter::from_fn(move || {
        let mut starts = rest.match_indices(' ').map(|(space, _)| space + 1);
        let end =
            starts.find(|&end| end >= PARAGRAPH && rest[end..].starts_with(char::is_alphabetic));
        let paragraph;
        (paragraph, rest) = rest.split_at(end.unwrap_or(rest.len()));
        (!paragraph.is_empty()).then_some(paragraph)
    })
}
