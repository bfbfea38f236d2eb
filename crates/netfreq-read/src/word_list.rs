//! Reads lists of words, such as stop words, in the layouts and encodings that are common for them.

use std::fs;
use std::path::Path;

use netfreq_files::Error;
use netfreq_options::message::Message;
use netfreq_options::script::is_unspaced;
use netfreq_options::{Charset, Docs, InputFormat, ReadOptions};

use crate::notice::{Notice, Notices};
use crate::reader::CorpusReader;

/// Words or phrases, such as stop words. They get a corpus's clean-up when they are used.
#[derive(Clone, Debug, Default)]
pub struct WordList {
    entries: Vec<String>,
    notices: Vec<Notice>,
}

impl WordList {
    /// Adds one entry for each line of a file, which may be compressed. Further columns are
    /// ignored: anything after a tab or ` |`, or a count and an optional tag as in jieba's
    /// dictionaries. A file may also have all entries on one line, separated by commas.
    ///
    /// The file is read as UTF-8, or as UTF-16 with a byte-order mark. If that fails, it is read in
    /// the encoding of `options`, or else in a guessed one.
    ///
    /// # Errors
    /// If it cannot be read, or is not text.
    pub fn read(&mut self, path: impl AsRef<Path>, options: &ReadOptions) -> Result<(), Error> {
        let name = path.as_ref().to_string_lossy();
        let bytes = fs::read(&path).map_err(|cause| Error::io(&name, cause))?;
        let read = |encoding| {
            let mut by_line = ReadOptions::new().input_format(InputFormat::Text).docs(Docs::Line);
            by_line.encoding = encoding;
            by_line.spelling = options.spelling;
            let mut reader = CorpusReader::new(by_line)?;
            reader.read_stream(&name, &bytes[..]).and_then(|()| reader.finish())
        };
        let named = options.encoding.filter(|&named| named != Charset::Named(encoding_rs::UTF_8));
        let input = match read(None).or_else(|_| read(named.or(Some(Charset::Auto)))) {
            // The reader's own message would suggest options that only apply to the corpus.
            Err(Error::Malformed { line, .. }) => {
                let problem = "this is no list of words; save it as text in UTF-8";
                return Err(Error::malformed(&name, line, problem));
            }
            other => other?,
        };
        let (corpus, documents) = (input.corpus(), input.corpus().documents());
        let lines =
            Vec::from_iter((0..documents.len()).map(|line| corpus.string(documents.range(line))));
        let lines = lines.iter().map(|line| line.trim_matches([' ', '\u{FEFF}']));
        let mut lines = Vec::from_iter(lines.filter(|line| !line.is_empty()));
        if let [only] = lines[..]
            && only.matches(',').count() > 1
        {
            lines = only.split(',').map(str::trim).collect();
        }
        let (has_counts, mut notices) = (has_counts(&lines), Notices::default());
        if has_counts {
            let message = Message::new("numbers after the words were taken for counts");
            notices.add(&name, message.fix("end a line with a tab to keep its number"));
        }
        self.entries.extend(lines.iter().map(|line| first_column(line, has_counts).to_owned()));
        self.notices.extend(input.notices().iter().cloned().chain(notices.spell(options.spelling)));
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

/// Whether trailing numbers are counts. An entry such as `route 66` has a number of its own, so
/// most of several lines must have one.
fn has_counts(lines: &[&str]) -> bool {
    let open = lines.iter().filter(|line| before_mark(line).is_none());
    let counted = open
        .filter_map(|line| before_count(line))
        .filter(|word| word.contains(char::is_alphabetic));
    2 * counted.count() > lines.len().max(2)
}

fn first_column(line: &str, has_counts: bool) -> &str {
    before_mark(line).or(before_count(line).filter(|_| has_counts)).unwrap_or(line)
}

/// The text before a tab or ` |`. In a script without spaces, a space ends the entry too.
fn before_mark(line: &str) -> Option<&str> {
    let tagged =
        line.split_once(' ').filter(|(word, rest)| rest.is_ascii() && word.contains(is_unspaced));
    line.split_once('\t').or(line.split_once(" |")).or(tagged).map(|(word, _)| word.trim_end())
}

/// The text before trailing counts, or before a count and a short tag.
fn before_count(line: &str) -> Option<&str> {
    let is_number =
        |cell: &str| cell.starts_with(|c: char| c.is_ascii_digit()) && cell.parse::<f64>().is_ok();
    if let Some((word, _)) = line.split_once(',').filter(|(_, rest)| rest.split(',').all(is_number))
    {
        return Some(word);
    }
    let split =
        |line| str::rsplit_once(line, [' ', ',', ';']).map(|(word, last)| (word.trim_end(), last));
    let is_tag =
        |last: &str| last.len() <= 4 && last.bytes().all(|byte| byte.is_ascii_alphabetic());
    let (word, count) = split(line)
        .and_then(|(rest, last)| if is_tag(last) { split(rest) } else { Some((rest, last)) })?;
    is_number(count).then_some(word)
}
