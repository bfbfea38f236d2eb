//! What the targets for the readers share.

use netfreq_core::Corpus;
use netfreq_io::{CorpusReader, Error, ReadOptions};

/// Options from `name=value` words.
pub fn options(words: &str) -> ReadOptions {
    words.split_whitespace().fold(ReadOptions::new(), |options, word| {
        let (name, value) = word.split_once('=').unwrap_or((word, "true"));
        options.set(name, value).unwrap()
    })
}

/// Has `read` read in little memory. Whatever is accepted must be a sound corpus.
pub fn check(
    options: &ReadOptions,
    piece_len: usize,
    read: impl FnOnce(&mut CorpusReader<'_>) -> Result<(), Error>,
) -> Result<Corpus, Error> {
    // Under this limit, all is done on one thread.
    let mut reader = CorpusReader::new(options.clone())?.memory_limit(8 << 20).piece_len(piece_len);
    read(&mut reader).inspect_err(|error| {
        assert!(!error.to_string().contains(char::is_control), "{error:?}");
    })?;
    let corpus = reader.finish()?.into_corpus();
    corpus.validate().unwrap();
    Ok(corpus)
}

/// Checks that `data` reads the same in one piece and in short ones. Its first byte picks one of
/// the `variants` of options, and its second the length of the pieces and whether to skip errors.
pub fn check_pieces(variants: &[&str], data: &[u8]) {
    let &[variant, piece_len, ref data @ ..] = data else { return };
    let on_error = if piece_len % 2 == 0 { "stop" } else { "skip" };
    let options = options(&format!(
        "{} on-error={on_error}",
        variants[usize::from(variant) % variants.len()]
    ));
    let documents = |piece_len| {
        let corpus = check(&options, piece_len, |reader| reader.read_stream("input", data))?;
        let documents = corpus.documents();
        let describe =
            |index| (documents.name(index).to_string(), corpus.string(documents.range(index)));
        Ok((0..documents.len()).map(describe).collect::<Vec<_>>())
    };
    match [documents(1 << 16), documents(1 + usize::from(piece_len / 2))] {
        [Err(Error::TooLarge { .. }), _] | [_, Err(Error::TooLarge { .. })] => {}
        [whole, cut] => assert_eq!(whole.ok(), cut.ok()),
    }
}
