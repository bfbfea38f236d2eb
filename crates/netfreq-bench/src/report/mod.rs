//! Results, and their forms: Markdown, JSON, CSV, SVG and HTML.

mod csv;
mod environment;
mod html;
mod markdown;
mod plot;
mod table;

use std::path::Path;

use anyhow::Result;
use serde::Serialize;

pub use environment::Environment;
pub use markdown::markdown;
pub use plot::{Axis, Plot, Series, Shape};
pub use table::{Cell, Table, grouped};

use crate::data::Provenance;
use crate::files::write_whole;

/// Everything that one run found.
#[derive(Debug, Serialize)]
pub struct Report {
    pub environment: Environment,
    pub sections: Vec<Section>,
}

/// The results on one data set, or of one suite.
#[derive(Debug, Default, Serialize)]
pub struct Section {
    pub title: String,
    pub data: Vec<Provenance>,
    pub tables: Vec<Table>,
    pub plots: Vec<Plot>,
}

impl Report {
    /// A name for the report's files that says what it was measured on.
    pub fn slug(&self) -> String {
        let measured = self.sections.iter().filter(|section| !section.data.is_empty());
        let titles: Vec<_> = measured.map(|section| &*section.title).collect();
        if titles.is_empty() { "words".to_owned() } else { slug(&titles.join(" ")) }
    }

    /// Writes `report.html`, `report.md`, `results.json`, and a file for each table and plot.
    pub fn save(&self, folder: &Path) -> Result<()> {
        let save = |name: &str, content: &[u8]| {
            write_whole(&folder.join(name), &|out| Ok(out.write_all(content)?))
        };
        let mut prefixes = Vec::new();
        for section in &self.sections {
            let mut prefix = slug(&section.title);
            while prefixes.contains(&prefix) {
                prefix.push('_');
            }
            for table in &section.tables {
                let content = csv::csv(table, &section.data, &self.environment)?;
                save(&format!("{prefix}.{}.csv", table.id), &content)?;
            }
            for plot in &section.plots {
                save(&format!("{prefix}.{}.svg", plot.id), plot.svg()?.as_bytes())?;
            }
            prefixes.push(prefix);
        }
        save("results.json", &serde_json::to_vec_pretty(self)?)?;
        save("report.md", markdown::document(self).as_bytes())?;
        save("report.html", html::html(self)?.as_bytes())
    }
}

/// `text` as part of a file name: lower-case letters, digits and hyphens.
fn slug(text: &str) -> String {
    let text = text.to_lowercase().replace(',', "");
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("-").chars().take(150).collect()
}

/// `text` with an escape for each character that a terminal acts on or that XML forbids.
pub fn printable(text: &str) -> String {
    let is_active = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
    };
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if is_active(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_stays_text_in_every_form() {
        let hostile = "=1+1,\"</svg><script>x</script>|\u{1b}[2J&lt;";
        let mut table = Table::new("table", hostile).columns(&[hostile]);
        table.row([Cell::text(hostile)]);
        table.note(hostile);
        let plot = Plot {
            id: "plot".to_owned(),
            title: hostile.to_owned(),
            subtitle: hostile.to_owned(),
            x: Axis::linear(hostile),
            y: Axis::logarithmic(hostile),
            shape: Shape::Lines,
            series: vec![Series { name: hostile.to_owned(), points: vec![(1.0, 2.0)] }],
        };
        let (tables, plots) = (vec![table], vec![plot]);
        let section = Section { title: hostile.to_owned(), data: Vec::new(), tables, plots };
        let report = Report { environment: Environment::detect(1), sections: vec![section] };
        let folder = tempfile::tempdir().unwrap();
        report.save(folder.path()).unwrap();

        let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
        let prefix = "1-1-svg-script-x-script-2j-lt";
        for page in [read("report.html"), read(&format!("{prefix}.plot.svg"))] {
            assert!(page.contains("&lt;script&gt;") && page.contains("&amp;lt;"));
            assert!(!page.contains("<script") && !page.contains('\u{1b}'));
            assert_eq!(page.matches("</svg>").count(), 1);
        }
        assert!(read("report.md").contains(r"\<script>x\</script>\|\\u{1b}\[2J\&lt;"));
        let sheet = read(&format!("{prefix}.table.csv"));
        let rows = ::csv::ReaderBuilder::new().has_headers(false).from_reader(sheet.as_bytes());
        let cells: Vec<_> = rows.into_records().map(|row| row.unwrap()[0].to_owned()).collect();
        assert_eq!(cells, vec![format!("'{}", printable(hostile)); 2]);
    }
}
