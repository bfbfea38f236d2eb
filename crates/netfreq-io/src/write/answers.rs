//! Formats the answers to queries.

use std::io::{self, Write};

use netfreq_core::Unit;

use super::buffer::Buffer;
use super::column::Column;
use super::format::Format;
use super::layout::Layout;
use super::writer::Writer;
use crate::error::Error;

/// Formats queries as they were asked, each with its net frequency. Threads may share it.
#[derive(Debug)]
pub struct AnswerFormatter {
    unit: Unit,
    layout: Layout,
    columns: Vec<Column>,
}

/// Answers that are ready to be written.
#[derive(Debug)]
pub struct FormattedAnswers(Buffer);

impl AnswerFormatter {
    /// Prepares to write answers about a corpus of `unit`.
    ///
    /// # Errors
    /// [`Error::Options`] for a column that is not in [`Column::of_answers`].
    pub fn new(unit: Unit, format: Format, columns: &[Column]) -> Result<Self, Error> {
        if let Some(column) = columns.iter().find(|column| !Column::of_answers().contains(column)) {
            return Err(Error::Options(format!(
                "a query has no column {column}: use string, nf, freq"
            )));
        }
        let names: Vec<&str> = columns.iter().map(|column| column.name()).collect();
        Ok(Self { unit, layout: Layout::new(format, &names), columns: columns.to_vec() })
    }

    /// A writer with this formatter's header.
    pub fn writer<W: Write>(&self, out: W) -> Writer<W> {
        let types = self.columns.iter().map(|column| column.cell_type(self.unit));
        Writer::new(out, &self.layout, types.collect())
    }

    /// Formats each query with its answer. Unless the unit is the byte, queries should be UTF-8,
    /// and for token ids they should be decimals.
    ///
    /// # Panics
    /// If there are not as many answers as queries, or there is a column `freq`.
    pub fn format<Q: AsRef<[u8]>>(&self, queries: &[Q], answers: &[usize]) -> FormattedAnswers {
        self.format_with_freqs(queries, answers, &[])
    }

    /// The same with the frequency of each query, if a column needs it.
    ///
    /// # Panics
    /// If there are not as many answers as queries, or too few frequencies.
    pub fn format_with_freqs<Q: AsRef<[u8]>>(
        &self,
        queries: &[Q],
        answers: &[usize],
        freqs: &[usize],
    ) -> FormattedAnswers {
        assert_eq!(queries.len(), answers.len(), "each query needs one answer");
        let expected = queries.iter().map(|query| query.as_ref().len() + 4).sum();
        let mut out = Buffer::with_room(expected);
        for (index, (query, &nf)) in queries.iter().zip(answers).enumerate() {
            for (prefix, &column) in self.layout.prefixes.iter().zip(&self.columns) {
                prefix.push_to(&mut out);
                if column != Column::String {
                    out.push_number(if column == Column::Nf { nf } else { freqs[index] } as u64);
                } else if self.unit.is_token() && self.layout.format == Format::Jsonl {
                    push_array(query.as_ref(), &mut out);
                } else {
                    self.layout.push_cell(query.as_ref(), self.unit == Unit::Byte, &mut out);
                }
            }
            self.layout.line_end.push_to(&mut out);
        }
        FormattedAnswers(out)
    }

    /// Writes answers that this formatter has formatted.
    ///
    /// # Errors
    /// If the output fails.
    pub fn write<W: Write>(
        &self,
        answers: FormattedAnswers,
        writer: &mut Writer<W>,
    ) -> io::Result<()> {
        if answers.0.len() == 0 { Ok(()) } else { writer.write(answers.0.as_slice()) }
    }
}

fn push_array(decimals: &[u8], out: &mut Buffer) {
    out.push(b'[');
    for (index, token) in String::from_utf8_lossy(decimals).split_whitespace().enumerate() {
        out.push_block(b",", (index > 0).into());
        match token.parse() {
            Ok(id) => out.push_number(id),
            Err(_) => out.push_slice(b"null"),
        }
    }
    out.push(b']');
}
