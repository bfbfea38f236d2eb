//! Writing and opening, and the files that every release promises to open.

use std::path::Path;

use netfreq_core::{Corpus, CorpusBuilder, DocumentName, Error, Unit, Unmonitored};
use netfreq_index::{Dictionary, Index, IndexError, IndexWriter};
use netfreq_testkit::{Oracle, for_each_corpus};

use crate::{OPTIONS, assert_exact, bytes_of, full_index};

fn assert_same(index: &Index, corpus: &Corpus, oracle: &Oracle) {
    index.verify(&Unmonitored).unwrap();
    let (stored, all) = (index.corpus(), 0..corpus.text_len());
    assert_eq!((stored.unit(), stored.len()), (corpus.unit(), corpus.len()));
    assert_eq!(stored.string(all.clone()), corpus.string(all));
    assert_eq!(stored.documents().len(), corpus.documents().len());
    for document in 0..corpus.documents().len() {
        assert_eq!(stored.documents().name(document), corpus.documents().name(document));
        assert_eq!(stored.documents().range(document), corpus.documents().range(document));
    }
    assert!(index.options().iter().map(|(name, value)| (&**name, &**value)).eq(OPTIONS));
    assert_eq!(index.fingerprint(), IndexWriter::new(corpus).options(OPTIONS).fingerprint());
    if let Some(dictionary) = index.dictionary() {
        assert_eq!(index.stats(), Some(oracle.rows().iter().collect()));
        assert_exact(dictionary, oracle);
    }
}

#[test]
fn an_index_gives_back_what_was_stored() {
    for_each_corpus(130, |corpus, oracle| {
        let index = Index::from_bytes(&full_index(corpus, oracle)).unwrap();
        assert!(index.dictionary().is_some());
        assert_same(&index, corpus, oracle);
    });
    let nothing = CorpusBuilder::new(Unit::Word).unwrap().finish().unwrap();
    let oracle = Oracle::new(&nothing);
    assert_same(&Index::from_bytes(&full_index(&nothing, &oracle)).unwrap(), &nothing, &oracle);
}

const LINES: [&str; 5] = [
    "the ferry leaves the north quay at nine and the ferry returns at noon",
    "",
    "on windy days the ferry leaves the north quay at ten, if it leaves at all",
    "le café du quai ouvre à neuf heures; le café ferme à midi",
    "渡轮九点开, 渡轮十点回 at noon",
];

/// The corpora of the files under `fixtures`. They must never change.
pub fn fixture_corpus(name: &str) -> Corpus {
    let unit = match name {
        "word" => Unit::Word,
        "u16" => Unit::U16,
        _ => Unit::Char,
    };
    let mut builder = CorpusBuilder::new(unit).unwrap();
    for (line, text) in (1..).zip(LINES) {
        builder.begin_document(DocumentName::at_line("ferry.txt", line)).unwrap();
        if unit.is_token() {
            builder.push_values(text.chars().map(u32::from)).unwrap();
        } else {
            builder.push_str(text).unwrap();
        }
    }
    builder.begin_document(DocumentName::new("gaps")).unwrap();
    builder.push_str("1 2 3").unwrap();
    builder.push_gaps(2).unwrap();
    builder.push_str("1 2 4").unwrap();
    if unit == Unit::U16 {
        // More than 255 distinct symbols make the text 16 bits wide.
        builder.push_values(1000..1300).unwrap();
    }
    builder.finish().unwrap()
}

#[test]
fn version_1_files_open_and_are_still_what_is_written() {
    let fingerprints = [
        ("char", "51819ae099ddcc5a"),
        ("word", "b086a8ae9b5e9c6b"),
        ("u16", "bf857b0b9604b375"),
        ("text-only", "51819ae099ddcc5a"),
    ];
    for (name, fingerprint) in fingerprints {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("fixtures/v1-{name}.nfi"));
        let (corpus, is_full) = (fixture_corpus(name), name != "text-only");
        let oracle = Oracle::new(&corpus);
        let text_only = bytes_of(&IndexWriter::new(&corpus).options(OPTIONS));
        let written = if is_full { full_index(&corpus, &oracle) } else { text_only };
        let index = Index::open(&path).unwrap();
        assert_same(&index, &corpus, &oracle);
        assert_eq!((index.dictionary().is_some(), index.stats().is_some()), (is_full, is_full));
        assert_eq!(index.fingerprint().to_string(), fingerprint);
        assert!(std::fs::read(path).unwrap() == written, "{name} is now written differently");
    }
}

#[test]
fn a_version_2_file_opens_with_both_strands_and_is_still_what_is_written() {
    let genome = Corpus::from_documents(Unit::Char, ["GGATTCAGCTCANNACGCATGAGCTGAATCCA", "TTGACC"]);
    let corpus = genome.unwrap().with_both_strands().unwrap();
    let (strands, oracle) = (corpus.strands().unwrap(), Oracle::new(&corpus));
    let rows = Vec::from_iter(
        oracle.rows().iter().filter_map(|row| strands.fold(row, Default::default())),
    );
    let dictionary = Dictionary::from_rows(&corpus, &rows).unwrap();
    let writer = IndexWriter::new(&corpus).options([("both-strands", "true")]);
    let written = bytes_of(&writer.stats(rows.iter().collect()).dictionary(&dictionary));

    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/v2-both-strands.nfi");
    let index = Index::open(&path).unwrap();
    index.verify(&Unmonitored).unwrap();
    let stored = index.corpus();
    assert_eq!((stored.given_len(), stored.documents().range(1)), (36, 34..40));
    assert_eq!(stored.string(stored.strands().unwrap().mirror(34..40)), "GGTCAA");
    let arm = Vec::from_iter(stored.codes(1..13).map(|code| code as u8));
    assert_eq!(index.dictionary().unwrap().get(&arm), 2);
    assert!(written[8] == 2 && std::fs::read(path).unwrap() == written);
}

#[test]
fn the_fingerprint_follows_text_names_and_options() {
    let of = |name: &str, text: &str, option: &str| {
        let mut builder = CorpusBuilder::new(Unit::Char).unwrap();
        builder.begin_document(DocumentName::new(name)).unwrap();
        builder.push_str(text).unwrap();
        IndexWriter::new(&builder.finish().unwrap()).options([("docs", option)]).fingerprint()
    };
    assert_eq!(of("a", "xyx", "line"), of("a", "xyx", "line"));
    let others =
        [("b", "xyx", "line"), ("a", "xyy", "line"), ("a", "xzx", "line"), ("a", "xyx", "file")];
    for (name, text, option) in others {
        assert_ne!(of(name, text, option), of("a", "xyx", "line"));
    }
}

#[test]
fn the_longest_options_that_are_written_open_again() {
    let corpus = fixture_corpus("char");
    let write = |len: usize| {
        let mut bytes = Vec::new();
        IndexWriter::new(&corpus).options([("", "x".repeat(len))]).write(&mut bytes).map(|_| bytes)
    };
    let longest = (0..1 << 16).rfind(|&len| write(len).is_ok()).unwrap();
    assert_eq!(Index::from_bytes(&write(longest).unwrap()).unwrap().options()[0].1.len(), longest);
    assert!(matches!(write(longest + 1), Err(IndexError::Core(Error::TooLarge(_)))));
}

#[test]
fn writing_reports_a_full_disk_and_a_foreign_dictionary() {
    let (corpus, other) = (fixture_corpus("char"), fixture_corpus("word"));
    assert!(matches!(IndexWriter::new(&corpus).write(&mut [0; 500][..]), Err(IndexError::Io(_))));
    let foreign = Dictionary::from_rows(&other, &[]).unwrap();
    let refusal = IndexWriter::new(&corpus).dictionary(&foreign).write(Vec::new());
    assert!(matches!(refusal, Err(IndexError::Core(Error::InvalidArgument(_)))));
}

#[test]
fn other_files_are_not_indexes() {
    let directory = tempfile::tempdir().unwrap();
    assert!(matches!(Index::open(directory.path()), Err(IndexError::Io(_))));
    for content in ["", "plain text"] {
        let path = directory.path().join("file");
        std::fs::write(&path, content).unwrap();
        assert!(matches!(Index::open(path), Err(IndexError::NotAnIndex)));
        assert!(!Index::recognises(content.as_bytes()));
    }
    let file = bytes_of(&IndexWriter::new(&fixture_corpus("char")));
    assert!(Index::recognises(&file[..Index::MAGIC_LEN]));
}

#[test]
fn an_open_index_is_shared_between_threads() {
    let corpus = fixture_corpus("word");
    let oracle = Oracle::new(&corpus);
    let index = std::sync::Arc::new(Index::from_bytes(&full_index(&corpus, &oracle)).unwrap());
    std::thread::spawn(move || assert_same(&index, &corpus, &oracle)).join().unwrap();
}
