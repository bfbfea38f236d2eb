use std::fs;

use netfreq::{Algorithm, Docs, Error, ReadOptions, RowFilter, Unit};

use super::*;

const TEXT: &str = "To be or not TO BE that is";

fn words() -> NetFreq {
    let options = ReadOptions::new().unit(Unit::Word).lowercase(true);
    builder().options(options).read_documents([TEXT]).unwrap()
}

#[test]
fn an_index_answers_as_its_input_does() {
    let (folder, original) = (tempfile::tempdir().unwrap(), words());
    let (full, text_only) = (folder.path().join("full"), folder.path().join("text"));
    original.save_index(&full).unwrap();
    original.save_text(&text_only).unwrap();
    for path in [&full, &text_only] {
        let opened = builder().read_paths([path]).unwrap();
        opened.verify().unwrap();
        assert_eq!(opened.has_dictionary(), path == &full);
        assert_eq!(opened.net_frequency("TO be").unwrap(), 2);
        assert_eq!(opened.all().unwrap(), original.all().unwrap());
        assert_eq!(opened.search().stats().unwrap(), original.search().stats().unwrap());
        let longer = opened.search().filter(RowFilter::default().min_len(3));
        assert_eq!(longer.stats().unwrap().strings(), 0);
        assert!(matches!(longer.write_index(Vec::new()), Err(Error::Options(_))));
        assert_eq!(opened.fingerprint(), original.fingerprint());

        let mut again = Vec::new();
        opened.search().algorithm(Algorithm::Stack).write_index(&mut again).unwrap();
        assert_eq!(again, fs::read(&full).unwrap());
    }
    assert!(!original.has_dictionary());
    original.expect_queries(usize::MAX).unwrap();
    assert!(original.has_dictionary());
    assert!(builder().unit(Unit::Word).open(&full).is_ok());
    assert!(matches!(builder().unit(Unit::Char).open(&full), Err(Error::Options(_))));
    assert!(matches!(builder().read_paths([&full, &text_only]), Err(Error::Options(_))));
}

#[test]
fn the_fingerprint_follows_text_and_options_but_not_spelled_out_defaults() {
    let of =
        |options, text| builder().options(options).read_documents([text]).unwrap().fingerprint();
    let plain = of(ReadOptions::new(), "abc");
    assert_eq!(plain, of(ReadOptions::new().unit(Unit::Char).docs(Docs::File), "abc"));
    assert_ne!(plain, of(ReadOptions::new(), "abd"));
    assert_ne!(plain, of(ReadOptions::new().lowercase(true), "abc"));
}

#[test]
fn damage_is_found_before_the_text_is_relied_on() {
    let (folder, original) = (tempfile::tempdir().unwrap(), words());
    let path = folder.path().join("index");
    let mut bytes = Vec::new();
    original.write_text(&mut bytes).unwrap();
    let mut found_late = 0;
    for at in (0..bytes.len()).step_by(3) {
        bytes[at] ^= 0x41;
        fs::write(&path, &bytes).unwrap();
        bytes[at] ^= 0x41;
        let Ok(opened) = NetFreq::open(&path) else { continue };
        assert!(matches!(opened.net_frequency("to be"), Err(Error::Index { .. })), "{at}");
        assert!(opened.all().is_err() && opened.explain("to", 1).is_err(), "{at}");
        assert!(opened.write_text(Vec::new()).is_err() && opened.verify().is_err(), "{at}");
        found_late += 1;
    }
    assert!(found_late > 10);
}

#[test]
fn an_index_replaces_an_index_but_not_its_own_text() {
    let folder = tempfile::tempdir().unwrap();
    let [text, index] = ["text", "index"].map(|name| folder.path().join(name));
    std::fs::write(&text, "abcab").unwrap();
    let netfreq = NetFreq::builder().read_paths([folder.path()]).unwrap();
    assert!(netfreq.save_index(&text).is_err() && netfreq.save_text(&text).is_err());
    assert_eq!(std::fs::read(&text).unwrap(), b"abcab");
    netfreq.save_index(&index).and_then(|()| netfreq.save_text(&index)).unwrap();
    NetFreq::open(&index).unwrap().save_index(&index).unwrap();
}
