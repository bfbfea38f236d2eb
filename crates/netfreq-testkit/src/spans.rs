//! Repeated spans, straight from their definition.

use std::collections::HashMap;
use std::ops::Range;

use netfreq_core::Corpus;

/// Joins sorted ranges that overlap or touch.
pub fn merge_ranges(ranges: impl IntoIterator<Item = Range<usize>>) -> Vec<Range<usize>> {
    let mut merged: Vec<Range<usize>> = Vec::new();
    for range in ranges {
        match merged.last_mut() {
            Some(last) if range.start <= last.end => last.end = last.end.max(range.end),
            _ => merged.push(range),
        }
    }
    merged
}

/// The spans of `corpus`, each with the first other place of its first window and whether that is
/// in the reference. A window is a copy if it starts in the reference, or if `is_source` holds for
/// its first other start in the corpus and its own.
pub fn plain_spans(
    corpus: &Corpus,
    reference: Option<&Corpus>,
    window: usize,
    is_source: impl Fn(usize, usize) -> bool,
) -> Vec<(Range<usize>, (bool, usize))> {
    let mut numbers = HashMap::new();
    let mut symbols_of = |corpus: &Corpus| -> Vec<usize> {
        let number = |code| {
            let (alphabet, next) = (corpus.alphabet(), numbers.len() + 1);
            let symbol = (alphabet.value(code), alphabet.word(code).map(str::to_owned));
            if code == 0 { 0 } else { *numbers.entry(symbol).or_insert(next) }
        };
        corpus.codes(0..corpus.text_len()).map(number).collect()
    };
    let (own, other) = (symbols_of(corpus), reference.map(symbols_of).unwrap_or_default());
    let mut places: HashMap<&[usize], Vec<(bool, usize)>> = HashMap::new();
    for (is_in_reference, text) in [(true, &other), (false, &own)] {
        for (start, symbols) in text.windows(window).enumerate().filter(|(_, s)| !s.contains(&0)) {
            places.entry(symbols).or_default().push((is_in_reference, start));
        }
    }
    let source = |start: usize| {
        let places = places.get(&own[start..start + window])?;
        let first = *places.iter().find(|&&place| place != (false, start))?;
        (first.0 || is_source(first.1, start)).then_some(first)
    };
    let copies = (0..own.windows(window).len()).filter(|&start| source(start).is_some());
    let spans = merge_ranges(copies.map(|start| start..start + window));
    spans.into_iter().map(|span| (span.clone(), source(span.start).unwrap())).collect()
}
