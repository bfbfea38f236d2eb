//! Reading and writing, through the public interface.

mod cleanup;
mod files;
mod formats;
mod queries;
mod text;
mod write;

use netfreq_core::Corpus;
use netfreq_io::{CorpusReader, Error, Input, ReadOptions};

/// Options from `name=value` words.
fn options(words: &str) -> ReadOptions {
    words.split_whitespace().fold(ReadOptions::new(), |options, word| {
        let (name, value) = word.split_once('=').unwrap_or((word, "true"));
        options.set(name, value).unwrap()
    })
}

fn read_named(name: &str, words: &str, bytes: impl AsRef<[u8]>) -> Result<Input, Error> {
    let mut reader = CorpusReader::new(options(words))?;
    reader.read_stream(name, bytes.as_ref())?;
    reader.finish()
}

/// Each document, with `_` for a gap.
fn texts(corpus: &Corpus) -> Vec<String> {
    let text = |document| corpus.string(corpus.documents().range(document));
    (0..corpus.documents().len()).map(|document| text(document).replace('\u{FFFD}', "_")).collect()
}

fn names(corpus: &Corpus) -> Vec<String> {
    let documents = corpus.documents();
    (0..documents.len()).map(|document| documents.name(document).to_string()).collect()
}

#[track_caller]
fn read(words: &str, bytes: impl AsRef<[u8]>) -> Vec<String> {
    texts(read_named("in", words, bytes).unwrap().corpus())
}

fn notices(input: &Input) -> String {
    input.notices().iter().map(|notice| format!("{notice}\n")).collect()
}

#[track_caller]
fn assert_refused(words: &str, bytes: impl AsRef<[u8]>, parts: &[&str]) {
    let message = read_named("in", words, bytes).unwrap_err().to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

/// The size of the reader's buffer, across whose end tests slide their input.
const BUFFER: usize = 1 << 17;
