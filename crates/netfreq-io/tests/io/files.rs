use std::fs;
use std::io::{self, Read, Write};

use super::*;

const PACKED: [(&str, &[u8]); 4] = [
    ("gzip", include_bytes!("../data/members.gz")),
    ("zstd", include_bytes!("../data/members.zst")),
    ("xz", include_bytes!("../data/members.xz")),
    ("bzip2", include_bytes!("../data/members.bz2")),
];

#[test]
fn every_member_is_unpacked() {
    for (codec, bytes) in PACKED {
        let input = read_named("in", "", bytes).unwrap();
        assert_eq!(texts(input.corpus()), ["first member\nsecond member"]);
        assert_eq!(notices(&input), format!("in: detected {codec}-compressed\n"));
        let stored = read_named("in", "unit=byte compression=none", bytes).unwrap();
        assert_eq!(stored.corpus().len(), bytes.len());
    }
}

#[test]
fn a_damaged_archive_is_never_misread() {
    for (codec, bytes) in PACKED {
        for cut in 1..20 {
            assert_refused("", &bytes[..bytes.len() - cut], &[codec, "truncated"]);
        }
        for at in 10..bytes.len() {
            let mut damaged = bytes.to_vec();
            damaged[at] ^= 0x10;
            if let Ok(input) = read_named("in", "", damaged) {
                assert_eq!(texts(input.corpus()), ["first member\nsecond member"], "{codec} {at}");
            }
        }
    }
}

#[test]
fn token_files_are_unpacked_by_name_only() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(&[1, 0, 2, 0]).unwrap();
    let mut packed = gzip.finish().unwrap();
    assert_eq!(texts(read_named("t.bin.gz", "unit=u16", &packed).unwrap().corpus()), ["1 2"]);
    packed.truncate(12);
    let stored = read_named("t.bin", "unit=u16", &packed).unwrap();
    assert!(stored.corpus().len() == 6 && notices(&stored).contains("looks compressed"));
}

#[test]
fn endless_input_meets_the_memory_limit() {
    for (words, start, byte) in [
        ("", "", b'a'),
        ("unit=word", "", b'a'),
        ("lowercase", "", b'.'),
        ("docs=line", "", b'\n'),
        ("unit=u32", "", 1),
        ("", ">x\n", b'A'),
        ("", "{\"text\":\"", b'a'),
        ("", "<DOC><DOCNO>1</DOCNO><TEXT>", b'a'),
    ] {
        let mut reader = CorpusReader::new(options(words)).unwrap().memory_limit(2 << 20);
        let result = reader.read_stream("in", start.as_bytes().chain(io::repeat(byte)));
        assert!(matches!(result, Err(Error::TooLarge { .. })), "{words} {start}: {result:?}");
    }
}

#[test]
fn directories_are_read_in_order_without_hidden_files() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path();
    for path in ["b.txt", "a/z.txt", "a/.secret", ".git/config", "c.txt"] {
        fs::create_dir_all(root.join(path).parent().unwrap()).unwrap();
        fs::write(root.join(path), path).unwrap();
    }
    #[cfg(unix)]
    for (target, link) in [("..", "a/loop"), ("nowhere", ".#lock")] {
        std::os::unix::fs::symlink(target, root.join(link)).unwrap();
    }
    let mut reader = CorpusReader::new(ReadOptions::new()).unwrap();
    reader.read_paths([root, &root.join("a/.secret")]).unwrap();
    let missing = reader.read_paths([root.join("missing")]).unwrap_err().to_string();
    assert!(missing.contains("missing") && missing.ends_with("check the path"), "{missing}");
    let input = reader.finish().unwrap();
    assert_eq!(texts(input.corpus()), ["a/z.txt", "b.txt", "c.txt", "a/.secret"]);
    assert_eq!(notices(&input).contains("loop: skipped"), cfg!(unix));
}
