use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use super::*;

type Members<'a> = &'a [(&'a str, &'a [u8])];

pub(super) fn tar(members: Members<'_>) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for &(path, contents) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(contents.len() as u64);
        archive.append_data(&mut header, path, contents).unwrap();
    }
    archive.into_inner().unwrap()
}

fn zip(members: Members<'_>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for &(path, contents) in members {
        archive.start_file(path, SimpleFileOptions::default()).unwrap();
        archive.write_all(contents).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

const PACKERS: [fn(Members<'_>) -> Vec<u8>; 3] = [tar, zip, |members| gzip(&tar(members))];

#[test]
fn an_archive_is_read_as_a_directory() {
    let (packed, long_name) = (gzip(b"{\"text\":\"two\"}"), format!("c/{}", "n".repeat(150)));
    let members: Members<'_> = &[
        ("__MACOSX/a", b"no"),
        ("a", b"one"),
        ("b/.hidden/x", b"no"),
        ("b/logo.png", PNG),
        ("b/x.gz", &packed),
        (&long_name, b"three"),
    ];
    for pack in PACKERS {
        let input = read_named("in", "", pack(members)).unwrap();
        assert_eq!(texts(input.corpus()), ["one", "two", "three"]);
        assert_eq!(names(input.corpus())[..2], ["in/a", "in/b/x.gz:1"]);
        assert!(notices(&input).starts_with("in/b/logo.png: skipped"));
        let nested = pack(&[("inner", &zip(members))]);
        assert_eq!(read_directory("", &[("x", &nested)]).unwrap()[1][0], "dir/x/inner/a");
        #[cfg(feature = "glob")]
        assert_eq!(read("glob=*.gz glob=a glob=!b", pack(members)), ["one"]);
    }
    assert_eq!(read("", zip(&[("b", b"2"), ("a/z", b"1")])), ["1", "2"]);
    assert_eq!(read("", [tar(&[("a", b"1")]), tar(&[("b", b"2")])].concat()), ["1", "2"]);
    assert_eq!(
        read("unit=u16", zip(&[("a.npy", &tokens::npy("<u2", "False", "(1,)", &[7, 0]))])),
        ["7"]
    );
    assert_refused("", zip(&[("[Content_Types].xml", b"<a/>")]), &[".docx"]);
}

#[test]
fn bytes_are_those_of_the_archive_unless_an_option_says_otherwise() {
    let archive = tar(&[("a", b"{\"text\":\"x\"}")]);
    for words in ["unit=byte", "unit=byte input-format=text"] {
        assert_eq!(read_named("in", words, &archive).unwrap().corpus().len(), archive.len());
    }
    for words in ["unit=byte input-format=tar", "unit=byte field=text"] {
        assert_eq!(read(words, &archive), ["x"]);
    }
}

#[test]
fn damage_is_never_misread() {
    let members: Members<'_> = &[("a", b"one"), ("b", &[b'x'; 600])];
    for archive in PACKERS.map(|pack| pack(members)) {
        for cut in (archive.len().min(600) / 2..archive.len()).step_by(7) {
            if let Ok(input) = read_named("in", "", &archive[..cut]) {
                assert!(
                    texts(input.corpus()).len() == 2 || notices(&input).contains("truncated"),
                    "{cut}"
                );
            }
        }
    }
    assert_refused("", &tar(members)[..1700], &["in/b", "truncated", "--on-error skip"]);
    assert_eq!(read_noting("on-error=skip", &tar(members)[..1700], "in/b: left out"), ["one"]);
    let mut flipped = zip(members);
    flipped[32] ^= 1;
    assert_refused("", &flipped, &["in/a", "damaged"]);
    assert_eq!(read("on-error=skip", flipped).len(), 1);
}

#[test]
fn bombs_meet_a_limit_that_is_named() {
    let refusal = |bytes: Vec<u8>| {
        let mut reader = CorpusReader::new(options("")).unwrap().memory_limit(4 << 20);
        reader.read_stream("in", &*bytes).unwrap_err().to_string()
    };
    for pack in PACKERS {
        assert!(refusal(pack(&[("a", &vec![b'a'; 5 << 20])])).contains("the 4 MiB"));
        let nested = (0..4).fold(b"a".to_vec(), |inner, _| pack(&[("x", &inner)]));
        assert!(refusal(nested).contains("limit of 3 levels"));
    }
    assert!(refusal(gzip(&tar(&[(&"n".repeat(2 << 20), b"")]))).contains("limit of 1 MiB"));
}

#[test]
fn the_checksum_of_a_zip_member_is_checked_under_every_method() {
    let text = "first member\nsecond member";
    let methods: [(u16, &[u8]); 3] = [
        (12, include_bytes!("../data/members.bz2")),
        (93, include_bytes!("../data/members.zst")),
        (95, include_bytes!("../data/members.xz")),
    ];
    for (method, packed) in methods {
        // The `zip` crate is built without these encoders, so a stored member is relabelled.
        let archive = |crc: u32| {
            let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
            let stored =
                SimpleFileOptions::default().compression_method(zip::CompressionMethod::STORE);
            archive.start_file("a", stored).unwrap();
            archive.write_all(packed).unwrap();
            let mut bytes = archive.finish().unwrap().into_inner();
            let entry = bytes.windows(4).rposition(|mark| mark == b"PK\x01\x02").unwrap();
            for at in [8, entry + 10] {
                bytes[at..at + 2].copy_from_slice(&method.to_le_bytes());
                bytes[at + 6..at + 10].copy_from_slice(&crc.to_le_bytes());
            }
            bytes
        };
        let mut crc = flate2::Crc::new();
        crc.update(format!("{text}\n").as_bytes());
        assert_eq!(read("", archive(crc.sum())), [text], "{method}");
        assert_refused("", archive(crc.sum() ^ 1), &["checksum"]);
    }
}
