//! Parquet and Arrow. The files are those of `data/make_tables.py`.

use netfreq_core::{Row, Unit};
use netfreq_io::{Column, Format, RowFormatter};

use super::*;

const FILES: [&[u8]; 8] = [
    include_bytes!("../data/snappy.parquet"),
    include_bytes!("../data/gzip.parquet"),
    include_bytes!("../data/zstd.parquet"),
    include_bytes!("../data/lz4.parquet"),
    include_bytes!("../data/brotli.parquet"),
    include_bytes!("../data/stream.arrow"),
    include_bytes!("../data/lz4.arrow"),
    include_bytes!("../data/zstd.arrow"),
];
const ARROW: &[&[u8]] = FILES.split_at(5).1;

#[test]
fn any_column_is_read_under_each_compression() {
    for file in FILES {
        assert_eq!(read_noting("", file, "in:2: a null"), ["red fox", "", "", "red é"]);
        assert_eq!(read("unit=byte field=text", file)[0], "red fox\r\n");
        assert_eq!(read("field=meta.title", file), ["t"; 4]);
        assert_eq!(read("field=doc.body", file), ["w", "x", "y", "z"]);
        let chat = read_named("in", "field=messages[].content", file).unwrap();
        assert_eq!(texts(chat.corpus()), ["a", "", "", "", "b"]);
        assert_eq!(names(chat.corpus()), ["in:1:1", "in:1:2", "in:2", "in:3", "in:4:1"]);
        assert!(notices(&chat).starts_with("in:1 and 1 more: a null"));
        assert_eq!(
            read_noting("unit=u32 field=ids", file, "in:3: a null"),
            ["1 0 2", "", "", "4000000000"]
        );
        assert_eq!(read_directory("", &[("a", file), ("b", &gzip(file))]).unwrap()[0].len(), 8);
        assert_eq!(read_named("in", "unit=byte", file).unwrap().corpus().len(), file.len());
    }
}

#[test]
fn several_columns_are_read_in_row_order_and_named_by_another() {
    for file in FILES {
        let read = |id_field: &str| {
            let options =
                ReadOptions::new().fields(["messages[].content", "doc.body"]).id_field(id_field);
            let mut reader = CorpusReader::new(options).unwrap();
            reader.read_stream("in", file).and_then(|()| reader.finish())
        };
        let by_number = read("id").unwrap();
        assert_eq!(texts(by_number.corpus()), ["a", "", "w", "", "x", "", "y", "b", "z"]);
        assert_eq!(names(by_number.corpus())[1..3], ["1:messages[].content:2", "1:doc.body"]);
        let by_text = read("text").unwrap();
        assert_eq!(
            [2, 4].map(|at| names(by_text.corpus())[at].clone()),
            ["red fox:doc.body", "in:2:doc.body"]
        );
        assert!(notices(&by_text).contains("in:2 and 1 more: a record without an id"));
        assert!(
            read("ids[]").unwrap_err().to_string().contains("holds no single strings or integers")
        );
    }
}

#[test]
fn an_arrow_dictionary_is_read_as_its_strings() {
    for file in ARROW {
        assert_eq!(read("field=coded", file), ["red fox", "", "", "red é"]);
    }
}

#[test]
fn problems_name_their_cause() {
    for file in [FILES[0], ARROW[0], ARROW[1]] {
        let columns = ["no column \"body\"", "\"messages[].content\"", "--field"];
        assert_refused("field=body", file, &columns);
        assert_refused("field=id", file, &["holds no strings"]);
        assert_refused("unit=u16 field=text", file, &["holds no lists of integers"]);
        assert_refused("unit=u16 field=ids", file, &["in:4", "--unit u32"]);
        assert_refused("", &file[..1001], &["truncated", "--on-error skip"]);
    }
    assert_refused("input-format=parquet", "text", &["not a Parquet file"]);
}

#[test]
fn damage_is_an_error_or_a_sound_corpus() {
    let mut rng = fastrand::Rng::with_seed(10);
    let mut refused = 0;
    for round in 0..4000 {
        let mut file = FILES[round % FILES.len()].to_vec();
        let at = rng.usize(5..file.len());
        file[at] = rng.u8(..);
        let words = ["", "field=messages[].content", "unit=u32 field=ids"][rng.usize(..3)];
        let mut reader = CorpusReader::new(options(words)).unwrap().memory_limit(8 << 20);
        match reader.read_stream("in", &*file) {
            Ok(()) => reader.finish().unwrap().corpus().validate().unwrap(),
            Err(_) => refused += 1,
        }
    }
    assert!((250..3750).contains(&refused));
}

#[test]
fn bombs_meet_the_memory_limit() {
    for (words, bomb, part) in [
        ("", &include_bytes!("../data/page-bomb.parquet")[..], "a Parquet page"),
        ("", include_bytes!("../data/dictionary-bomb.parquet"), ""),
        ("unit=u16", include_bytes!("../data/levels-bomb.parquet"), "a Parquet page"),
        ("", include_bytes!("../data/batch-bomb.arrow"), "batch of an Arrow file"),
    ] {
        let mut reader = CorpusReader::new(options(words)).unwrap().memory_limit(8 << 20);
        let refusal = reader.read_stream("in", bomb).unwrap_err().to_string();
        assert!(refusal.contains(&format!("{part} does not fit in the 8 MiB")), "{refusal}");
    }
}

#[test]
fn rows_are_written_as_columns_that_read_back() {
    for (unit, text, words) in [
        (Unit::Char, "a\t\\é\r\n\0\"".repeat(40), "keep-line-ends"),
        (Unit::Byte, "a\t\\\r\n\0".repeat(40), "unit=byte"),
        (Unit::U32, "0 7 4000000000 ".repeat(40), "unit=u32"),
    ] {
        let corpus = Corpus::from_documents(unit, [text]).unwrap();
        // More than one row group.
        let rows =
            Vec::from_iter((0..140_000).map(|row| Row::new(1 + row % 90, 1 + row % 7, 1, 2)));
        let formatter = RowFormatter::new(&corpus, Format::Parquet, &Column::KNOWN[..8]);
        let mut writer = formatter.writer(Vec::new());
        formatter.write_rows(&rows, &mut writer).unwrap();
        let strings = read(&format!("{words} field=string"), writer.finish().unwrap());
        assert!(
            strings.into_iter().eq(rows.iter().map(|row| corpus.string(row.range()))),
            "{unit}"
        );
        let empty = formatter.writer(Vec::new()).finish().unwrap();
        assert!(read(&format!("{words} field=string"), empty).is_empty());
    }
}

#[test]
fn many_empty_cells_fit_where_their_documents_do() {
    let corpus = Corpus::from_documents(Unit::Char, ["a"]).unwrap();
    let formatter = RowFormatter::new(&corpus, Format::Parquet, &[Column::Doc]);
    let mut writer = formatter.writer(Vec::new());
    formatter.write_rows(&vec![Row::new(1, 1, 1, 2); 400_000], &mut writer).unwrap();
    let mut reader = CorpusReader::new(options("field=doc")).unwrap().memory_limit(8 << 20);
    reader.read_stream("in", &*writer.finish().unwrap()).unwrap();
    assert_eq!(reader.finish().unwrap().corpus().documents().len(), 400_000);
}
