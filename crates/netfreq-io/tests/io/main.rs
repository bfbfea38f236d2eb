//! Reading and writing, through the public interface.

#[cfg(feature = "archives")]
mod archives;
mod cleanup;
mod csv;
mod damage;
mod dedup;
mod files;
mod formats;
mod json;
mod pieces;
mod queries;
#[cfg(feature = "parquet")]
mod tables;
mod text;
mod tokens;
mod word_lists;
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

/// The documents, and whether a notice has `part` in it.
#[track_caller]
fn read_noting(words: &str, bytes: impl AsRef<[u8]>, part: &str) -> Vec<String> {
    let input = read_named("in", words, bytes).unwrap();
    assert!(notices(&input).contains(part), "{}", notices(&input));
    texts(input.corpus())
}

/// Reads a directory of these files. Names begin with `dir/`.
fn read_directory(words: &str, files: &[(&str, &[u8])]) -> Result<[Vec<String>; 3], String> {
    let folder = tempfile::tempdir().unwrap();
    for (path, contents) in files {
        let path = folder.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }
    let shorten = |text: String| {
        text.replace(&*folder.path().to_string_lossy(), "dir").replace("dir\\", "dir/")
    };
    let mut reader = CorpusReader::new(options(words)).unwrap();
    reader.read_paths([folder.path()]).map_err(|error| shorten(error.to_string()))?;
    let input = reader.finish().unwrap();
    let notices = input.notices().iter().map(ToString::to_string).collect();
    Ok([texts(input.corpus()), names(input.corpus()), notices]
        .map(|all| all.into_iter().map(shorten).collect()))
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut gzip, bytes).unwrap();
    gzip.finish().unwrap()
}

const PNG: &[u8] = b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR";

#[track_caller]
fn assert_refused(words: &str, bytes: impl AsRef<[u8]>, parts: &[&str]) {
    let message = read_named("in", words, bytes).unwrap_err().to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

/// The bytes that the reader looks at first and transcodes at once. Tests slide input across that.
const BUFFER: usize = 1 << 17;
