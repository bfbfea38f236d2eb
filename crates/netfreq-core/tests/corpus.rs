//! Building, reading back and storing a corpus.

use netfreq_core::{AnyText, Corpus, CorpusBuilder, DocumentName, Error, Pages, Section, Unit};

#[test]
fn values_survive_every_change_of_width() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (sigma, first) in
        [(1, 0), (200, 1000), (255, 0), (256, 0), (65_535, 500), (70_000, 1 << 21)]
    {
        let mut values: Vec<u32> = (0..100_000).map(|_| first + rng.u32(..sigma.min(50))).collect();
        values.extend((first..first + sigma).rev());
        let mut builder = CorpusBuilder::new(Unit::U32).unwrap();
        builder.push_values(values.iter().copied()).unwrap();
        let corpus = builder.finish().unwrap();
        corpus.validate().unwrap();
        let codes: Vec<_> = corpus.codes(corpus.documents().range(0)).collect();
        assert!(codes.iter().zip(&values).all(|(&code, &value)| code as u32 == value - first + 1));
        assert_eq!(corpus.alphabet().value(1), Some(first));
        assert_eq!(corpus.alphabet().code_of_value(first + sigma - 1), Some(sigma as usize));
        assert_eq!(matches!(corpus.text(), AnyText::U8(_)), sigma < 256);
        assert_eq!(matches!(corpus.text(), AnyText::U32(_)), sigma > 65_535);
    }
}

#[test]
fn every_unit_reads_back_and_encodes_queries() {
    for (unit, string, absent) in [
        (Unit::Char, "a\0é😀$北a", "b"),
        (Unit::Byte, "a\0é😀$", "b"),
        (Unit::Word, "zebra é a zebra", "zebr"),
        (Unit::U16, "65535 0 7", "x"),
        (Unit::U32, "4294967295 0 300", "8"),
    ] {
        let corpus = Corpus::from_documents(unit, ["", string]).unwrap();
        let range = corpus.documents().range(1);
        assert_eq!(corpus.string(range.clone()), string);
        let mut codes = Vec::<u32>::new();
        assert!(corpus.alphabet().encode_str(string, &mut codes));
        assert!(corpus.codes(range).eq(codes.iter().map(|&code| code as usize)));
        assert!(!corpus.alphabet().encode_str(absent, &mut codes));
    }
}

#[test]
fn names_count_lines_within_a_run() {
    let names = [("a", 1), ("a", 2), ("a", 4), ("b", 5), ("b", 0), ("b", 0), ("", 0)];
    let mut builder = CorpusBuilder::new(Unit::Char).unwrap();
    for (source, line) in names {
        builder.begin_document(DocumentName::at_line(source, line)).unwrap();
        builder.push_sequence(b"A\xFFC").unwrap();
    }
    let corpus = builder.finish().unwrap();
    let shown: Vec<_> =
        (0..7).map(|document| corpus.documents().name(document).to_string()).collect();
    assert_eq!(shown, ["a:1", "a:2", "a:4", "b:5", "b", "b", ""]);
    assert_eq!((corpus.len(), corpus.documents().locate(7)), (14, (1, 2)));
}

#[test]
fn bad_symbols_and_small_limits_are_errors() {
    assert!(matches!(Corpus::from_documents(Unit::U16, ["65536"]), Err(Error::InvalidSymbol(..))));
    let mut builder = CorpusBuilder::new(Unit::Byte).unwrap();
    builder.set_memory_limit(10_000);
    assert!(matches!(builder.push_bytes(&[1; 20_000]), Err(Error::MemoryLimit { .. })));
    assert!(matches!(Pages::<u64>::zeroed(usize::MAX), Err(Error::OutOfMemory(_))));
}

#[test]
fn damaged_sections_never_panic() {
    let mut rng = fastrand::Rng::with_seed(2);
    let corpus = Corpus::from_documents(Unit::Word, ["to be", "", "or not to be"]).unwrap();
    let mut noticed = 0;
    for round in 0..2000 {
        let copy = |section: Section| {
            let mut pages = Pages::<u8>::zeroed(corpus.section(section).len()).unwrap();
            pages.copy_from_slice(corpus.section(section));
            if round > 0 && !pages.is_empty() && rng.u8(..4) == 0 {
                let place = rng.usize(..pages.len());
                pages[place] = rng.u8(..);
            }
            pages
        };
        let Ok(stored) = Corpus::from_sections(Unit::Word, corpus.len(), copy) else { continue };
        for document in 0..stored.documents().len() {
            stored.string(stored.documents().range(document));
            stored.documents().name(document);
        }
        stored.alphabet().code_of_word("or");
        noticed += usize::from(stored.validate().is_err());
        assert!(round > 0 || noticed == 0);
    }
    assert!(noticed > 500);
}

fn sections(builder: CorpusBuilder) -> Vec<Vec<u8>> {
    use Section::*;
    let corpus = builder.finish().unwrap();
    corpus.validate().unwrap();
    let all = [Text, Alphabet, Words, DocumentStarts, NameRuns, Names];
    all.map(|section| corpus.section(section).to_vec()).into()
}

/// Begins a document or not, and adds symbols and a gap. `seed` decides which.
fn push_some(builder: &mut CorpusBuilder, seed: u64, line: u64) {
    let mut rng = fastrand::Rng::with_seed(seed);
    match rng.u8(..4) {
        0 => builder.begin_document(DocumentName::new(["a", "b"][rng.usize(..2)])).unwrap(),
        1 => {}
        _ => builder.begin_document(DocumentName::at_line("a", line)).unwrap(),
    }
    let top = [5, 200, 3000, 50_000][rng.usize(..4)];
    for _ in 0..rng.usize(..200) {
        let value = rng.u32(..top);
        match builder.unit() {
            Unit::Word => {
                let stem =
                    ["", "\0", "eleven-byte", "a-stem-of-more-than-16-bytes"][rng.usize(..4)];
                builder.push_str(&format!("{stem}{value}{}", "\0".repeat(rng.usize(..2))))
            }
            Unit::U32 => builder.push_values([value * 1000]),
            _ => builder.push_values([value]),
        }
        .unwrap();
    }
    builder.push_gaps(rng.usize(..2)).unwrap();
}

#[test]
fn parts_and_what_is_rolled_back_leave_no_trace() {
    let mut rng = fastrand::Rng::with_seed(3);
    for unit in [Unit::Char, Unit::Word, Unit::U32].repeat(20) {
        let [mut direct, mut whole] = [(); 2].map(|()| CorpusBuilder::new(unit).unwrap());
        let mut part = CorpusBuilder::continuation(unit).unwrap();
        for line in 1..rng.u64(2..60) {
            let seed = rng.u64(..);
            push_some(&mut direct, seed, line);
            push_some(&mut part, seed, line);
            if rng.u8(..3) == 0 {
                whole.append(&mut part).unwrap();
                let checkpoint = whole.checkpoint();
                push_some(&mut whole, rng.u64(..), line + 1);
                whole.roll_back(checkpoint);
            }
        }
        whole.append(&mut part).unwrap();
        assert!(sections(whole) == sections(direct), "{unit}");
    }
}

#[test]
fn words_are_numbered_once_and_in_byte_order() {
    let mut rng = fastrand::Rng::with_seed(4);
    let mut word = || -> String {
        let stem = "x".repeat([0, 0, 9, 30][rng.usize(..4)]);
        stem.chars()
            .chain((0..rng.usize(1..9)).map(|_| ['\0', 'a', 'é', '!'][rng.usize(..4)]))
            .collect()
    };
    let text = (0..100_000).map(|_| word()).collect::<Vec<_>>().join(" ");
    let mut part = CorpusBuilder::continuation(Unit::Word).unwrap();
    let mut whole = CorpusBuilder::new(Unit::Word).unwrap();
    part.push_str(&text).unwrap();
    whole.append(&mut part).unwrap();
    let corpus = whole.finish().unwrap();
    let listed = (1..=corpus.alphabet().len()).map(|code| corpus.alphabet().word(code).unwrap());
    assert!(listed.eq(std::collections::BTreeSet::from_iter(text.split(' '))));
    assert!(corpus.string(corpus.documents().range(0)) == text);
    assert!(part.finish().is_err());
}

#[test]
fn a_long_text_of_bytes_has_every_symbol_wherever_it_stands() {
    for len in [1 << 20, (1 << 20) + 1] {
        let text = format!("zé{}y{}x", "ab".repeat(999), "c".repeat(len));
        let corpus = Corpus::from_documents(Unit::Char, [&text]).unwrap();
        corpus.validate().unwrap();
        assert!(corpus.alphabet().len() == 7 && corpus.string(corpus.documents().range(0)) == text);
    }
}
