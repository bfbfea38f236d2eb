//! Compares phrases with their definition. In these tests the rounds and the table of candidates are tiny.

use std::collections::BTreeMap;

use netfreq_core::{RowFilter, Unit};

use crate::{NetFreq, Phrase, PhraseOptions, RankBy, WordList};

const VOCABULARY: [&str; 7] = ["the", "of", "7", "red", "fox", "old", "hen"];

type Text = Vec<Vec<&'static str>>;

fn random_text(rng: &mut fastrand::Rng) -> Text {
    let used = rng.usize(4..=VOCABULARY.len());
    (0..rng.usize(1..5))
        .map(|_| (0..rng.usize(1..16)).map(|_| VOCABULARY[rng.usize(..used)]).collect())
        .collect()
}

fn read(text: &[Vec<&str>]) -> NetFreq {
    NetFreq::builder()
        .unit(Unit::Word)
        .read_documents(text.iter().map(|words| words.join(" ")))
        .unwrap()
}

fn freq(text: &[Vec<&str>], string: &[&str]) -> usize {
    text.iter()
        .flat_map(|words| words.windows(string.len()))
        .filter(|&window| window == string)
        .count()
}

fn trimmed<'a>(string: &'a [&'a str]) -> &'a [&'a str] {
    match string {
        ["the" | "of" | "7", rest @ ..] | ["old", "red", rest @ ..] => trimmed(rest),
        [rest @ .., "the" | "of" | "7"] | [rest @ .., "old", "red"] => trimmed(rest),
        _ => string,
    }
}

/// The string, its net frequency, frequency, support, documents and frequency in `other`, and the `measure`.
type Described = (String, [usize; 5], f64);

fn by_definition(text: &[Vec<&str>], other: Option<&[Vec<&str>]>, by: RankBy) -> Vec<Described> {
    let (netfreq, mut supports) = (read(text), BTreeMap::<Vec<String>, usize>::new());
    for row in netfreq.all().unwrap() {
        let string = netfreq.string(&row);
        let rest = Vec::from_iter(
            trimmed(&Vec::from_iter(string.split(' '))).iter().map(|&word| word.to_owned()),
        );
        *supports.entry(rest).or_default() += row.nf();
    }
    let len_of = |text: &[Vec<&str>]| text.iter().map(Vec::len).sum::<usize>() as f64;
    let describe = |(string, &support): (&Vec<String>, &usize)| {
        let string = Vec::from_iter(string.iter().map(String::as_str));
        let (nf, own) = (netfreq.net_frequency(string.join(" ")).unwrap(), freq(text, &string));
        let docs = text.chunks(1).filter(|document| freq(document, &string) > 0).count();
        let against = other.map_or(0, |other| freq(other, &string));
        let (f, g, n, m) = (own as f64, against as f64, len_of(text), other.map_or(0.0, len_of));
        let log_ratio = ((f / n) / ((g + 0.5) / m)).log2();
        let term = |count: f64, len: f64| {
            if count > 0.0 { count * (count * (n + m) / len / (f + g)).ln() } else { 0.0 }
        };
        let splits =
            (1..string.len()).map(|at| freq(text, &string[..at]) * freq(text, &string[at..]));
        let cohesion = splits.max().map_or(0.0, |product| (f * n / product as f64).ln());
        let measure = match by {
            RankBy::Nf => nf as f64,
            RankBy::Freq => f,
            RankBy::Len => string.len() as f64,
            RankBy::Support => support as f64,
            RankBy::LogRatio => log_ratio,
            RankBy::Keyness => {
                2.0 * (term(f, n) + term(g, m)) * if f / n < g / m { -1.0 } else { 1.0 }
            }
            RankBy::Score if other.is_some() => {
                log_ratio.max(0.0).powi(3) * (1.0 + support as f64).ln()
            }
            RankBy::Score => {
                cohesion.max(0.0) * ((1 + support) as f64 * f).ln() / (string.len() as f64).sqrt()
            }
        };
        (string.join(" "), [nf, own, support, docs, against], measure)
    };
    supports.iter().filter(|(string, _)| !string.is_empty()).map(describe).collect()
}

fn check(
    netfreq: &NetFreq,
    found: &[Phrase],
    by: RankBy,
    count: usize,
    mut expected: Vec<Described>,
) {
    expected.sort_by(|a, b| b.2.total_cmp(&a.2));
    assert_eq!(found.len(), expected.len().min(count));
    for (phrase, (.., at_this_rank)) in found.iter().zip(&expected) {
        let (string, row) = (netfreq.string(&phrase.row()), phrase.row());
        let (_, counts, measure) = expected.iter().find(|known| known.0 == string).unwrap();
        assert_eq!(
            [
                row.nf(),
                row.freq(),
                phrase.support(),
                phrase.docs(),
                phrase.against_freq().unwrap_or(0)
            ],
            *counts
        );
        assert!(
            [measure, at_this_rank].iter().all(|&value| (phrase.measure(by) - value).abs() < 1e-9),
            "{string} by {by}"
        );
    }
}

fn stop_words() -> WordList {
    WordList::from_iter(["the", "of", "old red"])
}

#[test]
fn every_measure_ranks_the_trimmed_rows() {
    let (mut rng, stop_words) = (fastrand::Rng::with_seed(1), stop_words());
    for round in 0..140 {
        let (text, other, count) = (random_text(&mut rng), random_text(&mut rng), rng.usize(..9));
        let (netfreq, halves) = (read(&text), other.split_at(other.len() / 2));
        let (references, by) =
            ([read(halves.0), read(halves.1)], RankBy::KNOWN[round % RankBy::KNOWN.len()]);
        let (search, options) =
            (netfreq.search().stop_words(&stop_words), PhraseOptions::top(count).by(by));
        let found = search
            .phrases(options.clone().against(&references[0]).against(&references[1]))
            .unwrap();
        check(&netfreq, &found, by, count, by_definition(&text, Some(&other), by));
        match search.phrases(options) {
            Ok(found) => check(&netfreq, &found, by, count, by_definition(&text, None, by)),
            Err(_) => assert!(by.is_of_contrast()),
        }
    }
}

#[test]
fn the_filter_applies_to_the_trimmed_strings() {
    let (mut rng, stop_words, excluded) =
        (fastrand::Rng::with_seed(2), stop_words(), WordList::from_iter(["red fox"]));
    for _ in 0..40 {
        let (text, min_nf) = (random_text(&mut rng), rng.usize(..3));
        let (netfreq, mut expected) = (read(&text), by_definition(&text, None, RankBy::Score));
        expected.retain(|(string, counts, _)| {
            (2..=3).contains(&string.split(' ').count())
                && counts[0] >= min_nf
                && string != "red fox"
        });
        let filter = RowFilter::default().min_len(2).max_len(3).min_nf(min_nf);
        let search = netfreq.search().stop_words(&stop_words).exclude(&excluded).filter(filter);
        check(
            &netfreq,
            &search.phrases(PhraseOptions::top(99)).unwrap(),
            RankBy::Score,
            99,
            expected,
        );
    }
}

#[test]
fn each_group_is_ranked_against_the_other_documents() {
    let (mut rng, stop_words) = (fastrand::Rng::with_seed(3), stop_words());
    for _ in 0..30 {
        let mut text =
            [random_text(&mut rng), random_text(&mut rng), random_text(&mut rng)].concat();
        rng.shuffle(&mut text);
        let labels = Vec::from_iter(["10", "9", ""].into_iter().cycle().take(text.len()));
        let netfreq = read(&text);
        let found = netfreq
            .search()
            .stop_words(&stop_words)
            .phrases(PhraseOptions::top(4).group_by(&labels))
            .unwrap();
        let groups = found.split_at(found.partition_point(|phrase| phrase.group() == Some("9")));
        for (label, found) in [("9", groups.0), ("10", groups.1)] {
            let part = |is_in| {
                Vec::from_iter(
                    text.iter()
                        .zip(&labels)
                        .filter(|it| (*it.1 == label) == is_in)
                        .map(|it| it.0.clone()),
                )
            };
            check(
                &netfreq,
                found,
                RankBy::Score,
                4,
                by_definition(&part(true), Some(&part(false)), RankBy::Score),
            );
            assert!(
                found
                    .iter()
                    .all(|it| labels[netfreq.corpus().documents().locate(it.row().start()).0]
                        == label)
            );
        }
    }
}

#[test]
fn without_trimming_they_are_the_best_rows() {
    netfreq_testkit::for_each_corpus(25, |corpus, _| {
        let netfreq = NetFreq::builder().build(corpus.clone()).unwrap();
        for &by in RankBy::ALL {
            let found = netfreq.search().phrases(PhraseOptions::top(5).by(by).trim(false)).unwrap();
            assert_eq!(
                Vec::from_iter(found.iter().map(Phrase::row)),
                netfreq.search().top_by(by, 5).unwrap()
            );
        }
    });
}
