use netfreq_io::QueryCleaner;

use super::*;

#[test]
fn steps_run_in_order() {
    assert_eq!(read("normalize=nfc", "e\u{301}ﬁ"), ["éﬁ"]);
    assert_eq!(read("normalize=nfkc lowercase", "Ａﬁ ΟΔΟΣ"), ["afi οδος"]);
    assert_eq!(read("squeeze-space", " a \t\n\u{3000}b\u{A0}"), [" a b "]);
    assert_eq!(read("break-at-punctuation", "it's $5，ok"), ["it_s $5_ok"]);
    assert_eq!(read("normalize=nfkc break-at-punctuation", "a…b"), ["a___b"]);
    assert_eq!(read("squeeze-space docs=line", "a \n b"), ["a ", " b"]);
}

#[test]
fn punctuation_ends_a_word_unless_it_joins_letters() {
    let words = read("unit=word break-at-punctuation", "don't re-do, 'it' 1-2 a--b l’eau");
    assert_eq!(words, ["don't re-do _ _ it _ 1 _ 2 a _ _ b l’eau"]);
}

#[test]
fn long_text_is_cleaned_like_its_parts() {
    let part = "ΟΔΟΣ  e\u{301}l'A-b,\u{1100}\u{1161}中Σ.";
    for words in ["", "unit=word"] {
        let words = format!("{words} normalize=nfkc lowercase squeeze-space break-at-punctuation");
        for part in [format!("{part}1 "), format!("1{},", part.replace(' ', "1"))] {
            let joint = if words.contains("word") { " " } else { "" };
            let expected = vec![read(&words, &part).remove(0); 12_000].join(joint);
            assert!(read(&words, part.repeat(12_000)) == [expected], "{words}: {part}");
        }
    }
}

#[test]
fn queries_get_the_same_clean_up() {
    let clean = |words, query| QueryCleaner::new(&options(words)).clean(query).map(String::from);
    assert_eq!(clean("", "A,  b").unwrap(), "A,  b");
    assert_eq!(clean("lowercase squeeze-space", " A,  b").unwrap(), " a, b");
    assert_eq!(clean("break-at-punctuation", "it's"), None);
    assert_eq!(clean("unit=word break-at-punctuation", "it's").unwrap(), "it's");
    assert_eq!(clean("input-format=fastq", "acGt").unwrap(), "ACGT");
}
