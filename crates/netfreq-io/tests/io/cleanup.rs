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
fn unicode_words_keep_numbers_and_abbreviations_whole() {
    for (text, words) in [
        ("3.5 or 1,000, don’t re-do", "3.5 or 1,000 _ don't re-do"),
        (
            "the U.S. and a Ph.D.; the end. See x.com.",
            "the U.S. and a Ph.D. _ the end _ See x.com _",
        ),
        ("red\u{200B}fox a--b 1-2 'it'", "red fox a _ _ b 1 _ 2 _ it _"),
        ("用GPU算，好", "用 GPU 算 _ 好"),
    ] {
        assert_eq!(read("unit=word words=unicode", text), [words]);
    }
}

#[test]
fn folding_patterns_and_copies() {
    assert_eq!(read("casefold", "ΟΔΟΣ Straße"), ["οδοσ strasse"]);
    assert_eq!(read("break-at=[0-9]+ break-at=2b", "a12b3"), ["a____"]);
    assert_eq!(read("unit=word break-at=[0-9]+", "a12b 3"), ["a _ b _"]);
    assert_eq!(read(r"break-at=^a break-at=b\s*c break-at=x*", "aab\nca\na"), ["_ab\nca\n_"]);
    assert_eq!(read("docs=line unique-docs casefold", "ab\nAB\nb\n\nab"), ["ab", "", "b", "", ""]);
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
