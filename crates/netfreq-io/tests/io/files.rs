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
fn zeros_may_pad_a_stream() {
    for (codec, bytes) in PACKED {
        assert_eq!(read("", [bytes, &[0; 1024]].concat()), read("", bytes), "{codec}");
        assert_refused("", [bytes, b"\0\0\0\0junk that is no member"].concat(), &[codec]);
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
    let mut packed = gzip(&[1, 0, 2, 0]);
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
        ("field=a", "a,b\n\"", b'\n'),
        ("field=a", "a\tb\n", b'a'),
        ("", "@a\nA\n+\nI\n@b\n", b'A'),
        ("", "[{\"text\":\"", b'a'),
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

#[test]
fn zeros_may_follow_gzip_and_bgzip_should_have_its_end_block() {
    assert_eq!(read("", [gzip(b"a"), vec![0; 200_000], gzip(b"b"), vec![0; 3]].concat()), ["ab"]);
    assert_refused("", [gzip(b"a"), b"\0junk".to_vec()].concat(), &["gzip", "damaged"]);
    let block = |bytes: &[u8]| {
        let builder = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
        let mut block = builder.write(Vec::new(), Default::default());
        block.write_all(bytes).unwrap();
        block.finish().unwrap()
    };
    assert_eq!(read_noting("", [block(b"a"), block(b"b")].concat(), "truncated"), ["ab"]);
    let whole = read_named("in", "", [block(b"a"), block(b"")].concat()).unwrap();
    assert!(!notices(&whole).contains("truncated"));
}

#[test]
fn a_zstd_window_costs_only_what_is_in_it() {
    // A window of 2 GiB, then blocks that each repeat one byte 128 KiB times.
    let frame = |blocks: usize| {
        [&b"\x28\xB5\x2F\xFD\0\xA8"[..], &b"\x02\0\x10a".repeat(blocks), b"\x01\0\0"].concat()
    };
    let read = |bytes: Vec<u8>| {
        CorpusReader::new(options("")).unwrap().memory_limit(8 << 20).read_stream("in", &*bytes)
    };
    read([frame(4), frame(4)].concat()).unwrap();
    let refusal = read(frame(10_000)).unwrap_err().to_string();
    assert!(refusal.contains("zstd window does not fit in the 8 MiB"), "{refusal}");
}

#[test]
fn what_is_plainly_no_input_is_skipped_in_a_directory_only() {
    let binary: Vec<u8> = (0..=255).cycle().take(1000).collect();
    let others: [(_, &[u8]); 5] = [
        ("b.png", PNG),
        ("c.png", PNG),
        ("d.dat", &binary),
        ("e.json", b"{\n \"name\": \"x\"\n}"),
        ("f.json", b"{\"version\": 1}"),
    ];
    let [texts, _, notices] =
        read_directory("", &[&[("a.txt", &b"a"[..])], &others[..]].concat()).unwrap();
    assert_eq!(texts, ["a"]);
    assert_eq!(
        notices[..2],
        [
            "dir/b.png and 1 more: skipped: this is a PNG image",
            "dir/d.dat: skipped: this is a binary file"
        ]
    );
    assert!(notices[2].starts_with("dir/e.json:1 and 1 more: skipped: no record has the field"));
    for (name, bytes) in others {
        assert!(read_named(name, "", bytes).is_err(), "{name}");
    }
    assert!(read_directory("", &others).unwrap_err().starts_with("dir/b.png: this is a PNG"));
    assert_eq!(read_directory("unit=byte", &others[..1]).unwrap()[0].len(), 1);
    let dataset: [(_, &[u8]); 2] =
        [("README.md", b"# Data\nbody\n"), ("x.jsonl", b"{\"body\":\"b\"}")];
    assert_eq!(read_directory("field=body", &dataset).unwrap()[0], ["b"]);
}

#[cfg(feature = "glob")]
#[test]
fn globs_select_as_in_ripgrep() {
    let paths = ["a.md", "a.txt", "old/b.txt", "sub/c.txt", "sub/old/d.md"];
    let files = paths.map(|path| (path, path.as_bytes()));
    for (words, expected) in [
        ("glob=*.txt", &[1, 2, 3][..]),
        ("glob=!*.txt", &[0, 4]),
        ("glob=*.{md,txt} glob=!old", &[0, 1, 3]),
        ("glob=!/old/", &[0, 1, 3, 4]),
        ("glob=!*.txt glob=c.*", &[3]),
        ("glob=sub/*", &[3]),
        ("glob=sub/**", &[3, 4]),
        ("glob=!a.md/", &[0, 1, 2, 3, 4]),
    ] {
        let [texts, ..] = read_directory(words, &files).unwrap();
        assert_eq!(texts, Vec::from_iter(expected.iter().map(|&index| paths[index])), "{words}");
    }
    assert!(read_directory("glob=*.csv", &files).unwrap()[2][0].contains("no file"));
    assert!(ReadOptions::new().glob("[a").is_err());
}
