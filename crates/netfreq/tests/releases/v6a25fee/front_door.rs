//! The crate `netfreq`.

use std::borrow::Cow;
use std::fmt::Debug;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use netfreq::io::Column;
use netfreq::{
    Algorithm, Alphabet, Batch, Builder, Compression, Corpus, CorpusBuilder, Docs, DocumentName,
    Documents, EngineError, Error, ExplainedOccurrence, Explanation, Fingerprint, IndexError,
    InputFormat, Monitor, NetFreq, Normalization, Notice, Occurrences, Phase, Query,
    QueryAlgorithm, ReadOptions, Row, RowFilter, Search, SequenceAlphabet, Shard, Stats, Unit,
};

use crate::support::*;

#[test]
fn types_have_their_traits_and_names() {
    implement!(NetFreq, Builder, Search<'_>, Error => Send + Sync + Unpin + Debug);
    implement!(Builder => Clone + Default);
    implement!(Search<'_> => Copy);
    implement!(Error => std::error::Error + From<EngineError> + From<netfreq::io::Error>);
    implement!(Explanation, ExplainedOccurrence => Plain + Clone + Debug + Eq);
    implement!(Alphabet, Documents, Notice, Occurrences => Send + Sync + Debug);
    implement!(Compression, Docs, InputFormat, Normalization, SequenceAlphabet => Copy);
    implement!(Fingerprint, Phase, Row, RowFilter, Shard, Stats, Unit => Plain + Copy + Eq);
    implement!(&str, String, Cow<'_, str>, &[u8], [u8; 2], Vec<u8>, Cow<'_, [u8]> => Query);
    implement!(&[u16], [u16; 2], Vec<u16>, &[u32], [u32; 2], Vec<u32>, &&String => Query);

    assert_names!(Algorithm::ALL: Auto = "auto", Partition = "partition", Hash = "hash", Stack = "stack");
    assert_names!(
        QueryAlgorithm::ALL: Auto = "auto", Dictionary = "dictionary", Scan = "scan", Asa = "asa",
        Crl = "crl", Hsa = "hsa", Csa = "csa", Hybrid = "hybrid"
    );
    assert_refused!("nonsense".parse::<Algorithm>(), Error::Options(_));
    assert_refused!("nonsense".parse::<QueryAlgorithm>(), Error::Options(_));
    assert_eq!(Algorithm::default(), Algorithm::Auto);
    assert_eq!(QueryAlgorithm::default(), QueryAlgorithm::Auto);
    assert_eq!(Explanation::default().freq(), 0);
}

#[test]
fn every_kind_of_input_is_read() -> Outcome {
    let rows = |netfreq: NetFreq| strings(&netfreq, &netfreq.all().unwrap());
    let builder = || NetFreq::builder().threads(1).memory_limit(1 << 30);
    assert_eq!(rows(NetFreq::new(PAPER)?), ["ast", "rst", "st", "sta"]);
    assert_eq!(rows(builder().unit(Unit::Word).read_documents(["to be", "not to be"])?), ["to be"]);
    assert_eq!(rows(builder().read_bytes([b"abcab"])?), ["ab"]);
    assert_eq!(rows(builder().read_tokens([[7u32, 70_000, 1, 7, 70_000]])?), ["7 70000"]);
    let streamed = builder().read_with(|reader| -> Result<(), Error> {
        Ok(reader.read_stream("a.jsonl", &br#"{"text": "xyxy"}"#[..])?)
    });
    assert_eq!(rows(streamed?), ["xy"]);

    let mut corpus = CorpusBuilder::new(Unit::Char)?;
    corpus.begin_document(DocumentName::new("mine"))?;
    corpus.push_str("abcab")?;
    let corpus: Corpus = corpus.finish()?;
    let built = Builder::default().options(ReadOptions::new().lowercase(true)).build(corpus)?;
    assert_eq!(built.net_frequency("AB")?, 2);

    let folder = Folder::new();
    let genome = builder().read_paths([folder.write("genome.fa", ">one\nACGTNAC\n")])?;
    assert_eq!((genome.corpus().len(), genome.notices().is_empty()), (6, false));
    assert!(genome.options().pairs().contains(&("input-format".into(), "fasta".into())));
    assert_eq!(genome.install(|| genome.net_frequency("AC"))?, 2);
    Ok(())
}

#[test]
fn a_search_selects_ranks_sums_and_streams() -> Outcome {
    let netfreq = NetFreq::new(PAPER)?;
    let (search, all) = (netfreq.search(), netfreq.all()?);
    let counts = Vec::from_iter(all.iter().map(|row| (row.start(), row.nf(), row.freq())));
    assert_eq!(counts, [(8, 2, 2), (1, 2, 2), (5, 1, 5), (9, 2, 2)]);
    for algorithm in [Algorithm::Partition, Algorithm::Hash, Algorithm::Stack] {
        assert_eq!(search.algorithm(algorithm).all()?, all);
    }
    let shard = |index| search.shard(Shard::new(index, 2)?).all();
    assert_eq!([shard(0)?, shard(1)?].concat(), all);
    assert_eq!(strings(&netfreq, &search.top(2)?), ["ast", "rst"]);
    assert_eq!(search.stats()?, Stats::new(4, 7, 11, 20));
    let by_length = [(2, Stats::new(1, 1, 2, 2)), (3, Stats::new(3, 6, 9, 18))];
    assert_eq!(search.stats_by_length()?, by_length.into());

    let mut streamed = Vec::new();
    let sink = |rows: Vec<Row>| {
        streamed.extend(rows);
        ControlFlow::Continue(())
    };
    search.for_each_batch(|batch: Batch<'_>| batch.rows().to_vec(), sink)?;
    assert_eq!(streamed, all);
    search.for_each_batch(|_| (), ControlFlow::Break)?;

    let short = search.filter(RowFilter::default().min_len(2).max_len(2).min_nf(1));
    let ranges = Vec::from_iter(short.occurrences()?.iter().map(|range| (range.start, range.end)));
    assert_eq!(ranges, [(5, 7)]);
    assert_eq!(written(&netfreq, Column::ROW, |f, w| short.write_rows(f, w)), "st,1,5,2");
    let starts = written(&netfreq, &[Column::Start], |f, w| search.write_occurrences(f, w));
    assert_eq!(starts, "0 4 7 8 11 12 14");
    Ok(())
}

#[test]
fn every_algorithm_answers_queries() -> Outcome {
    for &algorithm in QueryAlgorithm::ALL {
        let netfreq = NetFreq::builder().query_algorithm(algorithm).read_documents([PAPER])?;
        let mut answers = vec![netfreq.net_frequency("st")?];
        netfreq.net_frequencies(&["sta", "t", "xyz"], &mut answers)?;
        assert_eq!(answers, [1, 2, 0, 0]);
        assert_eq!(netfreq.par_net_frequencies(&["ast", "st"])?, [2, 1]);
    }
    let netfreq = NetFreq::new(PAPER)?;
    assert!(!netfreq.has_dictionary());
    netfreq.expect_queries(usize::MAX)?;
    assert!(netfreq.has_dictionary());

    let ids = NetFreq::builder().read_tokens([[7u16, 8, 1, 7, 8]])?;
    assert_eq!((ids.net_frequency([7u16, 8])?, ids.net_frequency(vec![7u32, 8])?), (2, 2));
    assert_eq!(ids.net_frequency("7 8")?, 2);
    assert_refused!(ids.net_frequency("seven"), Error::Query(_));
    Ok(())
}

#[test]
fn occurrences_are_explained() -> Outcome {
    let explanation = NetFreq::new(PAPER)?.explain("st", 10)?;
    assert_eq!((explanation.freq(), explanation.nf()), (5, 1));
    let facts = |o: &ExplainedOccurrence| (o.range(), o.left_freq(), o.right_freq(), o.is_net());
    let found = Vec::from_iter(explanation.occurrences().iter().map(facts));
    assert_eq!(found[1], (5..7, Some(1), Some(1), true));
    assert_eq!(found[4], (16..18, Some(2), None, false));
    Ok(())
}

#[test]
fn indexes_are_written_and_opened() -> Outcome {
    let (folder, netfreq) = (Folder::new(), NetFreq::new(PAPER)?);
    netfreq.save_index(folder.path("full"))?;
    netfreq.save_text(folder.path("text"))?;
    let (mut full, mut text) = (Vec::new(), Vec::new());
    assert_eq!(netfreq.search().write_index(&mut full)?, full.len() as u64);
    assert_eq!(netfreq.write_text(&mut text)?, text.len() as u64);
    assert_eq!(std::fs::read(folder.path("full"))?, full);
    assert_eq!(std::fs::read(folder.path("text"))?, text);

    let opened =
        [NetFreq::open(folder.path("full"))?, Builder::default().open(folder.path("text"))?];
    assert_eq!(opened.each_ref().map(NetFreq::has_dictionary), [true, false]);
    for index in opened {
        index.verify()?;
        assert_eq!((index.fingerprint(), index.net_frequency("st")?), (netfreq.fingerprint(), 1));
    }
    assert_ne!(NetFreq::new("other")?.fingerprint(), netfreq.fingerprint());

    let words = NetFreq::builder().unit(Unit::Word);
    assert_refused!(words.open(folder.path("full")), Error::Options(_));
    let plain = folder.write("plain", PAPER.repeat(9));
    assert_refused!(NetFreq::open(&plain), Error::Index { path, cause: IndexError::NotAnIndex, .. } if path == plain);
    *full.last_mut().unwrap() ^= 1;
    assert_refused!(NetFreq::open(folder.write("damaged", full))?.verify(), Error::Index { .. });
    Ok(())
}

#[derive(Default)]
struct Progress {
    phases: Mutex<Vec<Phase>>,
    steps: AtomicU64,
}

impl Monitor for Progress {
    fn begin(&self, phase: Phase, _: Option<u64>) {
        self.phases.lock().unwrap().push(phase);
    }

    fn advance(&self, steps: u64) {
        self.steps.fetch_add(steps, Relaxed);
    }
}

#[test]
fn a_monitor_follows_and_cancels() -> Outcome {
    let (folder, progress) = (Folder::new(), Arc::new(Progress::default()));
    let path = folder.write("paper.txt", PAPER);
    let netfreq = NetFreq::builder().monitor(progress.clone()).read_paths([path])?;
    assert!(progress.phases.lock().unwrap().contains(&Phase::Reading));
    assert!(progress.steps.load(Relaxed) >= 17);
    assert_refused!(netfreq.search().monitor(&Cancel).all(), Error::Engine(EngineError::Cancelled));
    Ok(())
}

#[test]
fn each_refusal_has_its_variant() -> Outcome {
    let (folder, builder) = (Folder::new(), NetFreq::builder);
    let missing = builder().read_paths([folder.path("missing")]);
    assert_refused!(missing, Error::File(netfreq::io::Error::Io { .. }));
    let contradiction = builder().options(ReadOptions::new().separator(0));
    assert_refused!(contradiction.read_documents([PAPER]), Error::Options(_));
    assert_refused!(NetFreq::new(PAPER)?.write_text(Full), Error::Write(_));
    assert_refused!(
        builder().memory_limit(1).read_documents([PAPER]).and_then(|netfreq| netfreq.all()),
        Error::Engine(EngineError::MemoryLimit { .. })
            | Error::File(netfreq::io::Error::TooLarge { .. })
    );
    assert!(Error::Threads(std::io::Error::other("no more")).to_string().contains("no more"));
    let cancelled = netfreq::io::Error::from(EngineError::Cancelled);
    assert!(matches!(Error::from(cancelled), Error::Engine(EngineError::Cancelled)));
    Ok(())
}
