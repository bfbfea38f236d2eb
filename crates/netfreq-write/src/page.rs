//! Writes a report as one HTML page, without scripts or anything that is loaded from elsewhere.

use std::fmt;
use std::io::{self, BufWriter, Write};

const STYLE: &str = include_str!("page.css");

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
             <meta http-equiv=\"Content-Security-Policy\" \
             content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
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

    /// Adds a section with a `remark`, and quotations side by side, each under its label.
    pub fn section(
        &mut self,
        heading: &str,
        remark: &str,
        sides: &[(&str, &[Fragment])],
    ) -> io::Result<()> {
        let (heading, remark) = (Escaped(heading), Escaped(remark));
        writeln!(
            self.0,
            "<section>\n<h2><bdi>{heading}</bdi></h2>\n<p>{remark}</p>\n<div class=\"sides\">"
        )?;
        for (label, quotation) in sides {
            // An empty `lang` says that the text need not be English.
            write!(
                self.0,
                "<div><h3><bdi>{}</bdi></h3><blockquote dir=\"auto\" lang=\"\">",
                Escaped(label)
            )?;
            quotation.iter().try_for_each(|fragment| match fragment {
                Fragment::Plain(text) => write!(self.0, "{}", Escaped(text)),
                Fragment::Marked(text) => write!(self.0, "<mark>{}</mark>", Escaped(text)),
                Fragment::Omitted => write!(self.0, "<span class=\"omitted\">[…] </span>"),
            })?;
            writeln!(self.0, "</blockquote></div>")?;
        }
        writeln!(self.0, "</div>\n</section>")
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
