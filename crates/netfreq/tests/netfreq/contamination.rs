//! Shares against a plain reading of their definition.

use std::collections::HashSet;
use std::fs;

use fastrand::Rng;
use netfreq::{Contamination, ContaminationOptions, OnError, ReadOptions, Source};

use super::large::damaged_gzip;
use super::*;

type Words = Vec<u8>;

/// An item, its share, its number of documents, and a source.
type Row = (usize, f64, usize, Option<usize>);

fn windows_of(item: &[u8], min_len: usize) -> Vec<&[u8]> {
    if item.len() < 4 { Vec::new() } else { item.windows(min_len.min(item.len())).collect() }
}

fn share(item: &[u8], items: &[Words], document: &[u8], min_len: usize) -> f64 {
    let windows = windows_of(item, min_len);
    let is_own = |window| {
        !items.iter().any(|other| other != item && windows_of(other, min_len).contains(window))
    };
    let has_own = windows.iter().any(is_own);
    let covered = |is_found: &dyn Fn(&[u8]) -> bool| {
        let counting = windows
            .iter()
            .enumerate()
            .filter(|(_, window)| (!has_own || is_own(window)) && is_found(window));
        counting
            .flat_map(|(start, window)| start..start + window.len())
            .collect::<HashSet<_>>()
            .len() as f64
    };
    covered(&|window| document.windows(window.len()).any(|other| other == window))
        / covered(&|_| true)
}

fn oracle(
    items: &[Words],
    documents: &[Words],
    (min_len, min_share): (usize, f64),
    pairs: bool,
) -> Vec<Row> {
    let mut rows = Vec::new();
    for (number, item) in items.iter().enumerate().filter(|(_, item)| item.len() >= 4) {
        let shares =
            documents.iter().map(|document| share(item, items, document, min_len)).enumerate();
        let mut reaching =
            Vec::from_iter(shares.filter(|&(_, share)| share >= min_share && share > 0.0));
        let count = reaching.len();
        if !pairs {
            reaching.sort_by(|a, b| b.1.total_cmp(&a.1));
            reaching.truncate(1);
        }
        rows.extend(
            reaching.into_iter().map(|(source, share)| (number, share, count, Some(source))),
        );
        rows.extend((count == 0 && min_share == 0.0).then_some((number, 0.0, 0, None)));
    }
    rows
}

/// The words, each in some style.
fn spelled(words: &[u8], rng: &mut Rng) -> String {
    let spell = |word: &u8| match (word, rng.u8(..6)) {
        (0, _) => "中".to_owned(),
        (_, 0) => format!("W{word}, "),
        (_, 1) => format!("“ｗ\u{AD}{word}”—"),
        _ => format!("w{word} "),
    };
    words.iter().map(spell).collect()
}

/// Items that share templates, and documents with parts of them.
fn random_texts(rng: &mut Rng) -> (Vec<Words>, Vec<Words>) {
    let sigma = rng.u8(2..12);
    let (mut items, mut documents) = (vec![vec![1, 0, 1, 1]], Vec::new());
    let mixed = |items: &[Words], parts: usize, sigma: u8, rng: &mut Rng| {
        let mut words = Vec::new();
        for _ in 0..rng.usize(..=parts) {
            let item = &items[rng.usize(..items.len())];
            match rng.u8(..4) {
                0 => words.extend(item),
                1 => words.extend(&item[rng.usize(..=item.len())..]),
                _ => words.extend((0..rng.usize(..9)).map(|_| rng.u8(..sigma))),
            }
        }
        words
    };
    (0..rng.usize(..8)).for_each(|_| items.push(mixed(&items, 3, sigma, rng)));
    (0..rng.usize(..8)).for_each(|_| documents.push(mixed(&items, 6, sigma + 1, rng)));
    (items, documents)
}

fn rows(found: &Contamination) -> Vec<Row> {
    found.rows().map(|row| (row.item(), row.share(), row.documents(), row.source())).collect()
}

fn page(found: &Contamination) -> String {
    let mut page = Vec::new();
    found.write_html(&mut page).unwrap();
    String::from_utf8(page).unwrap()
}

#[test]
fn rows_and_cleaned_files_follow_the_definition() {
    let (folder, mut partial_shares) = (tempfile::tempdir().unwrap(), 0);
    let [jsonl, plain, damaged, clean] =
        ["a.jsonl", "b.txt", "c.gz", "clean"].map(|name| folder.path().join(name));
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let (items, documents) = random_texts(rng);
        let limits = ([1, 3, 4, 5, 8, 13][rng.usize(..6)], [0.0, 0.3, 0.5, 1.0][rng.usize(..4)]);
        let (pairs, passages) = (rng.bool(), rng.bool());
        let options = ContaminationOptions::new()
            .min_len(limits.0)
            .min_share(limits.1)
            .pairs(pairs)
            .passages(passages);
        let expected = oracle(&items, &documents, limits, pairs);
        partial_shares += expected.iter().filter(|row| row.1.fract() > 0.0).count();

        let benchmark = Source::documents(items.iter().map(|words| spelled(words, rng)));
        let texts = Vec::from_iter(documents.iter().map(|words| spelled(words, rng)));
        let source = benchmark.clone().against(Source::documents(&texts));
        let found = builder().contamination(source, options.clone()).unwrap();
        assert_eq!(rows(&found), expected, "seed {seed}");
        if passages {
            assert_eq!(page(&found).matches("<tbody>").count(), expected.len(), "seed {seed}");
        }

        // The last document is a file of plain text, which is read in pieces of a few bytes.
        let Some((last, others)) = texts.split_last() else { continue };
        let lines = Vec::from_iter(others.iter().map(|text| format!("{{\"text\": \"{text}\"}}\n")));
        fs::write(&jsonl, lines.concat()).unwrap();
        fs::write(&plain, last).unwrap();
        let mut files = Vec::from_iter((!others.is_empty()).then_some(&jsonl));
        if seed % 40 == 0 {
            let all = spelled(&items.concat(), rng) + "\n";
            fs::write(&damaged, damaged_gzip(all.repeat(1 + 200_000 / all.len()).as_bytes()))
                .unwrap();
            files.push(&damaged);
        }
        files.push(&plain);
        fs::create_dir_all(&clean).unwrap();
        let reader = builder()
            .options(ReadOptions::new().on_error(OnError::Skip))
            .shrunk(50 * rng.usize(1..40));
        let found = reader
            .contamination(benchmark.against(Source::paths(files)), options.clean(&clean))
            .unwrap();
        assert_eq!(rows(&found), expected, "seed {seed}");
        let dropped: HashSet<_> =
            oracle(&items, &documents, limits, true).iter().filter_map(|row| row.3).collect();
        let kept: String = lines
            .iter()
            .enumerate()
            .filter(|(at, _)| !dropped.contains(at))
            .map(|line| &**line.1)
            .collect();
        let [of_jsonl, of_plain] =
            ["a.jsonl", "b.txt"].map(|name| fs::read_to_string(clean.join(name)).ok());
        assert_eq!(of_jsonl.unwrap_or_default(), kept, "seed {seed}");
        assert_eq!(
            of_plain.as_ref(),
            (!dropped.contains(&others.len())).then_some(last),
            "seed {seed}"
        );
        assert_eq!(found.matching_documents(), dropped.len());
        fs::remove_dir_all(&clean).unwrap();
    }
    assert!(partial_shares > 50, "{partial_shares}");
}

#[test]
fn cleaning_finds_its_documents_on_later_pages_of_the_list() {
    let folder = tempfile::tempdir().unwrap();
    let [training, clean] = ["train.jsonl", "clean.jsonl"].map(|name| folder.path().join(name));
    let is_planted = |number: &usize| matches!(number % 8192, 0 | 77 | 8191);
    let line = |number| {
        format!(
            "{{\"text\": \"{number} {}\"}}\n",
            if is_planted(&number) { "a b c d" } else { "a b" }
        )
    };
    fs::write(&training, String::from_iter((0..20_000).map(line))).unwrap();
    let source = Source::documents(["A, b, c, d."]).against(Source::paths([training]));
    let found = builder().contamination(source, ContaminationOptions::new().clean(&clean)).unwrap();
    assert_eq!(rows(&found), [(0, 1.0, 8, Some(0))]);
    assert!(
        fs::read_to_string(clean).unwrap()
            == String::from_iter((0..20_000).filter(|number| !is_planted(number)).map(line))
    );
}

#[test]
fn a_page_marks_the_original_words_and_shortens_a_long_source() {
    let item = "Who <b>ﬁrst</b> saw the Café & its ½ cat, asleep? Nobody knows.";
    let source = format!(
        "{0}\u{1B}. WHO b first b saw the cafe\u{301}; its 1/2 cat… {0}",
        "filler ".repeat(300)
    );
    let texts = Source::documents([item]).against(Source::documents([source]));
    let page =
        page(&builder().contamination(texts, ContaminationOptions::new().passages(true)).unwrap());
    let expected = [
        "<mark>Who &lt;b&gt;ﬁrst&lt;/b&gt; saw the Café &amp; its ½ cat</mark>, asleep? Nobody knows.</blockquote>",
        "\\u{1b}. <mark>WHO b first b saw the cafe\u{301}; its 1/2 cat</mark>… filler",
    ];
    assert!(expected.iter().all(|part| page.contains(part)), "{page}");
    assert_eq!((page.matches("filler").count(), page.matches("[…]").count()), (39, 2));
}
