//! Compares the occurrences and their contexts with a plain search. In these tests the chunks are tiny.

use std::ops::ControlFlow;

use netfreq_io::{Column, Docs, OnError, ReadOptions, Values};

use crate::{NetFreq, Request, Source};

/// Each row, with its cells as text.
fn rows(netfreq: NetFreq, request: Request) -> Vec<Vec<String>> {
    let (source, mut rows) = (Source::corpus(netfreq.into()), Vec::new());
    let job = || NetFreq::builder().plan(source.clone(), request.clone()).unwrap().read().unwrap();
    let cell = |values: &Values, row: usize| match values {
        Values::Integers(numbers) => numbers[row].to_string(),
        Values::Text(strings) => strings[row].clone(),
        other => panic!("{other:?}"),
    };
    let collect = |(len, columns): (usize, Vec<Values>)| {
        rows.extend((0..len).map(|row| columns.iter().map(|values| cell(values, row)).collect()));
        ControlFlow::Continue(())
    };
    job().for_each_batch(|batch| (batch.len(), batch.into_columns()), collect).unwrap();
    assert_eq!(job().count().unwrap(), rows.len() as u64);
    rows
}

#[test]
fn every_occurrence_is_listed_in_text_order_on_both_strands() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut bases = |len: usize| {
        String::from_iter(
            (0..rng.usize(1..=len)).map(|_| rng.choice(['A', 'A', 'T', 'T', 'C', 'G']).unwrap()),
        )
    };
    for round in 0..200 {
        let (documents, queries) = ([bases(20), bases(9)], [bases(2), bases(4)]);
        let complement = |base| "TGCA".as_bytes()["ACGT".find(base).unwrap()] as char;
        let reversed =
            queries.each_ref().map(|query| String::from_iter(query.chars().rev().map(complement)));
        let options = ReadOptions::new().both_strands(round % 2 == 0);
        let netfreq =
            NetFreq::builder().options(options.clone()).read_documents(&documents).unwrap();
        let net = Vec::from_iter(netfreq.search().occurrences().unwrap().iter());
        let mut expected = Vec::new();
        for (index, text) in documents.iter().enumerate() {
            for (start, end) in (0..text.len())
                .flat_map(|start| (start + 1..=text.len()).map(move |end| (start, end)))
            {
                let is_among =
                    |strings: &[String]| strings.iter().any(|string| *string == text[start..end]);
                if is_among(&queries) || options.both_strands && is_among(&reversed) {
                    let first = netfreq.corpus().documents().range(index).start;
                    let is_net = net.contains(&(first + start..first + end));
                    let context = [
                        &text[start.saturating_sub(3)..start],
                        &text[start..end],
                        &text[end..text.len().min(end + 3)],
                    ];
                    let strand = if is_among(&queries) { "+" } else { "-" };
                    let numbers = [index, start, is_net.into()].map(|number| number.to_string());
                    expected.push(
                        [&numbers[..], &context.map(str::to_owned), &[strand.to_owned()]].concat(),
                    );
                }
            }
        }
        let columns = [
            Column::DocIndex,
            Column::Start,
            Column::Net,
            Column::Left,
            Column::String,
            Column::Right,
            Column::Strand,
        ];
        let limit = if round % 5 == 0 { 2 } else { usize::MAX };
        expected.truncate(limit);
        assert_eq!(
            rows(netfreq, Request::find(&queries).context(3).limit(limit).columns(&columns)),
            expected
        );
    }
}

#[test]
fn contexts_are_the_original_text_whatever_the_clean_up() {
    let fillers: [&[u8]; 9] = [
        b"a ",
        b"l'",
        "İ, ".as_bytes(),
        "ﬁn\u{AD} ".as_bytes(),
        b"\xFF ",
        b"12 ",
        "中\n".as_bytes(),
        b"  ",
        b"St. ",
    ];
    let spellings = ["Café", "cafe\u{301}", "CA\u{AD}FÉ", "ｃafé"];
    let mut rng = fastrand::Rng::with_seed(2);
    for (round, more) in
        ["", "words=unicode", "language=fr", "break-at=\\d+", "language=tr", "join-lines=true"]
            .into_iter()
            .cycle()
            .take(60)
            .enumerate()
    {
        let unit =
            if round % 12 < 6 || more.starts_with("words") { "unit=word" } else { "unit=char" };
        let pairs = [
            unit,
            "normalize=nfkc",
            "casefold=true",
            "ignore-invisible=true",
            "join-terms=true",
            more,
        ];
        let options = ReadOptions::new()
            .set_all(pairs.iter().filter_map(|pair| pair.split_once('=')))
            .unwrap();
        let (mut text, mut expected) = (Vec::new(), Vec::new());
        for _ in 0..4 {
            // The longest stretches are passed over without being aligned.
            (0..[0, 5, 40_000][rng.usize(..if round < 6 { 3 } else { 2 })])
                .for_each(|_| text.extend(fillers[rng.usize(..fillers.len())]));
            let spelling = spellings[rng.usize(..spellings.len())];
            text.extend(format!("é {spelling} ü ").bytes());
            expected.push(["é ", spelling, " ü"].map(str::to_owned).to_vec());
        }
        let builder = NetFreq::builder()
            .options(options.on_error(OnError::Skip).docs(Docs::File))
            .keep_original(true);
        let netfreq = builder
            .read_with(|reader| reader.add_bytes("", &text).map_err(crate::Error::from))
            .unwrap();
        let request = Request::find(["CAFÉ"]).context(2).columns(&[
            Column::Left,
            Column::String,
            Column::Right,
        ]);
        assert_eq!(rows(netfreq, request), expected, "{unit} {more}");
    }
}
