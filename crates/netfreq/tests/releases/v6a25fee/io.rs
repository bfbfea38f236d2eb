//! The crate `netfreq-io`.

use std::fmt::{Debug, Display};
use std::io::{ErrorKind, Write};
use std::{env, process};

use netfreq_io::netfreq_core::{self, Corpus, Row, Unit};
use netfreq_io::{
    AnswerFormatter, Column, Compression, CorpusReader, Docs, Error, Format, FormattedAnswers,
    FormattedRows, Input, InputFormat, Normalization, Notice, OutputFile, QueryBlock, QueryCleaner,
    QueryLines, ReadOptions, RowFormatter, SequenceAlphabet, Writer, available_memory,
    escape_for_terminal, unescape,
};

use crate::support::*;

#[test]
fn types_have_their_traits_and_names() {
    implement!(CorpusReader<'_>, Error => Send + Sync + Unpin + Debug);
    implement!(Error => std::error::Error + From<netfreq_core::Error>);
    implement!(AnswerFormatter, FormattedAnswers, FormattedRows, RowFormatter => Plain + Debug);
    implement!(OutputFile, QueryLines<&[u8]>, Writer<Vec<u8>> => Plain + Debug);
    implement!(Input => Plain + Clone + Debug);
    implement!(Notice => Plain + Clone + Debug + Eq + Display);
    implement!(QueryBlock<'_>, QueryCleaner => Plain + Copy + Debug);
    implement!(ReadOptions => Plain + Clone + Debug + Default + Eq);

    assert_names!(Compression::ALL: Auto = "auto", None = "none");
    assert_names!(Docs::ALL: File = "file", Line = "line");
    assert_names!(Normalization::ALL: Nfc = "nfc", Nfkc = "nfkc");
    assert_names!(SequenceAlphabet::ALL: Dna = "dna", Any = "any");
    assert_names!(Format::ALL: Tsv = "tsv", Jsonl = "jsonl", Csv = "csv", Bed = "bed", Table = "table");
    assert_names!(
        InputFormat::ALL: Text = "text", Jsonl = "jsonl", Fasta = "fasta", Fastq = "fastq",
        Trec = "trec"
    );
    assert_names!(
        Column::ALL: String = "string", Nf = "nf", Freq = "freq", Len = "len", Doc = "doc",
        Start = "start", End = "end"
    );
    assert_refused!("nonsense".parse::<Column>(), Error::Options(_));
    assert_eq!(Column::ROW, [Column::String, Column::Nf, Column::Freq, Column::Len]);
    assert_eq!(Column::OCCURRENCE, [Column::Doc, Column::Start, Column::End, Column::String]);
    assert_eq!(Column::ANSWER, [Column::String, Column::Nf]);
}

#[test]
fn options_are_set_by_type_or_by_name() -> Outcome {
    let typed = (ReadOptions::new().unit(Unit::Word).input_format(InputFormat::Jsonl))
        .docs(Docs::Line)
        .field("body")
        .encoding("GBK")?
        .compression(Compression::None)
        .alphabet(SequenceAlphabet::Any)
        .separator(7)
        .normalize(Normalization::Nfkc)
        .lowercase(true)
        .squeeze_space(true)
        .break_at_punctuation(true);
    let (mut named, mut listed) = (ReadOptions::default(), Vec::new());
    for (name, value) in typed.pairs() {
        named = named.set(&name, &value)?;
        listed.push(format!("{name}={value}"));
    }
    assert_eq!(named, typed);
    assert_eq!(
        listed.join(" "),
        "unit=word input-format=jsonl docs=line field=body encoding=GBK compression=none \
         alphabet=any separator=7 normalize=nfkc lowercase=true squeeze-space=true \
         break-at-punctuation=true"
    );
    ReadOptions::new().lowercase(true).check_against(&typed)?;
    assert_refused!(ReadOptions::new().unit(Unit::Byte).check_against(&typed), Error::Options(_));
    assert_refused!(ReadOptions::new().set("nonsense", "true"), Error::Options(_));
    assert_refused!(ReadOptions::new().encoding("nonsense"), Error::Options(_));
    assert_refused!(CorpusReader::new(typed), Error::Options(_));
    Ok(())
}

fn documents(corpus: &Corpus) -> Vec<String> {
    let documents = corpus.documents();
    (0..documents.len()).map(|index| corpus.string(documents.range(index))).collect()
}

#[test]
fn a_reader_takes_files_streams_and_strings() -> Outcome {
    let folder = Folder::new();
    let files = [folder.write("a.txt", "One\n"), folder.write("b.jsonl", r#"{"text": "Two"}"#)];
    assert_eq!(CorpusReader::files_of(folder.root())?, files);
    let reader = CorpusReader::new(ReadOptions::new().lowercase(true))?;
    let mut reader = reader.memory_limit(1 << 30).reserved(1 << 20);
    reader.read_paths(files)?;
    reader.read_stream("stream", &b"Three"[..])?;
    reader.add_str("string", "Four")?;
    reader.add_bytes("bytes", b"Five")?;
    let input = reader.finish()?;
    assert_eq!(documents(input.corpus()), ["one", "two", "three", "four", "five"]);
    assert_eq!(input.corpus().documents().name(3).source(), "string");
    assert!(input.options().pairs().contains(&("lowercase".into(), "true".into())));
    assert!(input.notices().iter().any(|notice| notice.to_string().contains("b.jsonl")));

    let mut reader = CorpusReader::new(ReadOptions::new().unit(Unit::U32).separator(0))?;
    reader.add_tokens("ids", [1, 2, 0, 70_000])?;
    assert_eq!(documents(&reader.finish()?.into_corpus()), ["1 2", "70000"]);
    Ok(())
}

#[test]
fn a_reader_says_what_is_wrong_and_where() -> Outcome {
    let (folder, reader) = (Folder::new(), || CorpusReader::new(ReadOptions::new()).unwrap());
    assert_refused!(
        reader().read_paths([folder.path("missing")]),
        Error::Io { name, cause, .. } if name.ends_with("missing") && cause.kind() == ErrorKind::NotFound
    );
    assert_refused!(
        reader().read_stream("a.jsonl", &b"{\"text\": \"a\"}\n{]\n"[..]),
        Error::Malformed { name, line: Some(2), problem, .. } if name == "a.jsonl" && !problem.is_empty()
    );
    let long = PAPER.repeat(200_000);
    assert_refused!(
        reader().memory_limit(1 << 20).read_stream("long", long.as_bytes()),
        Error::TooLarge { name, needed, expected: None, limit, .. } if name == "long" && needed > limit
    );
    assert_refused!(
        reader().monitor(&Cancel).read_stream("long", long.as_bytes()),
        Error::Corpus(netfreq_core::Error::Cancelled)
    );
    assert!(
        matches!(Error::io("a", ErrorKind::Other.into()), Error::Io { name, .. } if name == "a")
    );
    assert!(matches!(
        Error::malformed("a", Some(3), "odd"),
        Error::Malformed { line: Some(3), .. }
    ));
    Ok(())
}

#[test]
fn queries_are_read_and_cleaned() -> Outcome {
    let mut lines = QueryLines::new("queries", &b"st\r\nsta\n"[..], Unit::Char, 100);
    let block = lines.next_block()?.unwrap();
    assert_eq!((block.first_line(), block.len(), block.is_empty()), (1, 2, false));
    assert_eq!(Vec::from_iter(block.lines()), [&b"st"[..], b"sta"]);
    assert_eq!(block.split().map(|part| part.len()).sum::<usize>(), 2);
    assert!(lines.next_block()?.is_none());
    let endless = std::io::repeat(b'a');
    assert_refused!(
        QueryLines::new("long", endless, Unit::Char, 9).next_block(),
        Error::Malformed { .. }
    );

    let cleaner = QueryCleaner::new(&ReadOptions::new().lowercase(true).break_at_punctuation(true));
    assert_eq!((cleaner.clean("ÉA").as_deref(), cleaner.clean("a, b")), (Some("éa"), None));
    assert_eq!(QueryCleaner::default().clean("A, b").as_deref(), Some("A, b"));
    let bases = QueryCleaner::new(&ReadOptions::new().input_format(InputFormat::Fasta));
    assert_eq!((cleaner.is_bytewise(), bases.is_bytewise()), (false, true));
    assert_eq!(*bases.clean_bytes(b"acGT"), *b"ACGT");
    Ok(())
}

#[test]
fn rows_are_written_in_every_format() -> Outcome {
    let mut reader = CorpusReader::new(ReadOptions::new())?;
    reader.add_str("d", "a\tba\tc")?;
    let (corpus, rows) = (reader.finish()?.into_corpus(), [Row::new(1, 2, 2, 2)]);
    assert!((1..=17 << 20).contains(&RowFormatter::size_for(&corpus)));
    for (format, expected) in [
        (Format::Tsv, "doc\tstart\tend\tstring\nd\t0\t2\ta\\t\n"),
        (Format::Jsonl, "{\"doc\":\"d\",\"start\":0,\"end\":2,\"string\":\"a\\t\"}\n"),
        (Format::Csv, "doc,start,end,string\nd,0,2,\"a\t\"\n"),
        (Format::Bed, "d\t0\t2\ta\\t\n"),
        (Format::Table, "doc  start  end  string\nd        0    2  a\\t\n"),
    ] {
        let formatter = RowFormatter::new(&corpus, format, Column::OCCURRENCE);
        let [mut at_once, mut in_steps] = [(); 2].map(|()| formatter.writer(Vec::new()));
        formatter.write_rows(&rows, &mut at_once)?;
        formatter.write(formatter.format(&rows), &mut in_steps)?;
        assert_eq!([finish(at_once), finish(in_steps)], [expected; 2]);
    }
    let formatter = RowFormatter::new(&corpus, Format::Tsv, Column::ROW);
    assert_refused!(formatter.writer(Full).finish(), error if error.kind() == ErrorKind::StorageFull);
    Ok(())
}

#[test]
fn answers_and_numbers_are_written() -> Outcome {
    let formatter = AnswerFormatter::new(Unit::Char, Format::Tsv, Column::ANSWER)?;
    let mut out = Vec::new();
    let mut writer = formatter.writer(&mut out).header(false);
    formatter.write(formatter.format(&["st", "x"], &[1, 0]), &mut writer)?;
    writer.flush()?;
    drop(writer);
    assert_eq!(out, b"st\t1\nx\t0\n");
    assert_refused!(
        AnswerFormatter::new(Unit::Char, Format::Tsv, &[Column::Doc]),
        Error::Options(_)
    );
    let numbers = Writer::write_numbers(Vec::new(), Format::Tsv, &["a", "b"], true, [[1, 2]])?;
    assert_eq!(numbers, b"a\tb\n1\t2\n");
    Ok(())
}

#[test]
fn an_output_appears_whole_or_not_at_all() -> Outcome {
    let folder = Folder::new();
    let (path, input) = (folder.write("out", "old"), folder.write("in", PAPER));
    OutputFile::create(&path, [&input])?.write_all(b"dropped")?;
    let mut file = OutputFile::create(&path, [&input])?;
    file.write_all(b"new")?;
    file.flush()?;
    assert_eq!(folder.read("out"), "old");
    file.commit()?;
    assert_eq!((folder.read("out"), folder.root().read_dir()?.count()), ("new".into(), 2));
    assert_refused!(OutputFile::create(&input, [&input]), Error::Options(_));
    Ok(())
}

/// The call acts on the whole process, so the test makes it in a copy of itself.
#[test]
fn abandoned_outputs_leave_nothing() -> Outcome {
    if let Some(path) = env::var_os("ABANDONED_OUTPUT") {
        let mut file = OutputFile::create(path, [""; 0])?;
        file.write_all(b"half")?;
        OutputFile::abandon_all(|| process::exit(130));
    }
    let (folder, mut copy) = (Folder::new(), process::Command::new(env::current_exe()?));
    copy.arg("abandoned_outputs_leave_nothing").env("ABANDONED_OUTPUT", folder.path("out"));
    assert_eq!((copy.output()?.status.code(), folder.root().read_dir()?.count()), (Some(130), 0));
    Ok(())
}

#[test]
fn the_free_functions_answer() -> Outcome {
    assert_eq!(escape_for_terminal("a\t\u{202E}"), "a\\t\\u{202e}");
    assert_eq!(*unescape(br"a\t\xff\u{e9}")?, *b"a\t\xFF\xC3\xA9");
    assert_refused!(unescape(br"\q"), Error::Options(_));
    if cfg!(target_os = "linux") {
        assert!(available_memory() > Some(1 << 20));
    }
    Ok(())
}
