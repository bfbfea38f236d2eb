//! The report as one page that needs no other file and runs no script.

use anyhow::Result;

use super::contents::{Report, Section};
use super::table::{Cell, Table};
use crate::text::printable;

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
"#;

const INTRODUCTION: &str = r#"<h1>netfreq experiments</h1>
<p>Columns on white were measured in this run, on the data that each table names.
<span class="published">Shaded columns are published figures</span> from Guo, Eades, Wirth and Zobel,
<cite>Exploiting New Properties of String Net Frequency for Efficient Computation</cite>, CPM 2024:
their data, their C++ program and a 3.0 GHz Xeon Gold 6154.</p>
"#;

pub fn html(report: &Report) -> Result<String> {
    let titles: Vec<_> = report.sections.iter().map(|section| escape(&section.title)).collect();
    let (title, style) = (titles.join(", "), include_str!("report.css"));
    let mut page = format!("{HEAD}<title>netfreq: {title}</title>\n<style>\n{style}</style>\n");
    page += INTRODUCTION;
    page += "<nav><ul>\n";
    for (index, title) in titles.iter().enumerate() {
        page += &format!("<li><a href=\"#section-{index}\">{title}</a></li>\n");
    }
    page += "</ul></nav>\n";
    page += &table(&report.environment.table());
    for (index, section) in report.sections.iter().enumerate() {
        page += &format!("<h2 id=\"section-{index}\">{}</h2>\n", titles[index]);
        page += &body(section)?;
    }
    Ok(page + "</html>\n")
}

fn body(section: &Section) -> Result<String> {
    let mut body = String::new();
    for data in &section.data {
        let [label, source, licence, credit, sha256] =
            [&data.label(), &data.source, &data.licence, &data.credit, &data.sha256]
                .map(|s| escape(s));
        let is_substitute = data.synthetic || !data.stands_in_for.is_empty();
        let class = if is_substitute { "data substitute" } else { "data" };
        body += &format!(
            "<p class=\"{class}\"><strong>{label}.</strong> {source}. Licence: {licence}. \
             Credit: {credit}.<br><small>SHA-256 {sha256}</small></p>\n"
        );
    }
    let (plotted, others): (Vec<_>, Vec<_>) = section.tables.iter().partition(|t| t.is_plotted);
    body.extend(others.into_iter().map(table));
    body += "<div class=\"plots\">\n";
    for plot in &section.plots {
        let label = escape(&format!("{}: {}", plot.title, plot.subtitle));
        body += &format!("<figure role=\"img\" aria-label=\"{label}\">{}</figure>\n", plot.svg()?);
    }
    body += "</div>\n";
    body.extend(plotted.into_iter().map(table));
    Ok(body)
}

fn table(table: &Table) -> String {
    let cell = |tag: &str, column: usize, text: &str| {
        let number = if table.is_numeric(column) { "number" } else { "text" };
        let published = if table.columns[column].published { " published" } else { "" };
        format!("<{tag} class=\"{number}{published}\">{}</{tag}>", escape(text))
    };
    let names = table.columns.iter().enumerate();
    let header: String = names.map(|(index, column)| cell("th", index, &column.name)).collect();
    let title = escape(&table.title);
    let (mut html, end) = if table.is_plotted {
        (format!("<details><summary>{title}</summary>\n"), "</details>\n")
    } else {
        (format!("<h3>{title}</h3>\n"), "")
    };
    html += &format!("<div class=\"scroll\"><table>\n<tr>{header}</tr>\n");
    for row in &table.rows {
        let cells = row.iter().map(Cell::shown).enumerate();
        let cells: String = cells.map(|(index, text)| cell("td", index, text)).collect();
        html += &format!("<tr>{cells}</tr>\n");
    }
    html += "</table></div>\n<ul class=\"notes\">\n";
    html.extend(table.notes.iter().map(|note| format!("<li>{}</li>\n", escape(note))));
    html + "</ul>\n" + end
}

fn escape(text: &str) -> String {
    html_escape::encode_double_quoted_attribute(&printable(text)).into_owned()
}
