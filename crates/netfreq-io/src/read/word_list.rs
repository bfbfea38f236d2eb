//! Lists of words, as people save them.

use std::fs;
use std::path::Path;

use netfreq_core::Unit;

use super::options::Charset;
use super::phrases::script::is_unspaced;
use super::{CorpusReader, Docs, InputFormat, Notice, ReadOptions};
use crate::Error;

/// Words or phrases, such as stop words. They get a corpus's clean-up when they are used.
#[derive(Clone, Debug, Default)]
pub struct WordList {
    entries: Vec<String>,
    notices: Vec<Notice>,
}

impl WordList {
    /// Adds the lines of a file, which may be compressed and have further columns: after a tab, or
    /// a count and perhaps a tag as in jieba's dictionaries.
    ///
    /// It is UTF-8, or UTF-16 with a byte-order mark. Failing that, it is read in the encoding of
    /// `options`, or else in one that is guessed.
    ///
    /// # Errors
    /// If it cannot be read, or is no text.
    pub fn read(&mut self, path: impl AsRef<Path>, options: &ReadOptions) -> Result<(), Error> {
        let name = path.as_ref().to_string_lossy();
        let bytes = fs::read(&path).map_err(|cause| Error::io(&name, cause))?;
        let read = |encoding| {
            let options =
                ReadOptions { encoding, spelling: options.spelling, ..ReadOptions::new() };
            let options = options.unit(Unit::Char).input_format(InputFormat::Text).docs(Docs::Line);
            let mut reader = CorpusReader::new(options)?;
            reader.read_stream(&name, &bytes[..]).and_then(|()| reader.finish())
        };
        let named = options.encoding.filter(|&named| named != Charset::Named(encoding_rs::UTF_8));
        let input = read(None).or_else(|_| read(named.or(Some(Charset::Auto)))).map_err(
            |error| match error {
                // The reader's remedies are options of the corpus.
                Error::Malformed { line, .. } => Error::malformed(
                    &name,
                    line,
                    "this is no list of words; save it as text in UTF-8",
                ),
                other => other,
            },
        )?;
        let (corpus, documents) = (input.corpus(), input.corpus().documents());
        let lines =
            Vec::from_iter((0..documents.len()).map(|line| corpus.string(documents.range(line))));
        let lines = lines.iter().map(|line| line.trim_matches([' ', '\u{FEFF}']));
        self.entries.extend(first_column(lines.filter(|line| !line.is_empty())).map(str::to_owned));
        self.notices.extend_from_slice(input.notices());
        Ok(())
    }

    /// The words, as they were listed.
    pub fn entries(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(String::as_str)
    }

    /// What was detected or guessed in reading.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }
}

impl<S: Into<String>> Extend<S> for WordList {
    fn extend<I: IntoIterator<Item = S>>(&mut self, words: I) {
        self.entries.extend(words.into_iter().map(Into::into));
    }
}

impl<S: Into<String>> FromIterator<S> for WordList {
    fn from_iter<I: IntoIterator<Item = S>>(words: I) -> Self {
        let mut list = Self::default();
        list.extend(words);
        list
    }
}

/// An entry may have spaces and numbers itself, like `route 66`. So a count is only taken off if
/// most lines have one, or if the script has no spaces.
fn first_column<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> impl Iterator<Item = &'a str> {
    let counted =
        lines.clone().filter_map(before_count).filter(|word| word.contains(char::is_alphabetic));
    let (counted, all) = (counted.count(), lines.clone().count());
    lines.map(move |line| {
        let tagged = line
            .split_once(' ')
            .filter(|(word, rest)| rest.is_ascii() && word.contains(is_unspaced));
        let first = line.split_once('\t').or(tagged).map(|(word, _)| word.trim_end());
        first.or(before_count(line).filter(|_| 2 * counted > all)).unwrap_or(line)
    })
}

/// What stands before a final count, or before a count and a short tag.
fn before_count(line: &str) -> Option<&str> {
    let split =
        |line| str::rsplit_once(line, [' ', ',', ';']).map(|(word, last)| (word.trim_end(), last));
    let is_tag =
        |last: &str| last.len() <= 4 && last.bytes().all(|byte| byte.is_ascii_alphabetic());
    let (word, count) = split(line)
        .and_then(|(rest, last)| if is_tag(last) { split(rest) } else { Some((rest, last)) })?;
    (count.starts_with(|c: char| c.is_ascii_digit()) && count.parse::<f64>().is_ok())
        .then_some(word)
}
