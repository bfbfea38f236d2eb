//! The dictionary and the scan against the oracle, and the file against its promises.

mod answers;
mod damage;
mod file;

use netfreq_core::{Corpus, Symbol, Text, with_text};
use netfreq_index::{Dictionary, IndexWriter, scan};
use netfreq_testkit::Oracle;

/// The answers of single lookups, of batched lookups and of scans.
fn answers(dictionary: &Dictionary, queries: &[Vec<usize>]) -> [Vec<usize>; 3] {
    fn typed<S: Symbol>(
        _: Text<'_, S>,
        dictionary: &Dictionary,
        queries: &[Vec<usize>],
    ) -> [Vec<usize>; 3] {
        let queries: Vec<Vec<S>> =
            queries.iter().map(|query| query.iter().map(|&c| S::from_usize(c)).collect()).collect();
        let mut batched = vec![7];
        dictionary.get_batch(queries.iter().map(Vec::as_slice), &mut batched);
        assert_eq!(batched.remove(0), 7, "answers are appended");
        let scanned = queries.iter().map(|query| scan(dictionary.corpus(), query).net_frequency());
        [queries.iter().map(|query| dictionary.get(query)).collect(), batched, scanned.collect()]
    }
    with_text!(dictionary.corpus(), |text| typed(text, dictionary, queries))
}

fn assert_exact(dictionary: &Dictionary, oracle: &Oracle) {
    let queries = oracle.queries();
    let expected: Vec<usize> = queries.iter().map(|query| oracle.net_frequency(query)).collect();
    assert_eq!(answers(dictionary, &queries), [(); 3].map(|()| expected.clone()));
}

const OPTIONS: [(&str, &str); 2] = [("docs", "line"), ("lowercase", "false")];

/// An index with everything in it.
fn full_index(corpus: &Corpus, oracle: &Oracle) -> Vec<u8> {
    let dictionary = Dictionary::from_rows(corpus, oracle.rows()).unwrap();
    let writer = IndexWriter::new(corpus).options(OPTIONS).stats(oracle.rows().iter().collect());
    bytes_of(&writer.dictionary(&dictionary))
}

fn bytes_of(writer: &IndexWriter<'_>) -> Vec<u8> {
    let mut bytes = Vec::new();
    assert_eq!(writer.write(&mut bytes).unwrap(), bytes.len() as u64);
    bytes
}
