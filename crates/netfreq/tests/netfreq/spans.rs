use netfreq::{
    Algorithm, DedupOptions, Docs, Error, Keep, ReadOptions, RowFilter, SpanOptions, Unit,
};
use netfreq_testkit::{Oracle, plain_spans, random_corpus};

use super::*;

#[test]
fn short_and_long_windows_agree_with_the_oracle() {
    for seed in 0..60 {
        let netfreq = builder().build(random_corpus(seed, 400)).unwrap();
        for (window, keep) in
            [(3, Keep::None), (19, Keep::None), (20, Keep::None), (5, Keep::First)]
        {
            let spans = netfreq.spans(SpanOptions::new().min_len(window).keep(keep)).unwrap();
            let sources =
                spans.sources().unwrap().into_iter().map(|source| (false, source.position()));
            let is_source = |source, start| keep == Keep::None || source < start;
            let expected = plain_spans(netfreq.corpus(), None, window, is_source);
            assert_eq!(Vec::from_iter(spans.iter().zip(sources)), expected, "seed {seed}");
        }
    }
}

#[test]
fn long_rows_from_an_excerpt_agree_with_the_oracle() {
    let mut long_rows = 0;
    for seed in 0..200 {
        let corpus = random_corpus(seed, 300);
        let (oracle, netfreq) = (Oracle::new(&corpus), builder().build(corpus).unwrap());
        for least in [8, 32, 40] {
            let filter = RowFilter::default().min_len(least).max_len(90).min_nf(seed as usize % 3);
            let search = netfreq.search().filter(filter);
            let rows =
                Vec::from_iter(oracle.rows().iter().copied().filter(|row| filter.accepts(row)));
            assert_eq!(search.all().unwrap(), rows, "seed {seed}");
            let on_the_whole = search.algorithm(Algorithm::Partition).occurrences().unwrap();
            assert!(search.occurrences().unwrap().iter().eq(on_the_whole.iter()), "seed {seed}");
            long_rows += rows.len() * usize::from(least == 32);
        }
    }
    assert!(long_rows > 50, "{long_rows}");
}

#[test]
fn a_reference_is_read_like_the_corpus_or_refused() {
    let words = ReadOptions::new().unit(Unit::Word).lowercase(true);
    let test = builder().options(words).read_documents(["so To Be or"]).unwrap();
    let train = builder().beside(&test).read_documents(["not", "is it TO BE"]).unwrap();
    let spans = test.spans(SpanOptions::new().min_len(2).against(&train)).unwrap();
    assert_eq!(Vec::from_iter(spans.iter().map(|span| test.corpus().string(span))), ["to be"]);
    assert_eq!(spans.sources().unwrap()[0].document_and_offset(), (1, 2));

    let as_it_is = builder().unit(Unit::Word).read_documents(["to be"]).unwrap();
    let refused = test.spans(SpanOptions::new().against(&as_it_is)).unwrap_err();
    assert!(matches!(refused, Error::Options(problem) if problem.contains("--lowercase")));
}

#[test]
fn strings_are_cut_and_left_out_by_line() {
    let documents = ["a b c\r\nd\n", "a b c\r\ne f a b c g h\n", "", "a b c"];
    let options = ReadOptions::new().unit(Unit::Word).docs(Docs::Line);
    let netfreq = builder().options(options).read_documents(documents).unwrap();
    let options = DedupOptions::from(SpanOptions::new().min_len(3));
    let mut cutter = netfreq.dedup(options.drop_above(0.5)).unwrap();
    let left = documents.map(|text| cutter.cut_str(text).unwrap());
    assert_eq!(
        left.each_ref().map(Option::as_deref),
        [Some(documents[0]), Some("e f  g h\n"), Some(""), None]
    );
    for wrong in [options.drop_above(f64::NAN), options.annotate("at")] {
        assert!(matches!(netfreq.dedup(wrong), Err(Error::Options(_))));
    }
}
