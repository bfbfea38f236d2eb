//! Data as a corpus in memory.

use std::path::Path;

use anyhow::Result;
use netfreq_core::{Corpus, CorpusBuilder, DocumentName, Unit};
use netfreq_io::{Compression, CorpusReader, Docs, ReadOptions};

use super::manifest::Kind;
use super::resolve::Input;
use crate::files::stored_size;
use crate::progress::{guessed, note, step};
use crate::text::grouped;

pub fn options(kind: Kind) -> ReadOptions {
    match kind {
        Kind::Text | Kind::Dna => ReadOptions::new(),
        Kind::Lines => ReadOptions::new().docs(Docs::Line),
        Kind::Bytes => ReadOptions::new().unit(Unit::Byte).compression(Compression::None),
    }
}

pub fn read(path: &Path, options: ReadOptions) -> Result<Corpus> {
    let mut reader = CorpusReader::new(options)?;
    reader.read_paths([path])?;
    let input = reader.finish()?;
    input.notices().iter().for_each(note);
    Ok(input.into_corpus())
}

/// Reads `input` and cuts it to `len` symbols, which its label then says.
///
/// `file_options` are for a file that the user names.
pub fn load(input: &mut Input, len: usize, file_options: &ReadOptions) -> Result<Corpus> {
    step(format_args!("{}: reading", input.provenance.label()));
    let mut options = input.kind.map_or_else(|| file_options.clone(), options);
    if let Some(format) = input.format {
        options = options.input_format(format.parse()?);
    }
    let corpus =
        guessed("reading", (stored_size(&input.path)?, 3.0), || read(&input.path, options)).0?;
    if corpus.len() <= len {
        return Ok(corpus);
    }
    input.provenance.cut = Some(format!("first {} symbols", grouped(len)));
    prefix(&corpus, len)
}

/// The text position that has `len` symbols before it; gaps and document edges do not count.
pub fn position_after(corpus: &Corpus, len: usize) -> usize {
    let codes = corpus.codes(0..corpus.text_len()).enumerate();
    let mut positions = codes.filter(|&(_, code)| code != 0).map(|(position, _)| position);
    len.checked_sub(1).map_or(0, |last| positions.nth(last).map_or(corpus.text_len(), |at| at + 1))
}

/// The first `len` symbols of a corpus of characters or bytes, with their gaps and document edges.
pub fn prefix(corpus: &Corpus, len: usize) -> Result<Corpus> {
    if len >= corpus.len() {
        return Ok(corpus.clone());
    }
    guessed("copying a prefix", (len, 8.0), || copy_prefix(corpus, len)).0
}

fn copy_prefix(corpus: &Corpus, len: usize) -> Result<Corpus> {
    let (end, documents) = (position_after(corpus, len), corpus.documents());
    let mut builder = CorpusBuilder::new(corpus.unit())?;
    let ranges = (0..documents.len()).map(|document| documents.range(document));
    for range in ranges.take_while(|range| range.start < end) {
        builder.begin_document(DocumentName::new(""))?;
        let codes = corpus.codes(range.start..range.end.min(end));
        let mut values = codes.map(|code| corpus.alphabet().value(code)).peekable();
        while values.peek().is_some() {
            builder.push_values(std::iter::from_fn(|| values.next_if(Option::is_some)?))?;
            builder.push_gaps(std::iter::from_fn(|| values.next_if_eq(&None)).count())?;
        }
    }
    Ok(builder.finish()?)
}

/// Whether every symbol is a nucleotide.
pub fn is_dna(corpus: &Corpus) -> bool {
    let values = (1..=corpus.alphabet().len()).filter_map(|code| corpus.alphabet().value(code));
    values.into_iter().all(|value| b"ACGTU".map(u32::from).contains(&value))
}

#[cfg(test)]
mod tests {
    use netfreq_testkit::corpus_of;

    use super::*;

    #[test]
    fn a_prefix_keeps_gaps_and_document_edges() {
        let first = vec![None, Some(7), None, None, Some(8)];
        let corpus = corpus_of(&[first, vec![], vec![Some(7), Some(8), Some(9)], vec![Some(1)]]);
        let codes = |len| {
            let cut = prefix(&corpus, len).unwrap();
            assert_eq!(cut.len(), len);
            cut.codes(0..cut.text_len()).collect::<Vec<_>>()
        };
        assert_eq!(codes(2), [0, 0, 1, 0, 0, 2, 0]);
        assert_eq!(codes(4), [0, 0, 1, 0, 0, 2, 0, 0, 1, 2, 0]);
    }
}
