//! The main entry points of the other published crates.

use std::ops::ControlFlow;

use netfreq_algorithms::{AllMethod, AllNf, SingleMethod};
use netfreq_core::{Corpus, Row, Unit, with_text};
use netfreq_crl::{ColourListing, RangeMin};
use netfreq_index::{Dictionary, Index, IndexWriter, scan};
use netfreq_partition::Partition;
use netfreq_sa::{SuffixArray, sort_suffixes};

use crate::support::*;

#[test]
fn a_corpus_is_an_array_of_codes() -> Outcome {
    let corpus = Corpus::from_documents(Unit::Word, ["to be", "or not to be"])?;
    assert_eq!((corpus.len(), corpus.alphabet().len()), (6, 4));
    assert_eq!(Vec::from_iter(corpus.codes(0..9)), [0, 4, 1, 0, 3, 2, 4, 1, 0]);
    assert_eq!(with_text!(corpus, |text| text.symbols().len()), 9);
    assert_eq!((corpus.string(5..8), corpus.documents().locate(5)), ("not to be".into(), (1, 1)));
    Ok(())
}

#[test]
fn suffixes_are_sorted_augmented_and_listed() -> Outcome {
    let text = b"banana";
    let array = SuffixArray::<u32>::new(text)?;
    assert_eq!(array.positions(), [5, 3, 1, 0, 4, 2]);
    assert_eq!(array.interval(text, b"ana"), 1..3);
    let suffixes = sort_suffixes::<u8, u32>(text)?;
    assert_eq!(*netfreq_augment::lcp_array(text, &suffixes)?, [0, 1, 3, 0, 0, 2]);
    assert_eq!(*netfreq_augment::bwt(text, &suffixes)?, *b"nnbaaa");
    assert_eq!(RangeMin::new([5, 2, 7, 2, 1]).argmin(0..4), 1);
    let mut firsts = Vec::from_iter(ColourListing::<u32>::new(text)?.list(1..6));
    firsts.sort();
    assert_eq!(firsts, [1, 2]);
    Ok(())
}

#[test]
fn the_engines_and_the_index_agree() -> Outcome {
    let (corpus, mut query) = (Corpus::from_documents(Unit::Char, [PAPER])?, Vec::<u8>::new());
    assert!(corpus.alphabet().encode_str("st", &mut query));
    let crl = SingleMethod::Crl.build(&corpus)?;
    assert_eq!((crl.net_frequency(&query), crl.frequency(&query)), (1, 5));
    assert_eq!(scan(&corpus, &query).net_frequency(), 1);

    let mut rows = Vec::new();
    let sink = |batch: Vec<Row>| {
        rows.extend(batch);
        ControlFlow::Continue(())
    };
    Partition::new(&corpus).for_each_batch(|batch| batch.rows().to_vec(), sink)?;
    assert_eq!((rows.len(), rows[2]), (4, Row::new(5, 2, 1, 5)));
    assert_eq!(AllNf::new(&corpus, AllMethod::Stack).rows()?, rows);

    let mut file = Vec::new();
    IndexWriter::new(&corpus)
        .dictionary(&Dictionary::from_rows(&corpus, &rows)?)
        .write(&mut file)?;
    assert_eq!(Index::from_bytes(&file)?.dictionary().map(|stored| stored.get(&query)), Some(1));
    Ok(())
}
