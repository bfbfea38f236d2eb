//! What the targets for the readers share.

use netfreq_core::Corpus;
use netfreq_io::{CorpusReader, ReadOptions};

/// The reader's buffer. Input that crosses its end takes other paths.
const BUFFER: usize = 128 << 10;

/// Reads `bytes` in little memory. Whatever is accepted must be a sound corpus.
pub fn read(options: &ReadOptions, bytes: &[u8]) -> Option<Corpus> {
    let mut reader = CorpusReader::new(options.clone()).ok()?.memory_limit(8 << 20);
    if let Err(error) = reader.read_stream("input", bytes) {
        assert!(!error.to_string().contains(char::is_control), "{error:?}");
        return None;
    }
    let corpus = reader.finish().ok()?.into_corpus();
    corpus.validate().unwrap();
    Some(corpus)
}

/// Checks that `data` reads the same wherever the buffer ends in it. `first` makes a document of
/// one line or record that comes before it, with as many more bytes as it is told.
pub fn check_split(options: &ReadOptions, data: &[u8], first: impl Fn(usize) -> String) {
    let [a, b, data @ ..] = data else { return };
    let split = usize::from(u16::from_le_bytes([*a, *b])) % (data.len() + 1);
    let later_documents = |filler| {
        let corpus = read(options, &[first(filler).as_bytes(), data].concat())?;
        let documents = corpus.documents();
        let describe =
            |index| (documents.name(index).to_string(), corpus.string(documents.range(index)));
        Some((1..documents.len()).map(describe).collect::<Vec<_>>())
    };
    // The other way round need not hold: a longer file may have more stray bytes.
    if let Some(unsplit) = later_documents(0) {
        assert_eq!(later_documents(BUFFER.saturating_sub(first(0).len() + split)), Some(unsplit));
    }
}
