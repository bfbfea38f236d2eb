//! Writes a report as one HTML page that loads nothing from elsewhere.

use std::fmt;
use std::io::{self, BufWriter, Write};

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

/// The SHA-256 of [`SCRIPT`] in Base64. A browser runs no other script on the page.
const SCRIPT_HASH: &str = "t0vmQWvQiNax3yAu3imN6HiafwyKTMysFrMJJeZiGeY=";

/// A part of a quotation.
#[derive(Clone, Debug, PartialEq)]
pub enum Fragment {
    /// Text as it is.
    Plain(String),
    /// Text that is highlighted.
    Marked(String),
    /// An ellipsis, for text that is not shown.
    Omitted,
}

/// A quotation, under a label that says where it is from.
#[derive(Clone, Debug)]
pub struct Quote {
    /// Where it is from.
    pub label: String,
    /// Its text.
    pub fragments: Vec<Fragment>,
}

/// A row of the table of results.
#[derive(Clone, Debug)]
pub struct ResultRow {
    /// One cell for each column.
    pub cells: Vec<String>,
    /// What a reader sees on opening the row.
    pub quotes: Vec<Quote>,
}

/// A page that is written from top to bottom. Every string that it is given is escaped.
#[derive(Debug)]
pub struct Page<W: Write>(BufWriter<W>);

impl<W: Write> Page<W> {
    /// Starts a page with this `title`.
    pub fn begin(out: W, title: &str) -> io::Result<Self> {
        let (mut out, title) = (BufWriter::new(out), Escaped(title));
        writeln!(
            out,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; \
             style-src 'unsafe-inline'; script-src 'sha256-{SCRIPT_HASH}'\">\n\
             <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>"
        )?;
        Ok(Self(out))
    }

    /// Adds a paragraph.
    pub fn paragraph(&mut self, text: &str) -> io::Result<()> {
        writeln!(self.0, "<p>{}</p>", Escaped(text))
    }

    /// Adds a table, whose first column names the rows.
    pub fn table<const N: usize>(
        &mut self,
        header: [&str; N],
        rows: impl Iterator<Item = [String; N]>,
    ) -> io::Result<()> {
        write!(self.0, "<table>\n<tr>")?;
        header.iter().try_for_each(|name| write!(self.0, "<th>{}</th>", Escaped(name)))?;
        for row in rows {
            write!(self.0, "</tr>\n<tr>")?;
            row.iter()
                .try_for_each(|cell| write!(self.0, "<td><bdi>{}</bdi></td>", Escaped(cell)))?;
        }
        writeln!(self.0, "</tr>\n</table>")
    }

    /// Adds a bar chart, with a label and a value for each bar.
    pub fn chart(&mut self, caption: &str, bars: &[(String, f64)]) -> io::Result<()> {
        let greatest = bars.iter().map(|bar| bar.1.abs()).fold(f64::MIN_POSITIVE, f64::max);
        let decimals = usize::from(bars.iter().any(|bar| bar.1.fract() != 0.0));
        writeln!(self.0, "<figure><figcaption>{}</figcaption>", Escaped(caption))?;
        for (label, value) in bars {
            let (label, percent) = (Escaped(label), 100.0 * value.max(0.0) / greatest);
            writeln!(
                self.0,
                "<bdi lang=\"\">{label}</bdi><span><span class=\"bar\" style=\"width:{percent:.1}%\"></span></span>\
                 <span>{value:.decimals$}</span>"
            )?;
        }
        writeln!(self.0, "</figure>")
    }

    /// Adds the table that a reader can sort and filter. Each of the `columns` has a name, and says
    /// whether it holds text. With `is_open`, the quotations are shown from the start.
    pub fn results(
        &mut self,
        columns: &[(&str, bool)],
        rows: impl Iterator<Item = ResultRow>,
        is_open: bool,
    ) -> io::Result<()> {
        let class = |is_text| if is_text { " class=\"text\"" } else { "" };
        write!(
            self.0,
            "<p id=\"controls\" hidden><input type=\"search\" placeholder=\"Filter\" aria-label=\"Filter\"> \
             <label><input type=\"checkbox\"{}> Show all quotations</label> <output></output></p>\n\
             <div class=\"scroll\"><table id=\"results\">\n<thead><tr>",
            if is_open { " checked" } else { "" }
        )?;
        for &(name, is_text) in columns {
            write!(self.0, "<th{}><button>{}</button></th>", class(is_text), Escaped(name))?;
        }
        writeln!(self.0, "</tr></thead>")?;
        for ResultRow { cells, quotes } in rows {
            write!(self.0, "<tbody><tr>")?;
            for (cell, &(_, is_text)) in cells.iter().zip(columns) {
                write!(
                    self.0,
                    "<td{}><bdi lang=\"\">{}</bdi></td>",
                    class(is_text),
                    Escaped(cell)
                )?;
            }
            write!(self.0, "</tr>\n<tr><td colspan=\"{}\"><div class=\"quotes\">", columns.len())?;
            quotes.iter().try_for_each(|quote| self.quote(quote))?;
            writeln!(self.0, "</div></td></tr></tbody>")?;
        }
        writeln!(self.0, "</table></div>\n<script>{SCRIPT}</script>")
    }

    fn quote(&mut self, Quote { label, fragments }: &Quote) -> io::Result<()> {
        // An empty `lang` says that the text need not be English.
        write!(
            self.0,
            "<div><h3><bdi>{}</bdi></h3><blockquote dir=\"auto\" lang=\"\">",
            Escaped(label)
        )?;
        fragments.iter().try_for_each(|fragment| match fragment {
            Fragment::Plain(text) => write!(self.0, "{}", Escaped(text)),
            Fragment::Marked(text) => write!(self.0, "<mark>{}</mark>", Escaped(text)),
            Fragment::Omitted => write!(self.0, "<span class=\"omitted\">[…] </span>"),
        })?;
        writeln!(self.0, "</blockquote></div>")
    }

    /// Ends the page.
    pub fn finish(mut self) -> io::Result<()> {
        writeln!(self.0, "</body>\n</html>").and_then(|()| self.0.flush())
    }
}

/// Displays as HTML. A control character is shown as an escape, so the page is safe on a terminal too.
struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            // An override of the direction would show the text after it reversed.
            '\u{202D}' | '\u{202E}' => write!(f, "{}", c.escape_unicode()),
            c if c.is_control() && !matches!(c, '\n' | '\t') => write!(f, "{}", c.escape_debug()),
            c => write!(f, "{c}"),
        })
    }
}
