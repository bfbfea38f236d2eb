//! What `on-error` does.

use super::*;

#[test]
fn damaged_utf8_is_not_taken_for_another_encoding() {
    let damaged = ["рыжая ли".as_bytes(), b"\xD1", " бежит\n".as_bytes(), b"\xFF\xFE!"].concat();
    let refusal = read_named("in", "", &damaged).unwrap_err().to_string();
    assert!(refusal.contains("offset 15") && refusal.contains("--on-error skip"), "{refusal}");
    assert!(!refusal.contains("--encoding"), "{refusal}");
    for words in ["on-error=skip", "on-error=skip encoding=auto"] {
        let noted = "in and 2 more: read as a gap: not valid UTF-8 at byte offset 15";
        assert_eq!(read_noting(words, &damaged, noted), ["рыжая ли_ бежит\n__!"]);
    }
    assert_eq!(
        read_noting("on-error=skip", b"un caf\xE9 tr\xE8s fort", "--encoding windows-1252").len(),
        1
    );
    assert_eq!(read_noting("on-error=skip encoding=shift_jis", b"a\x82 b", "Shift_JIS"), ["a_ b"]);
}

#[test]
fn a_malformed_record_is_an_empty_document_on_request() {
    for (words, file, expected) in [
        (
            "",
            "{\"text\":\"A\"}\n{\"text\":\"B\n{\"text\":1}\n{\"text\":\"C\"}",
            &["A", "", "", "C"][..],
        ),
        ("", "[{\"text\":\"A\"},7,{\"text\":\"C\"}]", &["A", "", "C"]),
        ("field=t", "s,t\n1,A\n2,B,B\n3,C", &["A", "", "C"]),
        ("", "@a\nA\n+\nI\n@b\nGG\n+\n@II\n@c\nC\n+\nI\n@d\nT", &["A", "", "C", ""]),
        ("input-format=fasta", "junk\n>a\nA1C\n", &["A_C"]),
        ("", "<DOC><DOCNO>1</DOCNO><TEXT>A<DOC><TEXT>C</TEXT></DOC>", &["", "C"]),
    ] {
        assert_refused(words, file, &["--on-error skip"]);
        assert_eq!(read_noting(&format!("{words} on-error=skip"), file, ": read as "), expected);
    }
}

#[test]
fn an_unreadable_file_leaves_no_trace_on_request() {
    let long: String =
        (0..300_000).map(|number| format!("{{\"text\":\"é{number}\"}}\n{{}}\n")).collect();
    let packed = gzip(long.as_bytes());
    for cut in [20, packed.len() - 1] {
        let files: [(_, &[u8]); 3] = [("a", b"one"), ("b.gz", &packed[..cut]), ("c", b"two")];
        assert!(
            read_directory("", &files).unwrap_err().contains("--on-error skip to leave it out")
        );
        let [texts, names, notices] = read_directory("on-error=skip unit=word", &files).unwrap();
        assert_eq!([texts, names], [["one", "two"], ["dir/a", "dir/c"]]);
        assert!(
            notices.len() == 1 && notices[0].starts_with("dir/b.gz: left out: the gzip"),
            "{notices:?}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_link_to_nothing_is_left_out_on_request() {
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink("nowhere", folder.path().join("link")).unwrap();
    let read = |words| CorpusReader::new(options(words)).unwrap().read_paths([folder.path()]);
    assert!(read("").unwrap_err().to_string().ends_with("or pass --on-error skip to leave it out"));
    read("on-error=skip").unwrap();
}
