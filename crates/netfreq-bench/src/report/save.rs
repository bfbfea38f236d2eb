//! A report as files.

use std::path::Path;

use anyhow::Result;

use super::contents::Report;
use super::{csv, html, markdown};
use crate::files::write_whole;

/// Writes `report.html`, `report.md`, `results.json`, and a file for each table and plot.
pub fn save(report: &Report, folder: &Path) -> Result<()> {
    let save = |name: &str, content: &[u8]| {
        write_whole(&folder.join(name), &|out| Ok(out.write_all(content)?))
    };
    let mut prefixes = Vec::new();
    for section in &report.sections {
        let mut prefix = slug(&section.title);
        while prefixes.contains(&prefix) {
            prefix.push('_');
        }
        for table in &section.tables {
            let content = csv::csv(table, &section.data, &report.environment)?;
            save(&format!("{prefix}.{}.csv", table.id), &content)?;
        }
        for plot in &section.plots {
            save(&format!("{prefix}.{}.svg", plot.id), plot.svg()?.as_bytes())?;
        }
        prefixes.push(prefix);
    }
    save("results.json", &serde_json::to_vec_pretty(report)?)?;
    save("report.md", markdown::document(report).as_bytes())?;
    save("report.html", html::html(report)?.as_bytes())
}

/// `text` as part of a file name: lower-case letters, digits and hyphens.
pub fn slug(text: &str) -> String {
    let text = text.to_lowercase().replace(',', "");
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("-").chars().take(150).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::environment::Environment;
    use crate::report::{Axis, Cell, Plot, Section, Series, Shape, Table};
    use crate::text::printable;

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
            series: vec![Series::new(hostile, vec![(1.0, 2.0)])],
        };
        let (tables, plots) = (vec![table], vec![plot]);
        let section = Section { title: hostile.to_owned(), data: Vec::new(), tables, plots };
        let report = Report { environment: Environment::detect(1), sections: vec![section] };
        let folder = tempfile::tempdir().unwrap();
        save(&report, folder.path()).unwrap();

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
