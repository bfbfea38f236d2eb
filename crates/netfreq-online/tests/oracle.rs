//! The online structure against the definition, after every single change.

use std::cmp::Reverse;

use fastrand::Rng;
use netfreq_online::{Error, OnlineNf};
use netfreq_testkit::{Oracle, corpus_of, fibonacci_word, random_corpus, thue_morse_word};

fn check(online: &OnlineNf) {
    let symbol = |&code: &u32| (code <= OnlineNf::MAX_SYMBOL).then_some(code);
    let window = Vec::from_iter(online.codes().iter().map(symbol));
    assert_eq!(online.len(), window.iter().flatten().count());
    let corpus = corpus_of(std::slice::from_ref(&window));
    let oracle = Oracle::new(&corpus);
    let spell = |codes: &[usize]| {
        Vec::from_iter(codes.iter().map(|&code| corpus.alphabet().value(code).unwrap_or(u32::MAX)))
    };

    let mut rows = oracle.rows().to_vec();
    rows.sort_by_key(|row| Reverse((row.nf(), row.len())));
    let top = online.top(usize::MAX);
    assert_eq!(top.len(), rows.len(), "{window:?}");
    for (repeat, row) in top.iter().zip(&rows) {
        let string = spell(&oracle.text()[row.range()]);
        let start = (repeat.start() - online.positions().start) as usize + 1;
        assert_eq!(
            (repeat.symbols(), repeat.nf(), repeat.frequency(), start, repeat.is_supermaximal()),
            (&string[..], row.nf(), row.freq(), row.start(), row.nf() == row.freq()),
            "{window:?}"
        );
        let is_at = |at: u64| {
            online.codes()[(at - online.positions().start) as usize..].starts_with(&string)
        };
        assert!(repeat.occurrences().all(is_at));
    }
    let strings = |repeats: &[netfreq_online::Repeat<'_>]| {
        Vec::from_iter(repeats.iter().map(|repeat| repeat.symbols().to_vec()))
    };
    assert_eq!(strings(&online.top(2)), strings(&top[..top.len().min(2)]));
    let mut longest = strings(&top);
    longest.sort_by_key(|string| (Reverse(string.len()), string.clone()));
    longest.truncate(2);
    assert_eq!(strings(&online.longest_among(2, |_| true, Ord::cmp)), longest);
    assert!(online.repeats().map(|repeat| Reverse(repeat.nf())).is_sorted());

    for query in oracle.queries() {
        let answers = (online.net_frequency(&spell(&query)), online.frequency(&spell(&query)));
        let expected = (oracle.net_frequency(&query), oracle.frequency(&query));
        assert_eq!(answers, expected, "{query:?} in {window:?}");
    }
}

/// Pushes `stream`, in which `None` ends a document, and drops down to each `window` in turn.
fn slide(stream: &[Option<u32>], start: u64, mut window: impl FnMut() -> usize) {
    let (mut online, mut dropped) =
        (OnlineNf::starting_at(start).unwrap(), stream.iter().flatten());
    for &symbol in stream {
        match symbol {
            Some(symbol) => online.push(symbol).unwrap(),
            None => online.end_document(),
        }
        check(&online);
        for _ in window()..online.len() {
            assert_eq!(online.drop_oldest().as_ref(), dropped.next());
            check(&online);
        }
    }
    while let Some(symbol) = online.drop_oldest() {
        assert_eq!(Some(&symbol), dropped.next());
        check(&online);
    }
    assert_eq!(dropped.next(), None);
}

#[test]
fn random_streams_agree_with_the_oracle() {
    for seed in (0..300).filter(|seed| seed % 8 != 7) {
        let (corpus, mut rng) = (random_corpus(seed, 100), Rng::with_seed(seed));
        let stream = corpus.codes(0..corpus.text_len()).map(|code| (code as u32).checked_sub(1));
        // Some cross the places where stored positions begin again.
        let start = [0, (1 << 31) - 30, (1 << 32) - 30][rng.usize(..3)];
        let (mut window, is_fixed) = (rng.usize(1..40), rng.bool());
        slide(&Vec::from_iter(stream), start, || {
            if !is_fixed && rng.u8(..8) == 0 {
                window = rng.usize(..40);
            }
            window
        });
    }
}

#[test]
fn every_short_binary_stream_agrees_with_the_oracle() {
    for bits in 0..1u32 << 9 {
        let stream = Vec::from_iter((0..10).map(|bit| Some(bits >> bit & 1)));
        slide(&stream, 0, || 7);
    }
}

#[test]
fn repetitive_words_agree_with_the_oracle() {
    let tandem = "abaab".repeat(8) + &"abc".repeat(9) + &"a".repeat(30);
    for word in [fibonacci_word(10), thue_morse_word(7), tandem] {
        for window in [5, 21, 34] {
            slide(&Vec::from_iter(word.bytes().map(|byte| Some(byte.into()))), 0, || window);
        }
    }
}

#[test]
fn a_long_slide_ends_as_a_fresh_start_does_and_keeps_its_size() {
    for (seed, sigma) in [2, 4, 30, 1 << 31].into_iter().enumerate() {
        let (mut rng, mut online, mut stream) =
            (Rng::with_seed(seed as u64), OnlineNf::new().unwrap(), vec![0]);
        while stream.len() < 100_000 {
            let distance = rng.usize(1..=stream.len().min(3000));
            (0..rng.usize(..20)).for_each(|_| stream.push(stream[stream.len() - distance]));
            stream.push(rng.u32(..sigma));
        }
        for &symbol in &stream {
            online.push(symbol).unwrap();
            if online.len() > 2000 {
                online.drop_oldest();
            }
        }
        let mut fresh = OnlineNf::new().unwrap();
        online.codes().iter().for_each(|&symbol| fresh.push(symbol).unwrap());
        let [slid, fresh] = [&online, &fresh].map(|online| {
            let rows = online.top(usize::MAX).into_iter();
            Vec::from_iter(rows.map(|repeat| (repeat.symbols(), repeat.nf(), repeat.frequency())))
        });
        assert!(slid.len() > 50 && slid == fresh);
        assert!(online.size_in_bytes() < 120 * 2000);
    }
}

#[test]
fn the_memory_limit_holds_when_a_long_repeat_ends() {
    let mut online = OnlineNf::new().unwrap();
    online.set_memory_limit(100_000);
    (0..5000).for_each(|_| online.push(0).unwrap());
    assert!(matches!(online.push(1), Err(Error::MemoryLimit { .. })));
    assert_eq!(online.net_frequency(&[0; 4999]), 2);
}

#[test]
fn a_symbol_past_the_limit_is_refused() {
    let mut online = OnlineNf::new().unwrap();
    assert!(matches!(online.push(OnlineNf::MAX_SYMBOL + 1), Err(Error::InvalidArgument(_))));
    assert!(online.is_empty() && online.push(OnlineNf::MAX_SYMBOL).is_ok());
}
