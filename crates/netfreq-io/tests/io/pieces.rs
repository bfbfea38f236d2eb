//! Nothing depends on where input is cut, or on how many threads parse it.

use std::sync::Arc;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::*;

fn pools() -> [Arc<ThreadPool>; 3] {
    [1, 2, 5].map(|threads| ThreadPoolBuilder::new().num_threads(threads).build().unwrap().into())
}

/// The documents, their names, and the places and counts of the notices. `None` for a refusal.
fn outcome(reader: CorpusReader<'_>, bytes: &[u8]) -> Option<[Vec<String>; 3]> {
    let mut reader = reader;
    reader.read_stream("in", bytes).ok()?;
    let input = reader.finish().unwrap();
    input.corpus().validate().unwrap();
    let place = |line: &str| line.split(": ").next().unwrap().to_owned();
    Some([
        texts(input.corpus()),
        names(input.corpus()),
        notices(&input).lines().map(place).collect(),
    ])
}

/// Options, what a file begins with, and the parts that the rest is made of.
type Grammar = (&'static str, &'static [u8], &'static [&'static [u8]]);

const PROSE: &[&[u8]] = &[
    b"a",
    b"bc",
    b" ",
    b"\n",
    b"\r",
    b",",
    b"'",
    b"\xFF",
    b"\xE4\xB8",
    b"\xE4\xB8\xAD",
    b"\xCE\xA3",
    b"\xCC\x81",
    b"\xC2\xA0",
    b"\xF0\x9F\x98\x80",
];
const TABLE: &[&[u8]] = &[b"x", b"\"", b"\"\"", b",", b"\t", b"\n", b"\r\n", b"\r", b" ", b"\"y\""];
const RECORDS: &[&[u8]] = &[
    b"{\"text\":\"a\\r\\n\"}",
    b"{\"text\":null}",
    b"{\"a\":[1,\n2]}",
    b"\"s\"",
    b"12",
    b",",
    b"\n",
    b"\r\n",
    b"][",
    b"\xEF\xBB\xBF",
];

const GRAMMARS: &[Grammar] = &[
    ("", b"", PROSE),
    ("docs=line", b"", PROSE),
    ("docs=line keep-line-ends lowercase", b"", PROSE),
    ("unit=byte docs=line", b"", PROSE),
    ("unit=word", b"", PROSE),
    ("unit=word docs=line break-at-punctuation lowercase", b"", PROSE),
    ("normalize=nfkc lowercase squeeze-space break-at-punctuation", b"", PROSE),
    ("unit=word words=unicode casefold", b"", PROSE),
    ("break-at=^a|,.*c|a$ squeeze-space", b"", PROSE),
    ("unit=word docs=line break-at=c.a unique-docs", b"", PROSE),
    ("encoding=gbk squeeze-space", b"", PROSE),
    ("field=b", b"a,b\n", TABLE),
    ("field=b", b"a\tb\n", TABLE),
    ("field=b", b"a\tb\tc\n", TABLE),
    ("field=b", b"b\n", TABLE),
    ("field=b", b"a\tb\n", &[b"1\tx\n2\tx\n3\tx\n", b"4\ty\n", b"5\t\"\n", b"6\tz\"\n"]),
    ("input-format=jsonl", b"{\"text\":\"\"}\n{}\n", RECORDS),
    ("input-format=json", b"{\n\"text\":\"\"}", RECORDS),
    (
        "input-format=fasta",
        b"",
        &[b"ACGT", b"n", b">", b">id x", b";", b" ", b"\n", b"\r", b"\xC2\xA0", b"1"],
    ),
    (
        "input-format=fastq",
        b"",
        &[b"@r\nAC\n+\nII\n", b"@s\r\nA\r\nC\r\n+\r\n@\r\n+\r\n", b"@", b"A", b"+\n", b"\n"],
    ),
    (
        "input-format=trec",
        b"",
        &[b"<DOC><TEXT>", b"</DOC>", b"<DOCNO>", b"a ", b"&x;", b"&LR;", b"\r\n", b"<", b"\xE9"],
    ),
    (
        "input-format=wet",
        b"",
        &[
            b"WARC/1.0\r\nWARC-Type: conversion\r\nContent-Length: 7\r\n\r\nWARC/\n\n\r\n\r\n",
            b"WARC/1.1\nwarc-type: conversion\nWARC-Target-URI: <u>\ncontent-length:0\n\n",
            b"WARC/1.0\r\nWARC-Type: response\r\nContent-Length: 1\r\n\r\n\xFF",
            b"\r\n",
        ],
    ),
    ("unit=u16 separator=0", b"", &[b"\0\0", b"\x01\0", b"\0\x02"]),
];

#[test]
fn pieces_of_any_length_give_the_same_documents() {
    let (mut rng, pools) = (fastrand::Rng::with_seed(8), pools());
    for &(words, start, parts) in GRAMMARS {
        let mut read = 0;
        for round in 0..400 {
            let words =
                format!("{words} on-error={}", if round % 4 == 0 { "stop" } else { "skip" });
            let reader = || CorpusReader::new(options(&words)).unwrap();
            let mut bytes = start.to_vec();
            (0..rng.usize(..30)).for_each(|_| bytes.extend(parts[rng.usize(..parts.len())]));
            let whole = outcome(reader(), &bytes);
            let (len, pool) = (rng.usize(1..16), pools[rng.usize(..3)].clone());
            let cut = outcome(reader().piece_len(len).pool(Some(pool)), &bytes);
            // Each part of a long line can have its own complaint.
            let compared = if words.contains("fasta") { 2 } else { 3 };
            let [cut, whole] = [cut, whole].map(|all| all.map(|all| all[..compared].to_vec()));
            assert_eq!(cut, whole, "{words}, {len}: {}", bytes.escape_ascii());
            read += usize::from(whole.is_some());
        }
        assert!(read > 40, "{words}: {read}");
    }
}

#[test]
fn rows_of_ids_may_be_cut_anywhere() {
    let ids: Vec<u8> = (0..60u32).flat_map(|id| (id * id % 7).to_le_bytes()).collect();
    let array = tokens::npy("<u4", "False", "(12, 5)", &ids);
    for words in ["unit=u16", "unit=u16 separator=4"] {
        let reader = || CorpusReader::new(options(words)).unwrap();
        let whole = outcome(reader(), &array).unwrap();
        assert!((1..50).all(|len| outcome(reader().piece_len(len), &array).unwrap() == whole));
    }
}

#[test]
fn many_files_give_the_same_corpus_on_any_number_of_threads() {
    let (mut rng, folder) = (fastrand::Rng::with_seed(9), tempfile::tempdir().unwrap());
    let mut expected = Vec::new();
    for number in 0..200 {
        let len = [0, 10, 3000, 40_000][rng.usize(..if number % 20 == 0 { 4 } else { 3 })];
        let words = Vec::from_iter((0..len).map(|_| format!("w{}", rng.u32(..1 << (number % 17)))));
        let text = words.join(" ");
        let (extension, bytes) =
            if rng.bool() { ("gz", gzip(text.as_bytes())) } else { ("txt", text.clone().into()) };
        std::fs::write(folder.path().join(format!("{number:03}.{extension}")), bytes).unwrap();
        expected.push(text);
    }
    let inputs = pools().map(|pool| {
        let mut reader =
            CorpusReader::new(options("unit=word")).unwrap().pool(Some(pool)).piece_len(1 << 15);
        reader.read_paths([folder.path()]).unwrap();
        reader.finish().unwrap()
    });
    assert!(inputs.iter().all(|input| texts(input.corpus()) == expected));
    assert!(inputs.iter().all(|input| input.notices() == inputs[0].notices()));
}

#[test]
fn the_first_error_is_the_one_that_is_reported() {
    let jsonl = ["{\"text\":\"a\"}\n".repeat(1000), "{\n".repeat(1000)].concat();
    for pool in pools() {
        let mut reader = CorpusReader::new(options("")).unwrap().pool(Some(pool)).piece_len(50);
        let refusal = reader.read_stream("in", jsonl.as_bytes()).unwrap_err().to_string();
        assert!(refusal.starts_with("in:1001: "), "{refusal}");
    }
}
