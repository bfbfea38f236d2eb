//! The crate `netfreq-io`.
//!
//! `Cutter::new` is not here: it takes a hidden type, so cutters come from `NetFreq::dedup`.

use std::fmt::Debug;
use std::io::ErrorKind;

use netfreq::NetFreq;
use netfreq_io::netfreq_core::{Corpus, Locus, Row, Score, Unit};
use netfreq_io::{
    Address, AnswerFormatter, Column, CorpusReader, Cutter, DedupSummary, Error, Extract, Format,
    InputFormat, OnError, OutputFile, PhraseChoices, ReadOptions, RowFormatter, SoftMasked,
    WordList, Words,
};

use crate::support::*;

fn listed(options: &ReadOptions) -> String {
    Vec::from_iter(options.pairs().iter().map(|(name, value)| format!("{name}={value}"))).join(" ")
}

#[test]
fn types_have_their_traits_and_names() {
    implement!(Address => Plain + Clone + Debug + Eq);
    implement!(Extract, WordList => Plain + Clone + Debug);
    implement!(PhraseChoices => Plain + Copy + Debug + Default);
    // Each converts from itself, so both crates must go on naming the same types.
    implement!(Cutter => From<netfreq::Cutter>);
    implement!(DedupSummary => From<netfreq::DedupSummary>);
    assert_names!(OnError::ALL: Stop = "stop", Skip = "skip");
    assert_names!(SoftMasked::ALL: Keep = "keep", Gap = "gap");
    assert_names!(Words::ALL: Space = "space", Unicode = "unicode");
    assert_names!(Format::KNOWN: Tsv = "tsv", Parquet = "parquet", Bedgraph = "bedgraph");
    assert_names!(
        InputFormat::ALL: Json = "json", Csv = "csv", Tsv = "tsv", Parquet = "parquet", Tar = "tar",
        Zip = "zip"
    );
    assert_names!(
        Column::KNOWN: String = "string", DocIndex = "doc_index", SourceDoc = "source_doc",
        SourceStart = "source_start", Cohesion = "cohesion", Score = "score", Strand = "strand",
        SourceStrand = "source_strand", At = "at"
    );
    assert_eq!(Column::SPAN, [Column::Doc, Column::Start, Column::End, Column::Len]);
}

#[test]
fn the_new_options_are_set() -> Outcome {
    let options = (ReadOptions::new().on_error(OnError::Skip).keep_line_ends(true))
        .qualify_names(true)
        .words(Words::Unicode)
        .casefold(true)
        .break_at("[0-9]+")?
        .break_at("x")?
        .unique_docs(true)
        .both_strands(true)
        .soft_masked(SoftMasked::Gap);
    assert_eq!(
        listed(&options),
        "on-error=skip keep-line-ends=true qualify-names=true words=unicode casefold=true \
         break-at=[0-9]+ break-at=x unique-docs=true both-strands=true soft-masked=gap"
    );
    assert_eq!(options.chosen_unit(), Unit::Char);
    assert_eq!(options.unit(Unit::Word).chosen_unit(), Unit::Word);
    assert!(ReadOptions::ALL.len() >= 22);
    assert_refused!(ReadOptions::new().break_at("("), Error::Options(_));
    Ok(())
}

#[test]
fn options_are_chosen_for_phrases() -> Outcome {
    const TEXT: &str = "In New York, it rains. New York is wet.";
    let all = PhraseChoices::new().for_documents(ReadOptions::new(), &[TEXT, TEXT])?;
    // Later releases may choose more.
    assert!(
        listed(&all).starts_with("unit=word")
            && listed(&all).contains("words=unicode casefold=true unique-docs=true")
    );
    let few = PhraseChoices::default().casefold(false).unique_docs(false);
    let chosen =
        few.break_at_punctuation(false).for_documents(ReadOptions::new(), &[TEXT, TEXT])?;
    let is_left_out = |name| !listed(&chosen).contains(name);
    assert!(["words", "casefold", "unique-docs"].into_iter().all(is_left_out));

    let folder = Folder::new();
    let mut reader = CorpusReader::new(ReadOptions::new())?.temp_dir(folder.root());
    reader.read_for_phrases([folder.write("a.txt", TEXT)], PhraseChoices::new())?;
    assert_eq!(reader.finish()?.corpus().string(1..4), "in new york");
    Ok(())
}

#[test]
fn missing_values_and_damage_are_reported() -> Outcome {
    let reader = || CorpusReader::new(ReadOptions::new()).unwrap();
    let mut with_null = reader();
    with_null.add_missing("table", "row 7")?;
    let input = with_null.finish()?;
    assert_eq!((input.corpus().documents().len(), input.corpus().len()), (1, 0));
    assert!(input.notices()[0].to_string().contains("row 7"));

    let error = Error::io("a", ErrorKind::NotFound.into());
    assert!(matches!(error, Error::Io { way_out: None, .. }));
    assert_refused!(
        reader().memory_limit(1 << 20).read_stream("long", PAPER.repeat(200_000).as_bytes()),
        Error::TooLarge { line: None, part, .. } if !part.is_empty()
    );
    Ok(())
}

#[test]
fn word_lists_are_read_and_extended() -> Outcome {
    let (folder, mut list) = (Folder::new(), WordList::default());
    list.extend(["a".to_owned()]);
    list.read(folder.write("stop.txt", "of\t9\nthe | an article\n"), &ReadOptions::new())?;
    assert_eq!(Vec::from_iter(list.entries()), ["a", "of", "the"]);
    let guess = ReadOptions::new().encoding("auto")?;
    list.read(folder.write("old.txt", b"d\xE9j\xE0\nc\xF4t\xE9\n"), &guess)?;
    assert!(list.notices().iter().any(|notice| notice.to_string().contains("old.txt")));
    assert_refused!(list.read(folder.path("missing"), &guess), Error::Io { .. });
    Ok(())
}

#[test]
fn spans_scores_and_frequencies_are_written() -> Outcome {
    let (netfreq, row) = (NetFreq::new("abcab")?, Row::new(1, 2, 2, 2));
    let (corpus, columns) =
        (netfreq.corpus(), [Column::Start, Column::SourceStart, Column::SourceStrand]);
    let sources = [Locus::new(corpus, 1, true)];
    let spans = written(&netfreq, &columns, |f, w| f.write_spans(Some(4..6), &sources, w));
    assert_eq!(spans, "3,0,-");
    let scores = [Score::new(&row, 1.5)];
    let scored = written(&netfreq, &[Column::Cohesion], |f, w| f.write_scored(&[row], &scores, w));
    assert_eq!(scored.parse(), Ok(1.5));

    let formatter = RowFormatter::new(corpus, Format::Csv, &[Column::String]);
    assert_eq!(formatter.corpus().len(), 5);
    assert!((1..=RowFormatter::size_for(corpus)).contains(&formatter.size_in_bytes()));
    assert_eq!(finish(formatter.writer(Vec::new()).bom(true)), "\u{FEFF}string\n");

    let formatter = AnswerFormatter::new(Unit::Char, Format::Tsv, &[Column::Nf, Column::Freq])?;
    let mut writer = formatter.writer(Vec::new());
    formatter.write(formatter.format_with_freqs(&["st"], &[1], &[5]), &mut writer)?;
    assert_eq!(finish(writer), "nf\tfreq\n1\t5\n");
    Ok(())
}

#[test]
fn an_extract_is_written_without_its_corpus() -> Outcome {
    let (place, source) =
        (Address::new("a".into(), (3, 40), false), Address::new("b".into(), (1, 9), true));
    assert_eq!((place.name(), place.document_and_offset()), ("a", (3, 40)));
    assert_eq!((place.strand(), source.strand()), ("+", "-"));
    let (strings, row) = (Corpus::from_documents(Unit::Char, ["st"])?, Row::new(1, 2, 1, 5));
    let extract = Extract::new(strings, vec![row], vec![place.clone()], vec![source.clone()]);
    assert_eq!(
        (extract.rows(), extract.places(), extract.sources()),
        (&[row][..], &[place][..], &[source][..])
    );
    assert_eq!((extract.at(), extract.scores().len(), extract.strings().len()), (0, 0, 2));

    let columns = [Column::String, Column::Doc, Column::End, Column::SourceDoc];
    let mut writer = RowFormatter::new(extract.strings(), Format::Tsv, &columns).writer(Vec::new());
    RowFormatter::write_extract(&extract, (Format::Tsv, &columns), &mut writer)?;
    assert_eq!(finish(writer), "string\tdoc\tend\tsource_doc\nst\ta\t42\tb\n");
    Ok(())
}

#[test]
fn an_output_knows_its_destination() -> Outcome {
    let folder = Folder::new();
    let file = OutputFile::create(folder.path("out"), [""; 0])?;
    assert_eq!(file.destination(), Some(&*folder.root().canonicalize()?.join("out")));
    Ok(())
}

#[cfg(feature = "glob")]
#[test]
fn files_are_selected_by_pattern() -> Outcome {
    let folder = Folder::new();
    folder.write("a.txt", "one");
    folder.write("b.log", "three");
    let mut reader = CorpusReader::new(ReadOptions::new().glob("*.txt")?)?;
    reader.read_paths([folder.root()])?;
    assert_eq!(reader.finish()?.corpus().len(), 3);
    assert_refused!(ReadOptions::new().glob("["), Error::Options(_));
    Ok(())
}

#[cfg(feature = "archives")]
#[test]
fn an_archive_is_read() -> Outcome {
    // The header of a tar member has its name, its size, a checksum and a magic number.
    let mut tar = [0; 2048];
    for (at, field) in
        [(0, "a.txt"), (124, "21"), (148, "        0"), (257, "ustar\x0000"), (512, PAPER)]
    {
        tar[at..][..field.len()].copy_from_slice(field.as_bytes());
    }
    let checksum = format!("{:06o}\0", tar[..512].iter().map(|&byte| u32::from(byte)).sum::<u32>());
    tar[148..155].copy_from_slice(checksum.as_bytes());
    let mut reader = CorpusReader::new(ReadOptions::new())?;
    reader.read_stream("texts.tar", &tar[..])?;
    assert_eq!(reader.finish()?.corpus().string(1..18), PAPER);
    Ok(())
}

#[cfg(feature = "parquet")]
#[test]
fn parquet_is_written_and_read() -> Outcome {
    let netfreq = NetFreq::new("abcab")?;
    let formatter = RowFormatter::new(netfreq.corpus(), Format::Parquet, Column::ROW);
    let mut writer = formatter.writer(Vec::new());
    formatter.write_rows(&netfreq.all()?, &mut writer)?;
    let mut reader = CorpusReader::new(ReadOptions::new().field("string"))?;
    reader.read_stream("rows.parquet", &writer.finish()?[..])?;
    assert_eq!(reader.finish()?.corpus().string(1..3), "ab");
    Ok(())
}
