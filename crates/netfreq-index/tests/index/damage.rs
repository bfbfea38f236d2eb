//! No damaged file gets past `verify`, and none causes a panic.

use fastrand::Rng;
use netfreq_core::Unmonitored;
use netfreq_index::{Index, IndexError};
use netfreq_testkit::Oracle;
use xxhash_rust::xxh3::xxh3_64;

use crate::file::fixture_corpus;
use crate::{answers, full_index};

/// A sound file and some queries, for each kind of corpus.
fn samples() -> [(Vec<u8>, Vec<Vec<usize>>); 3] {
    ["char", "word", "u16"].map(|name| {
        let corpus = fixture_corpus(name);
        let oracle = Oracle::new(&corpus);
        (full_index(&corpus, &oracle), oracle.queries().into_iter().step_by(7).collect())
    })
}

fn header_end(file: &[u8]) -> usize {
    24 + u32::from_le_bytes(file[12..16].try_into().unwrap()) as usize
}

/// Does all that a caller may do with an index that it has not verified.
fn exercise(index: &Index, queries: &[Vec<usize>]) {
    let corpus = index.corpus();
    if let Some(dictionary) = index.dictionary() {
        let [single, batched, _] = answers(dictionary, queries);
        assert_eq!(single, batched);
    }
    let _ = corpus.alphabet().encode_str("the ferry 渡 1 2", &mut Vec::<u32>::new());
    corpus.string(0..corpus.text_len());
    for document in 0..corpus.documents().len() {
        corpus.documents().locate(corpus.documents().range(document).start);
        corpus.documents().name(document).to_string();
    }
}

#[test]
fn every_changed_byte_is_found() {
    let mut rng = Rng::with_seed(1);
    for (file, queries) in samples() {
        for at in 0..file.len() {
            let mut damaged = file.clone();
            damaged[at] ^= 1 << rng.u8(..8);
            if let Ok(index) = Index::from_bytes(&damaged) {
                assert!(at >= header_end(&file), "a change to header byte {at} went unnoticed");
                assert!(matches!(index.verify(&Unmonitored), Err(IndexError::Damaged(_))), "{at}");
                exercise(&index, &queries[..8]);
            }
        }
    }
}

#[test]
fn every_wrong_length_is_refused_on_opening() {
    let [(mut file, _), ..] = samples();
    for len in 1..file.len() {
        assert!(matches!(Index::from_bytes(&file[..len]), Err(IndexError::Truncated { .. })));
    }
    file.push(0);
    assert!(matches!(Index::from_bytes(&file), Err(IndexError::Damaged(_))));
}

#[test]
fn a_newer_version_is_named() {
    let [(mut file, _), ..] = samples();
    file[8] = 3;
    assert!(matches!(Index::from_bytes(&file), Err(IndexError::UnknownVersion(3))));
}

#[test]
fn the_corpus_check_skips_only_the_dictionary() {
    let [(file, _), ..] = samples();
    let check = |at: usize| {
        let mut damaged = file.clone();
        damaged[at] ^= 1;
        Index::from_bytes(&damaged).unwrap().verify_corpus(&Unmonitored)
    };
    assert!(check(file.len() - 20).is_ok());
    let message = check(header_end(&file).next_multiple_of(64) + 5).unwrap_err().to_string();
    assert!(message.contains("the text section"), "{message}");
}

/// The header's checksum is put right again, so that its fields reach the code behind it.
#[test]
fn heavy_damage_and_forged_headers_cause_no_panic() {
    let (mut rng, mut opened) = (Rng::with_seed(2), 0);
    for (file, queries) in samples() {
        let end = header_end(&file);
        for round in 0..3000 {
            let mut damaged = file.clone();
            let (region, changes) =
                if round % 4 == 0 { (end..file.len(), 30) } else { (24..end, 2) };
            for _ in 0..rng.usize(1..=changes) {
                let at = rng.usize(region.clone());
                let (value, len) = match rng.u8(..4) {
                    0 => (0xFF, rng.usize(1..=8)),
                    1 => (0, rng.usize(1..=8)),
                    2 => (damaged[at].wrapping_add_signed(rng.i8(-8..=8)), 1),
                    _ => (rng.u8(..), 1),
                };
                damaged[at..region.end.min(at + len)].fill(value);
            }
            let checksum = xxh3_64(&[&damaged[..16], &damaged[24..end]].concat());
            damaged[16..24].copy_from_slice(&checksum.to_le_bytes());
            if let Ok(index) = Index::from_bytes(&damaged) {
                opened += 1;
                exercise(&index, &queries);
                assert!(index.verify(&Unmonitored).is_err() || damaged[end..] == file[end..]);
            }
        }
    }
    assert!(opened > 1000, "only {opened} damaged files got past the header");
}
