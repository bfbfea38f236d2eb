//! Every report on a stream is `top` on its window.

use std::ops::ControlFlow;

use fastrand::Rng;
use netfreq::io::{Column, Format, RowFormatter};
use netfreq::{
    Docs, EngineError, Error, NetFreq, RankBy, ReadOptions, Report, RowFilter, Selection, Unit,
    Update, Watch, WordList,
};

use crate::builder;

const COLUMNS: [Column; 5] =
    [Column::String, Column::Nf, Column::Freq, Column::Len, Column::Strand];

/// A symbol or a gap as it is written, with its document and its offset there.
#[derive(Clone, Copy)]
struct Written {
    text: &'static str,
    place: (usize, usize),
}

struct Case {
    options: ReadOptions,
    symbols: &'static [&'static str],
    gap: Option<&'static str>,
}

fn cases() -> Vec<Case> {
    let of = |unit| ReadOptions::new().unit(unit);
    let case = |options, symbols, gap| Case { options, symbols, gap };
    vec![
        case(
            of(Unit::Char).break_at_punctuation(true).lowercase(true),
            &["a", "B", "b", "é", "中"],
            Some(","),
        ),
        case(of(Unit::Byte), &["a", "b", "\0"], None),
        case(
            of(Unit::Word).set("break-at", "[0-9]+").unwrap(),
            &["b ", "a ", "ab ", "é ", "c "],
            Some("42 "),
        ),
        case(of(Unit::U16), &["300 ", "7 ", "65535 "], None),
        case(of(Unit::U32), &["4294967295 ", "10 ", "9 ", "2147483648 "], None),
        case(of(Unit::Char).both_strands(true), &["A", "T", "C", "G"], None),
        case(of(Unit::Char).unique_docs(true).break_at_punctuation(true), &["a", "b"], Some(",")),
    ]
}

/// The documents of the last `window` symbols, and the place at which the first begins.
fn window_of(
    stream: &[Written],
    gap: Option<&str>,
    window: usize,
) -> (Vec<String>, (usize, usize)) {
    let symbols = Vec::from_iter((0..stream.len()).filter(|&at| Some(stream[at].text) != gap));
    let stream = &stream[symbols[symbols.len().saturating_sub(window)]..];
    let (first, mut documents) = (stream[0].place, Vec::<String>::new());
    for written in stream {
        documents.resize(written.place.0 - first.0 + 1, String::new());
        documents[written.place.0 - first.0] += written.text;
    }
    (documents, first)
}

fn written(report: &Report) -> String {
    let mut writer = report.writer(Format::Tsv, Vec::new()).unwrap();
    report.write(Format::Tsv, &mut writer).unwrap();
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

fn check(watch: &mut Watch, whole: &NetFreq, first: (usize, usize), case: &Case, rng: &mut Rng) {
    let string = |rng: &mut Rng| {
        String::from_iter((0..rng.usize(1..3)).map(|_| *rng.choice(case.symbols).unwrap()))
    };
    let [stop_words, excluded] =
        [4, 2].map(|odds| WordList::from_iter((rng.u8(..odds) == 0).then(|| string(rng))));
    let filter = RowFilter::default()
        .min_len(rng.usize(..3))
        .max_len(rng.usize(3..30))
        .min_nf(rng.usize(..3));
    let filter = filter.supermaximal(rng.u8(..4) == 0);
    let (by, n) =
        (if rng.bool() { RankBy::Nf } else { *rng.choice(RankBy::ALL).unwrap() }, rng.usize(..8));
    let columns = [&COLUMNS[..], &[Column::Score][..usize::from(rng.u8(..8) == 0)]].concat();

    let search = whole.search().filter(filter).stop_words(&stop_words).exclude(&excluded);
    let (rows, formatter) =
        (search.top_by(by, n).unwrap(), RowFormatter::new(whole.corpus(), Format::Tsv, &columns));
    let mut writer = formatter.writer(Vec::new());
    search.write(&rows, &formatter, &mut writer).unwrap();
    let selection = Selection::top(n).by(by).filter(filter).columns(&columns);
    let report = watch.report(&selection.stop_words(stop_words).exclude(excluded)).unwrap();
    assert_eq!(written(&report), String::from_utf8(writer.finish().unwrap()).unwrap());

    let places = rows.iter().map(|row| {
        match netfreq::Locus::of(whole.corpus(), row.range()).document_and_offset() {
            (0, offset) => (first.0, first.1 + offset),
            (document, offset) => (first.0 + document, offset),
        }
    });
    assert!(places.eq(report.extract().places().iter().map(|place| place.document_and_offset())));
    for query in rows.iter().take(1).map(|row| whole.string(row)).chain([string(rng)]) {
        assert_eq!(watch.net_frequency(&query).unwrap(), whole.net_frequency(&query).unwrap());
        assert_eq!(watch.frequency(&query).unwrap(), whole.frequency(&query).unwrap());
    }
}

#[test]
fn every_report_is_top_on_the_window() {
    for (seed, case) in (0..).zip(cases().iter().cycle().take(42)) {
        let mut rng = Rng::with_seed(seed);
        let (window, sigma) = (rng.usize(1..60), rng.usize(2..=case.symbols.len()));
        let builder = NetFreq::builder().options(case.options.clone());
        let mut watch = builder.clone().watch(window.try_into().ok()).unwrap();
        let (mut stream, mut place) = (Vec::new(), (0, 0));
        for step in 0..150 {
            let text = match (rng.u8(..16), case.gap) {
                (0 | 1, _) if step > 0 => {
                    watch.end_document();
                    place = (place.0 + 1, 0);
                    continue;
                }
                (2, _) if watch.len() > 3 => {
                    assert_eq!(watch.drop_oldest(3), 3);
                    continue;
                }
                (3, Some(gap)) if step > 0 => gap,
                _ => case.symbols[rng.usize(..sigma)],
            };
            watch.push(text).unwrap();
            stream.push(Written { text, place });
            place.1 += 1;
            if step % 3 == 0 {
                let (documents, first) = window_of(&stream, case.gap, watch.len());
                check(
                    &mut watch,
                    &builder.clone().read_documents(documents).unwrap(),
                    first,
                    case,
                    &mut rng,
                );
            }
        }
        assert!(watch.len() <= window);
    }
}

#[test]
fn frequencies_stay_right_from_report_to_report_as_words_come_and_go() {
    let mut rng = Rng::with_seed(3);
    let words = Vec::from_iter(
        (0..6000).map(|at| format!("w{}", at / 150 + rng.usize(..3) * rng.usize(..40))),
    );
    let builder = builder().unit(Unit::Word);
    let (mut watch, selection) =
        (builder.clone().watch(200.try_into().ok()).unwrap(), Selection::top(5));
    let mut end = 0;
    while end < words.len() {
        let step = if rng.u8(..20) == 0 { 250 } else { rng.usize(1..20) }.min(words.len() - end);
        watch.push(words[end..end + step].join(" ")).unwrap();
        end += step;
        let whole = builder
            .clone()
            .read_documents([words[end.saturating_sub(200)..end].join(" ")])
            .unwrap();
        let (report, rows) = (watch.report(&selection).unwrap(), whole.search().top(5).unwrap());
        let found = report.rows().iter().map(|row| (report.string(row), row.nf(), row.freq()));
        assert!(
            found.eq(rows.iter().map(|row| (whole.string(row), row.nf(), row.freq()))),
            "at {end}"
        );
    }
}

#[test]
fn line_ends_and_separators_end_documents() {
    let selection = Selection::top(1).columns(&[Column::String, Column::Nf, Column::DocIndex]);
    let mut lines = builder().options(ReadOptions::new().docs(Docs::Line)).watch(None).unwrap();
    lines.push("x\r\n\na").unwrap();
    lines.push_document("b\n").unwrap();
    lines.push_document("ab").unwrap();
    lines.push("ab").unwrap();
    assert_eq!(written(&lines.report(&selection).unwrap()), "string\tnf\tdoc_index\nab\t3\t2\n");

    let mut ids =
        builder().options(ReadOptions::new().unit(Unit::U16).separator(0)).watch(None).unwrap();
    ids.push([9u16, 0, 1, 2, 0]).unwrap();
    ids.push("1 2 0").unwrap();
    assert_eq!(written(&ids.report(&selection).unwrap()), "string\tnf\tdoc_index\n1 2\t2\t1\n");
    assert!(matches!(ids.push([70_000u32]), Err(Error::Engine(EngineError::InvalidSymbol(..)))));
    assert!(matches!(lines.push([1u32]), Err(Error::Options(_))));
    assert!(matches!(lines.push(b"\xFF"), Err(Error::File(_))));
}

#[test]
fn the_window_decides_what_fits_and_not_the_stream() {
    let feed = |window: usize| {
        let options = ReadOptions::new().unit(Unit::Word).set("break-at", "-").unwrap();
        let mut watch =
            builder().options(options).memory_limit(17 << 20).watch(window.try_into().ok())?;
        (0..40_000).try_for_each(|line| watch.push_document(format!("new{line} - and{line} old")))
    };
    feed(1000).unwrap();
    assert!(matches!(feed(0), Err(Error::Engine(EngineError::MemoryLimit { .. }))));
}

#[test]
fn following_reports_at_each_multiple_and_once_at_the_end() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let follow = |text: &str, most: usize| {
        std::fs::write(&file, text).unwrap();
        let (mut watch, mut ats) = (builder().watch(None).unwrap(), Vec::new());
        let sink = |update| {
            ats.extend(if let Update::Report(report) = update { Some(report.at()) } else { None });
            if ats.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        watch.follow([&file], 3.try_into().unwrap(), &Selection::top(1), sink).unwrap();
        ats
    };
    assert_eq!(follow("abababa\n", 9), [3, 6, 7]);
    assert_eq!(follow("ababab\n", 9), [3, 6]);
    assert_eq!(follow("abababa\n", 1), [3]);
    assert_eq!(follow("", 9), [0]);
}
