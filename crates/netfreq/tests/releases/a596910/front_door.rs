//! The crate `netfreq`, for a corpus in memory.

use std::fmt::{Debug, Display};
use std::ops::{ControlFlow, Range};

use netfreq::io::{Column, Format};
use netfreq::{
    Cutter, Dedup, DedupOptions, DedupSummary, EngineError, Error, Keep, Locus, Mappable, NetFreq,
    OnError, PhraseChoices, RankBy, ReadOptions, Row, RowFilter, Score, SoftMasked, SpanOptions,
    Spans, Strands, UniqueStrings, Unit, WordList, Words, is_index, kernel,
};

use crate::support::*;

#[test]
fn types_have_their_traits_and_names() {
    implement!(Cutter, Dedup, Mappable, Spans<'_>, UniqueStrings => Send + Sync + Unpin + Debug);
    implement!(DedupOptions<'_>, SpanOptions<'_> => Send + Sync + Unpin + Copy + Debug + Default);
    implement!(DedupSummary => Plain + Copy + Debug + Eq + Display);
    implement!(Keep, Locus<'_>, OnError, Score, SoftMasked, Strands<'_>, Words => Copy + Debug);
    assert_names!(RankBy::ALL: Nf = "nf", Freq = "freq", Len = "len", Score = "score");
    assert_eq!(RankBy::default(), RankBy::Nf);
    assert!(["avx512", "avx2", "neon", "portable"].contains(&kernel().unwrap()));
}

#[test]
fn strings_are_counted_ranked_and_dropped() -> Outcome {
    let netfreq = NetFreq::new(PAPER)?;
    assert_eq!((netfreq.frequency("st")?, netfreq.frequencies(&["a", "x"])?), (5, vec![3, 0]));
    assert_eq!(netfreq.explain("st", 2)?.omitted(), 3);
    let (search, list) = (netfreq.search(), WordList::from_iter(["st"]));
    assert_eq!(strings(&netfreq, &search.top_by(RankBy::Freq, 2)?), ["st", "ast"]);
    assert_eq!(strings(&netfreq, &search.exclude(&list).all()?), ["ast", "rst", "sta"]);
    let supermaximal = search.filter(RowFilter::default().supermaximal(true));
    assert_eq!(strings(&netfreq, &supermaximal.all()?), ["ast", "rst", "sta"]);
    let stop_words = WordList::from_iter(["a"]);
    assert_eq!(strings(&netfreq, &search.stop_words(&stop_words).all()?), ["rst", "st"]);

    let formatter = netfreq.formatter(Format::Tsv, &[Column::String])?;
    let mut writer = formatter.writer(Vec::new());
    search.write(&search.top(1)?, &formatter, &mut writer)?;
    assert_eq!(finish(writer), "string\nast\n");

    let folder = Folder::new();
    netfreq.save_text(folder.path("index"))?;
    assert_eq!(
        [folder.path("index"), folder.write("text", PAPER)].map(|p| is_index(&p)),
        [true, false]
    );
    assert_eq!(
        (NetFreq::open(folder.path("index"))?.is_index(), netfreq.is_index()),
        (true, false)
    );
    assert_refused!(NetFreq::builder().dedup([folder.path("index")]), Error::Options(_));
    Ok(())
}

#[test]
fn phrases_are_scored() -> Outcome {
    let builder = NetFreq::builder().for_phrases(PhraseChoices::new());
    let netfreq = builder.read_documents(["In New York.", "new york is new"])?;
    let phrases = netfreq.phrases(5)?;
    assert_eq!(strings(&netfreq, &phrases), ["new york"]);
    // It occurs twice among seven words, and its two words three times and twice.
    let score = netfreq.search().scores(&phrases)?[0];
    assert!((score.cohesion() - f64::ln(2.0 * 7.0 / (3.0 * 2.0))).abs() < 1e-9);
    let mut scored = Vec::new();
    netfreq.search().for_each_scored(|rows: &[Row], scores: &[Score]| {
        scored.extend(rows.iter().zip(scores).map(|(row, score)| (*row, score.score())));
        ControlFlow::Continue(())
    })?;
    assert!(scored.contains(&(phrases[0], score.score())));
    Ok(())
}

fn texts(netfreq: &NetFreq, ranges: impl Iterator<Item = Range<usize>> + Send) -> Vec<String> {
    ranges.map(|range| netfreq.corpus().string(range)).collect()
}

#[test]
fn spans_are_found_with_their_sources() -> Outcome {
    let documents = ["to be or not to be", "not to be sure"];
    let netfreq = NetFreq::builder().unit(Unit::Word).read_documents(documents)?;
    let options = SpanOptions::new().min_len(3);
    let spans = netfreq.spans(options)?;
    assert_eq!(texts(&netfreq, spans.iter()), ["not to be"]);
    assert_eq!(spans.sources()?[0].document_and_offset(), (0, 3));
    let columns = [Column::DocIndex, Column::Start, Column::End, Column::SourceStart];
    assert_eq!(written(&netfreq, &columns, |f, w| spans.write(f, w)), "1,0,3,3");
    assert_eq!(netfreq.spans(options.keep(Keep::None))?.iter().count(), 2);

    let reference = NetFreq::builder().beside(&netfreq).read_documents(["it is to be sure"])?;
    assert_eq!(texts(&netfreq, netfreq.spans(options.against(&reference))?.iter()), ["to be sure"]);
    assert_refused!(netfreq.spans(options.against(&NetFreq::new(PAPER)?)), Error::Options(_));
    assert_refused!(netfreq.spans(options.monitor(&Cancel)), Error::Engine(EngineError::Cancelled));
    Ok(())
}

#[test]
fn files_are_written_without_their_spans() -> Outcome {
    const FIRST: &str = "{\"text\": \"to be or not\"}\n";
    let folder = Folder::new();
    let path = folder.write("in.jsonl", format!("{FIRST}{{\"text\": \"to be or so\"}}\n"));
    let dedup = NetFreq::builder().unit(Unit::Word).temp_dir(folder.root()).dedup([&path])?;
    assert_eq!(dedup.netfreq().corpus().len(), 8);
    let spans = SpanOptions::new().min_len(3);
    let summary = dedup.save(spans, folder.path("out"))?;
    assert_eq!(folder.read("out"), format!("{FIRST}{{\"text\": \" so\"}}\n"));
    assert_eq!((summary.spans(), summary.covered(), summary.symbols()), (1, 3, 8));
    assert_eq!((summary.affected(), summary.dropped(), summary.documents()), (1, 0, 2));
    assert_eq!((summary.remark(), summary.to_string().lines().count()), (None, 1));

    let (edits, mut annotated, mut kept) = (DedupOptions::from(spans), Vec::new(), Vec::new());
    dedup.write(edits.annotate("at"), &mut annotated)?;
    assert!(
        String::from_utf8(annotated)?.replace(' ', "").ends_with("\"tobeorso\",\"at\":[[0,8]]}\n")
    );
    assert_eq!(dedup.write(edits.drop_above(0.5), &mut kept)?.dropped(), 1);
    assert_eq!(kept, FIRST.as_bytes());

    assert_refused!(dedup.write(edits.drop_above(2.0), Vec::new()), Error::Options(_));
    assert_refused!(dedup.write(edits, Full), Error::Write(_));
    assert_refused!(dedup.save(edits, &path), Error::Options(_));
    folder.write("in.jsonl", FIRST);
    assert_refused!(dedup.save(edits, folder.path("out")), Error::File(_));
    Ok(())
}

#[test]
fn strings_bytes_and_ids_are_cut() -> Outcome {
    let spans = SpanOptions::new().min_len(3);
    let netfreq = NetFreq::builder().read_with(|reader| -> Result<(), Error> {
        reader.add_str("", "abcd")?;
        reader.add_missing("", "row 2")?;
        reader.add_str("", "xabcy")?;
        Ok(reader.add_str("", "abc")?)
    })?;
    let mut cutter = netfreq.dedup(DedupOptions::from(spans).drop_above(0.9))?;
    assert_eq!(cutter.cut_str("abcd")?.as_deref(), Some("abcd"));
    cutter.skip_missing()?;
    assert_eq!((cutter.cut_str("xabcy")?, cutter.cut_str("abc")?), (Some("xy".into()), None));
    assert_refused!(netfreq.dedup(DedupOptions::default().annotate("at")), Error::Options(_));

    let (bytes, ids) = (b"\xFFab-\xFFab!", [1u32, 2, 3, 9, 1, 2, 3, 8]);
    let mut cutter = NetFreq::builder().read_bytes([bytes])?.dedup(spans)?;
    assert_eq!(cutter.cut_bytes(bytes)?, Some(b"\xFFab-!".into()));
    let mut cutter = NetFreq::builder().read_tokens([ids])?.dedup(spans)?;
    assert_eq!(cutter.cut_ids(&ids)?, Some(vec![1, 2, 3, 9, 8]));
    Ok(())
}

#[test]
fn unique_strings_and_mappable_ranges_are_found() -> Outcome {
    let netfreq =
        NetFreq::builder().read_with(|reader| Ok::<(), Error>(reader.add_str("s", "ACACG")?))?;
    let unique = netfreq.unique()?;
    assert_eq!(texts(&netfreq, unique.iter()), ["CA", "G"]);
    assert_eq!(unique.lengths(0..1)?, [3, 2, 3, 2, 1]);
    assert_eq!(written(&netfreq, Column::SPAN, |f, w| unique.write(f, w)), "s,1,3,2 s,4,5,1");
    let mut graph = Vec::new();
    netfreq.search().unique()?.write_bedgraph(&mut graph)?;
    assert_eq!(graph, b"s\t0\t1\t3\ns\t1\t2\t2\ns\t2\t3\t3\ns\t3\t4\t2\ns\t4\t5\t1\n");

    let mappable = netfreq.mappable(2)?;
    assert_eq!(texts(&netfreq, mappable.iter()), ["CACG"]);
    assert_eq!(written(&netfreq, Column::SPAN, |f, w| mappable.write(f, w)), "s,1,5,4");
    assert_refused!(netfreq.mappable_with(2, &Cancel), Error::Engine(EngineError::Cancelled));
    Ok(())
}

#[test]
fn both_strands_are_counted() -> Outcome {
    let options = ReadOptions::new().both_strands(true);
    let netfreq = NetFreq::builder().options(options).read_documents(["AAC", "GTT"])?;
    assert_eq!((netfreq.net_frequency("AAC")?, netfreq.net_frequency("GTT")?), (2, 2));
    assert_eq!(strings(&netfreq, &netfreq.all()?), ["AAC"]);
    assert!(netfreq.corpus().strands().is_some());
    Ok(())
}
