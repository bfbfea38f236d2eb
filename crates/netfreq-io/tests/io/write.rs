use netfreq_core::{Row, Unit};
use netfreq_io::{AnswerFormatter, Column, Format, RowFormatter, Writer, unescape};

use super::*;

/// Writes each document as a row, by both ways, which must agree.
fn written(corpus: &Corpus, format: Format, columns: &[Column]) -> String {
    let documents = corpus.documents();
    let row = |index| Row::new(documents.range(index).start, documents.range(index).len(), 1, 1234);
    let rows: Vec<Row> = (0..documents.len()).map(row).collect();
    let formatter = RowFormatter::new(corpus, format, columns);
    let (mut direct, mut batched) = (formatter.writer(Vec::new()), formatter.writer(Vec::new()));
    formatter.write_rows(&rows, &mut direct).unwrap();
    for batch in rows.chunks(50) {
        formatter.write(formatter.format(batch), &mut batched).unwrap();
    }
    let bytes = direct.finish().unwrap();
    assert!(bytes == batched.finish().unwrap());
    String::from_utf8(bytes).unwrap()
}

fn strings(unit: Unit, documents: &[&str], format: Format) -> String {
    written(&Corpus::from_documents(unit, documents).unwrap(), format, &[Column::String])
}

#[test]
fn each_format_has_its_escapes() {
    let text = ["a\\\t\n\r\0\x7f\"é"];
    assert_eq!(strings(Unit::Char, &text, Format::Tsv), "string\na\\\\\\t\\n\\r\\x00\\x7f\"é\n");
    assert_eq!(strings(Unit::Byte, &text, Format::Bed), "a\\\\\\t\\n\\r\\x00\\x7f\"\\xc3\\xa9\n");
    assert_eq!(strings(Unit::Char, &text, Format::Csv), "string\n\"a\\\t\n\r\0\x7f\"\"é\"\n");
    assert_eq!(
        strings(Unit::Byte, &["\"é"], Format::Jsonl),
        "{\"string\":\"\\\"\\\\xc3\\\\xa9\"}\n"
    );
    assert_eq!(
        strings(Unit::U32, &["7 4000000000"], Format::Jsonl),
        "{\"string\":[7,4000000000]}\n"
    );
    assert_eq!(strings(Unit::U16, &["7  8"], Format::Tsv), "string\n7 8\n");
}

#[test]
fn csv_cells_are_never_formulas() {
    let cells = ["=1+1", " @x", "-a,b", "＋1", "\tx", "a=b", "a;=b"];
    let expected = "string\n'=1+1\n' @x\n\"'-a,b\"\n'＋1\n\"'\tx\"\na=b\n\"a;=b\"\n";
    assert_eq!(strings(Unit::Char, &cells, Format::Csv), expected);
    let named = read_named("=cmd,x", "", "a").unwrap();
    assert_eq!(written(named.corpus(), Format::Csv, &[Column::Doc]), "doc\n\"'=cmd,x\"\n");
}

#[test]
fn rows_read_back_and_agree_with_answers() {
    let mut rng = fastrand::Rng::with_seed(3);
    let letters: Vec<char> = "aaaaaaaaaaaaaaaabbbbbbbb   =,\"\\\n\x01é中😀".chars().collect();
    for unit in [Unit::Char, Unit::Byte, Unit::Word] {
        let mut letter = || letters[rng.usize(..letters.len())];
        let mut document = |n: usize| {
            let run = std::iter::repeat_n('a', n % 40 + 1);
            run.chain((0..n % 9).map(|_| letter())).collect::<String>()
        };
        let documents: Vec<String> = (0..400).map(&mut document).collect();
        let corpus = Corpus::from_documents(unit, &documents).unwrap();
        let texts: Vec<String> = texts(&corpus);
        for &format in Format::ALL {
            let answers = AnswerFormatter::new(unit, format, Column::ANSWER).unwrap();
            let mut writer = answers.writer(Vec::new());
            answers.write(answers.format(&texts, &[1; 400]), &mut writer).unwrap();
            assert_eq!(
                written(&corpus, format, Column::ANSWER).as_bytes(),
                writer.finish().unwrap()
            );
        }
        let tsv = written(&corpus, Format::Bed, &[Column::String]);
        let jsonl = written(&corpus, Format::Jsonl, &[Column::String]);
        for ((text, tsv), json) in texts.iter().zip(tsv.lines()).zip(jsonl.lines()) {
            assert_eq!(unescape(tsv.as_bytes()).unwrap(), text.as_bytes());
            let json: serde_json::Value = serde_json::from_str(json).unwrap();
            assert_eq!(json["string"], if unit == Unit::Byte { tsv } else { text });
        }
    }
}

#[test]
fn a_huge_string_or_word_is_streamed_whole() {
    let huge = "x\\".repeat(1_500_000);
    let expected = format!("a\n{} b\nc\n", huge.replace('\\', "\\\\"));
    for unit in [Unit::Char, Unit::Word] {
        assert!(strings(unit, &["a", &format!("{huge} b"), "c"], Format::Bed) == expected);
    }
}

#[test]
fn positions_are_within_the_document() {
    let input = read_named("f", "docs=line", "ab\n\ncde").unwrap();
    let formatter = RowFormatter::new(input.corpus(), Format::Jsonl, Column::ALL);
    let mut writer = formatter.writer(Vec::new());
    formatter.write_rows(&[Row::new(6, 2, 10, 999)], &mut writer).unwrap();
    let line = r#"{"string":"de","nf":10,"freq":999,"len":2,"doc":"f:3","start":1,"end":3}"#;
    assert_eq!(writer.finish().unwrap(), format!("{line}\n").as_bytes());
}

#[test]
fn tables_align_wide_text_show_spaces_and_shorten() {
    let corpus = Corpus::from_documents(Unit::Char, ["中文字符", " a b ", "\x1b\u{3000}"]).unwrap();
    let expected = "string        len\n中文字符        4\n␣a b␣           5\n\\x1b\\u{3000}    2\n";
    assert_eq!(written(&corpus, Format::Table, &[Column::String, Column::Len]), expected);
    let long = strings(Unit::Char, &[&"长".repeat(5000)], Format::Table);
    assert_eq!(long, format!("string\n{}…\n", "长".repeat(29)));
}

#[test]
fn numbers_have_a_header_even_without_rows() {
    let write = |format, rows: &[[u64; 2]]| {
        String::from_utf8(
            Writer::write_numbers(Vec::new(), format, &["n", "L"], true, rows).unwrap(),
        )
    };
    assert_eq!(write(Format::Csv, &[]).unwrap(), "n,L\n");
    assert_eq!(
        write(Format::Jsonl, &[[0, u64::MAX]]).unwrap(),
        "{\"n\":0,\"L\":18446744073709551615}\n"
    );
}

#[test]
#[should_panic = "one answer"]
fn a_query_without_an_answer_is_not_dropped() {
    AnswerFormatter::new(Unit::Char, Format::Tsv, Column::ANSWER)
        .unwrap()
        .format(&["a", "b"], &[1]);
}

#[test]
#[should_panic = "one number"]
fn a_short_row_of_numbers_is_not_written() {
    let _ = Writer::write_numbers(Vec::new(), Format::Jsonl, &["n", "L"], true, [[1]]);
}
