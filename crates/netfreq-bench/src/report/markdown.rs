//! Tables as aligned Markdown, which reads well on a terminal and pastes into documents.

use unicode_width::UnicodeWidthStr;

use super::contents::Report;
use super::table::Table;
use crate::text::printable;

pub fn markdown(table: &Table) -> String {
    let header = table.columns.iter().map(|column| escape(&column.name)).collect();
    let body = table.rows.iter().map(|row| row.iter().map(|cell| escape(cell.shown())).collect());
    let rows: Vec<Vec<String>> = std::iter::once(header).chain(body).collect();
    let mut lines = vec![String::from("|"); rows.len() + 1];
    for column in 0..table.columns.len() {
        let width = rows.iter().map(|row| row[column].width()).fold(3, usize::max);
        let flush_right = table.is_numeric(column);
        for (index, row) in rows.iter().enumerate() {
            let (text, padding) = (&row[column], " ".repeat(width - row[column].width()));
            let (left, right) = if flush_right { (&padding, text) } else { (text, &padding) };
            lines[index + index.min(1)] += &format!(" {left}{right} |");
        }
        lines[1] += &format!(" {}{} |", "-".repeat(width - 1), if flush_right { ':' } else { '-' });
    }
    let notes: String = table.notes.iter().map(|note| format!("- {}\n", escape(note))).collect();
    let gap = if notes.is_empty() { "" } else { "\n" };
    format!("### {}\n\n{}\n\n{notes}{gap}", escape(&table.title), lines.join("\n"))
}

pub fn document(report: &Report) -> String {
    let mut text = format!("# netfreq experiments\n\n{}", markdown(&report.environment.table()));
    for section in &report.sections {
        text += &format!("## {}\n\n", escape(&section.title));
        text.extend(section.tables.iter().map(markdown));
        for data in &section.data {
            text += &format!("SHA-256 of {}: {}\n\n", escape(&data.name), data.sha256);
        }
    }
    text
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in printable(text).chars() {
        escaped.extend(r"\|<[*`&".contains(c).then_some('\\'));
        escaped.push(c);
    }
    escaped
}
