use super::*;

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn line_ends_become_lf_and_final_ones_go() {
    assert_eq!(read("", "\u{FEFF}a\r\nb\rc\n\nd\r\n\n"), ["a\nb\nc\n\nd"]);
    assert_eq!(read("docs=line", "a\r\nb\rc\n\nd\r\n\n"), ["a", "b", "c", "", "d", ""]);
    assert_eq!(read("docs=line", "a\nb"), ["a", "b"]);
    assert_eq!(read("", ""), [""]);
    assert!(read("docs=line", "").is_empty());
    assert_eq!(
        names(read_named("f", "docs=line", "a\n\nb").unwrap().corpus()),
        ["f:1", "f:2", "f:3"]
    );
}

#[test]
fn bytes_are_taken_as_stored() {
    assert_eq!(read("unit=byte", "\u{FEFF}a\r\n\0\n"), ["\u{FEFF}a\r\n\0\n"]);
    assert_eq!(read("unit=byte docs=line", "a\r\n\nb\n"), ["a\r", "", "b"]);
    assert_eq!(read("unit=byte", "%PDF-1.4"), ["%PDF-1.4"]);
    assert_eq!(read_named("in", "unit=byte", [0xFF, 0xFE, 0x80]).unwrap().corpus().len(), 3);
}

#[test]
fn nothing_depends_on_where_the_buffer_ends() {
    let tail = "é\r\n\r\n😀 wo中rd\r\rx";
    for shift in 0..tail.len() + 2 {
        let head = "a".repeat(BUFFER - shift);
        let whole = format!("{head}é\n\n😀 wo中rd\n\nx");
        let stored = format!("{head}{tail}\n\n");
        assert!(read("", &stored) == [whole.clone()], "{shift}");
        assert!(read("docs=line", stored.trim_end()) == Vec::from_iter(whole.lines()), "{shift}");
        assert!(read("unit=word", &stored) == [format!("{head}é 😀 wo中rd x")], "{shift}");
        let wide = utf16(&format!("\u{FEFF}{}", &stored[BUFFER / 2..]), u16::to_le_bytes);
        assert!(read("", wide) == [&whole[BUFFER / 2..]], "{shift}");
    }
}

#[test]
fn utf16_needs_a_mark_or_a_flag() {
    let chinese = "与此同时，我们要继续努力。\n一国两制的方针不会改变。";
    for text in ["the cat and the hat\nsat", "кошка и собака", chinese] {
        for (name, order) in
            [("utf-16le", u16::to_le_bytes as fn(_) -> _), ("utf-16be", u16::to_be_bytes)]
        {
            assert_eq!(read("", utf16(&format!("\u{FEFF}{text}"), order)), [text]);
            assert_eq!(read(&format!("encoding={name}"), utf16(text, order)), [text]);
            assert_refused("", utf16(text, order), &[&format!("--encoding {name}")]);
        }
    }
    assert_refused("", b"\xFF\xFEa\0b", &["UTF-16LE at byte offset 4"]);
    assert_refused("", b"\xFF\xFE\0\0a\0\0\0", &["UTF-32"]);
    assert_eq!(read("", "a\0b\0a\0b\0"), ["a\0b\0a\0b\0"]);
}

#[test]
fn another_encoding_is_named_with_its_flag() {
    let text = "与此同时，我们要继续努力，一国两制的方针不会改变。";
    let gbk = encoding_rs::GBK.encode(text).0;
    assert_eq!(read("encoding=GBK", &gbk), [text]);
    assert_refused("", &gbk, &["in: not valid UTF-8 at byte offset 0", "--encoding gbk"]);
    let late = [&b"plain words\n".repeat(20_000)[..], b"un caf\xE9 tr\xE8s fort\n"].concat();
    assert_refused("", &late, &["offset 240006", "--encoding windows-1252"]);
    assert_eq!(read("encoding=latin-1", b"caf\xE9"), ["café"]);
    assert_refused("", &"字字".as_bytes()[..5], &["offset 3", "cut short"]);
    assert_refused("encoding=shift_jis", b"ab\x82", &["not valid Shift_JIS at byte offset 2"]);
    assert!(ReadOptions::new().encoding("klingon").is_err());
}

#[test]
fn files_that_are_not_text_are_named() {
    assert_refused("", "%PDF-1.7\nplain enough", &["PDF", "--unit byte"]);
    assert_refused("unit=word", "PK\x03\x04", &["zip"]);
    assert_refused("", format!("{}ustar\0", "\0".repeat(257)), &["tar archive"]);
    assert_eq!(read("input-format=text", "%PDF-1.7"), ["%PDF-1.7"]);
}

#[test]
fn prose_is_not_taken_for_another_format() {
    for prose in [
        "> to be or not to be\nthat is the question",
        "> Are you coming\nYes\n> Sure\nNo",
        ">quoted\nHello",
        "> a\nAT",
        ">alone",
        "@home we eat\nearly\n+ late\nor not at all",
        "@someone thanks",
        &format!("@someone\n{}end", "some words\n".repeat(BUFFER / 10)),
        "{curly} braces",
        "{\"a\": 1} is an object",
        "{\"a\": 1}\nis an object",
        "{}",
        "[1] A footnote",
        "[\"Go\", he said] and left",
        "<DOC> is a tag",
        "<b>bold</b> words",
        "one, two, three\nfour, five, six\nseven, eight, nine",
        "BZh9 is how bzip2 begins",
    ] {
        let input = read_named("in", "", prose).unwrap();
        assert_eq!((texts(input.corpus()), notices(&input)), (vec![prose.to_owned()], "".into()));
    }
}

#[test]
fn strings_in_memory_keep_their_line_ends() {
    let mut reader = CorpusReader::new(options("lowercase")).unwrap();
    reader.add_str("a", ">X\r\nAC\n").unwrap();
    reader.add_bytes("b", b"Z").unwrap();
    assert!(reader.add_bytes("c", b"\xFF").is_err() && reader.add_tokens("d", [1]).is_err());
    assert_eq!(texts(reader.finish().unwrap().corpus()), [">x\r\nac\n", "z"]);
}

#[test]
fn options_that_cannot_apply_are_refused() {
    for words in [
        "unit=byte lowercase",
        "unit=byte encoding=gbk",
        "separator=0",
        "unit=u16 docs=line",
        "unit=u16 separator=70000",
        "input-format=fasta field=x",
    ] {
        assert!(matches!(CorpusReader::new(options(words)), Err(Error::Options(_))), "{words}");
    }
}

#[test]
fn options_are_checked_against_stored_ones() {
    let used = read_named("in", "", ">x\nACGT").unwrap().options().clone();
    assert!(
        options("unit=char input-format=fasta alphabet=dna docs=file").check_against(&used).is_ok()
    );
    for words in ["unit=word", "lowercase", "alphabet=any", "docs=line", "encoding=gbk"] {
        assert!(options(words).check_against(&used).is_err(), "{words}");
    }
}

#[test]
fn line_ends_are_kept_on_request() {
    assert_eq!(read("keep-line-ends", "\u{FEFF}a\r\nb\r\n\n"), ["a\r\nb\r\n\n"]);
    assert_eq!(read("keep-line-ends docs=line", "a\r\nb\rc\n"), ["a\r", "b\rc"]);
    assert_eq!(read("keep-line-ends", r#"{"text":"a\r\n"}"#), ["a\r\n"]);
    assert_eq!(read("keep-line-ends field=a", "a,b\r\n\"x\r\n\",y\r\n"), ["x\r\n"]);
}

#[test]
fn an_encoding_is_guessed_on_request() {
    use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
    for (encoding, text) in [
        (GBK, "与此同时，我们要继续努力，一国两制的方针不会改变。"),
        (SHIFT_JIS, "吾輩は猫である。名前はまだ無い。"),
        (WINDOWS_1251, "рыжая лиса бежит, и собака спит"),
        (WINDOWS_1252, "un café très fort à côté"),
    ] {
        for ascii in [0, BUFFER - 3, 3 * BUFFER] {
            let text = format!("{}{text}", "word ".repeat(ascii / 5));
            let stored = encoding.encode(&text).0;
            assert!(read_noting("encoding=auto", stored, encoding.name()) == [&*text], "{ascii}");
            let plain = read_named("in", "encoding=auto", &text).unwrap();
            assert!(texts(plain.corpus()) == [text] && plain.notices().is_empty());
        }
    }
    assert_eq!(
        read_noting("encoding=auto", utf16("the cat sat", u16::to_be_bytes), "UTF-16BE"),
        ["the cat sat"]
    );
    let jsonl = SHIFT_JIS.encode("{\"text\":\"吾輩は猫である。名前はまだ無い。どこで生れたかとんと見当がつかぬ。これは機能\"}").0;
    assert_eq!(
        read("encoding=auto", jsonl),
        ["吾輩は猫である。名前はまだ無い。どこで生れたかとんと見当がつかぬ。これは機能"]
    );
    assert_eq!(read("encoding=auto", encoding_rs::ISO_2022_JP.encode("猫").0), ["猫"]);
    assert_eq!(read_noting("encoding=latin1", "café", "valid UTF-8"), ["cafÃ©"]);
    for fitting in [&b"cafe"[..], b"caf\xE9", b"caf\xC3\xA9 caf\xE9"] {
        assert!(read_named("in", "encoding=latin1", fitting).unwrap().notices().is_empty());
    }
}

#[test]
fn every_option_is_set_by_name_and_listed_again() {
    for option in ReadOptions::ALL {
        let value = match option.choices() {
            Some(choices) => choices[1],
            None if option.is_switch() => "true",
            None if option.name() == "encoding" => "Big5",
            None if option.name() == "language" => "fr",
            None => "7",
        };
        let set = ReadOptions::new().set(option.name(), value).unwrap();
        assert_eq!(set.pairs(), [(option.name().to_owned(), value.to_owned())]);
        assert!(set.check_against(&set).is_ok() && set.check_against(&options("")).is_err());
        assert_eq!(option.value_name().is_none(), option.is_switch());
    }
}
