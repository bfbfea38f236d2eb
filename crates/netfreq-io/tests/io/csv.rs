use super::*;

#[test]
fn cells_are_those_that_the_csv_crate_wrote() {
    use ::csv::{QuoteStyle, Terminator, WriterBuilder};
    let mut rng = fastrand::Rng::with_seed(7);
    for _ in 0..1000 {
        let (columns, separator) = (rng.usize(1..5), *rng.choice(b",;\t").unwrap());
        let (column, mut expected) = (rng.usize(..columns), Vec::new());
        let mut table = (WriterBuilder::new().delimiter(separator))
            .terminator([Terminator::CRLF, Terminator::Any(b'\n')][rng.usize(..2)])
            .quote_style([QuoteStyle::Necessary, QuoteStyle::Always][rng.usize(..2)])
            .from_writer(Vec::new());
        table.write_record((0..columns).map(|index| format!("c{index}"))).unwrap();
        for _ in 0..rng.usize(..5) {
            let letters = ["a", "é", "\"", ",", ";", " ", "\t", "\r\n"];
            let cell =
                |_| (0..rng.usize(..5)).map(|_| letters[rng.usize(..letters.len())]).collect();
            let row: Vec<String> = (0..columns).map(cell).collect();
            table.write_record(&row).unwrap();
            expected.extend(
                row.iter().any(|cell| !cell.trim().is_empty()).then(|| row[column].clone()),
            );
        }
        let (table, format) =
            (table.into_inner().unwrap(), if separator == b'\t' { "tsv" } else { "csv" });
        let words = format!("keep-line-ends input-format={format} field=c{column}");
        assert_eq!(read(&words, &table), expected, "{}", table.escape_ascii());
    }
}

#[test]
fn a_table_is_the_same_however_it_is_saved() {
    for table in [
        "id,text\n1,\"a, b\"\n2,c",
        "\u{FEFF}Export;;\r\n;;\r\nId;Stars; TEXT \r\n1;4,5;a, b\r\n;;\r\n2;3,5;c\r\n",
        "sep=|\nid|text\n1|a, b\n2|c\n",
        "\"sep=;\"\rtext;id\ra, b;1\rc;2\r",
        "Text\n\nid\ttext\n1\ta, b\n\n2\t\"c\"\n",
        "Ids,Texts,\nid,text,n\n1,\"a, b\",1\n2,c,2\n",
        "id|text\n1|a, b\n2|c\n",
        "\"text\"\n\"1\"\t\"a, b\"\n\"2\"\t\"c\"\n",
        "\"text\",\"n\"\n\"1\",\"a, b\",\n\"2\",\"c\",\n",
        "text\na, b\n\"c\"\n",
        "id, \"text\"\n1, \"a, b\" \n2,c,,\n",
    ] {
        assert_eq!(read("field=text", table), ["a, b", "c"], "{table:?}");
        assert_eq!(read("input-format=csv", gzip(table.as_bytes())), ["a, b", "c"], "{table:?}");
    }
    let input = read_named("in", "field=b", "a,b\n1,\"x\ny\"\n\n2\n3,z").unwrap();
    assert_eq!(names(input.corpus()), ["in:2", "in:5", "in:6"]);
    assert!(notices(&input).starts_with("in:5: a null or missing"));
    assert_eq!(read("unit=u16 field=b", "a,b\n1,\"[7, 8]\"\n2,9 10"), ["7 8", "9 10"]);
}

#[test]
fn an_unclosed_quote_never_swallows_rows() {
    let rows = "0\tx\n".repeat(7);
    let tsv = format!("a\tb\n1\t\"open\n2\t\"Hi\" he said\n3\t\"x\n{rows}4\t5 inch\"\n6\t\"");
    let cells = read("field=b", tsv);
    assert_eq!(cells[..3], ["\"open", "\"Hi\" he said", "\"x"]);
    assert_eq!(cells[10..], ["5 inch\"", "\""]);
    assert_eq!(read_noting("field=b", "a\tb\n1\t\"x\n2\ty\"\n", "could be a row"), ["x\n2\ty"]);
    let code = format!("f():{}", "\n\tx".repeat(20));
    let input = read_named("in", "field=b", format!("a\tb\n1\t\"{code}\"\n")).unwrap();
    assert_eq!((texts(input.corpus()), input.notices().len()), (vec![code], 1));
    let csv = "a,b\n1,\"open\n2,\"x\"\n3,\"Hi\" he said\n4,\"cut";
    assert_refused("field=b", csv, &["in:2", "quote is not closed", "--on-error skip"]);
    assert_eq!(
        read_noting("field=b on-error=skip", csv, "in:2 and 1 more"),
        ["", "x", "\"Hi\" he said", ""]
    );
}

#[test]
fn problems_name_their_cause() {
    assert_refused("field=b", "a,b\n1,x\n2,y, z\n", &["in:3", "3 cells", "header has 2"]);
    assert_refused("field=text", "id;body\n1;x\n2;y\n", &[r#""id", "body""#, "--field"]);
    assert_refused("input-format=tsv", "id\tbody\n", &[r#"no column "text""#]);
    assert!(read("input-format=csv", "").is_empty());
}

#[test]
fn a_row_of_data_is_never_the_header() {
    for table in ["id,kind,body\n1,image,a\n2,text,b\n3,image,c\n", ",kind\n0,text\n1,image\n"] {
        assert_refused("field=text", table, &["no column", "\"kind\""]);
    }
    assert_eq!(read("field=text", "text\na\nb; text; c\nText, d\ne\n").len(), 4);
    let files: [(_, &[u8]); 2] =
        [("README", b"Columns:\nid, text, label\nEnjoy.\n"), ("a", b"id,text\n1,x")];
    assert_eq!(read_directory("field=text", &files).unwrap()[0], ["x"]);
    assert_refused("field=é", b"id;r\xE9\n1;x\n2;y\n".as_slice(), &["--encoding auto"]);
}

#[test]
fn backslashes_escape_quotes_only_where_nothing_else_is_sound() {
    for (cell, text) in [
        (r#""say \"go, go\" \\ twice""#, r#"say "go, go" \ twice"#),
        (r#""5\", and more""#, r#"5", and more"#),
        ("\"two\nlines\\\"\"", "two\nlines\""),
        (r#""C:\""#, r"C:\"),
        (r#""a\"" b""#, r#"a\" b"#),
    ] {
        assert_eq!(
            read("field=b", format!("a,b,c\n1,{cell},x\n2,\"y\",z\n")),
            [text, "y"],
            "{cell}"
        );
    }
}

#[test]
fn an_index_and_groups_of_columns_need_no_names() {
    for table in ["n,b\n0,4,x\n1,4,y\n", "n,b\nk,0,4,x\nk,1,4,y\n", "b\n0,x\n1,y\n"] {
        assert_eq!(read_noting("field=b", table, "unnamed index"), ["x", "y"], "{table}");
    }
    for table in ["n,b\n0,x,\n1,y,\n", "G,G,H\nm,n,b\n0,4,x\n1,4,y\n", ",G,\n,n,b\n0,4,x\n1,4,y\n"]
    {
        assert_eq!(read("field=b", table), ["x", "y"], "{table}");
    }
    assert!(read_named("in", "field=b", "n,b\n0,so, it is\n1,well, no\n").is_err());
}

#[test]
fn a_long_quoted_cell_of_tsv_may_have_a_tab_on_each_line() {
    let cell = "a\tb\n".repeat(30);
    assert_eq!(
        read("field=b", format!("a\tb\n1\t\"x\n{cell}end\"\n2\ty\n")),
        [format!("x\n{cell}end"), "y".into()]
    );
    assert_eq!(
        read_noting("field=b", format!("a\tb\n1\t\"x\n{cell}2\ty\"\n"), "joins no lines").len(),
        32
    );
}
