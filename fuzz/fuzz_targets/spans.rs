//! The search for spans against a plain set of windows, with tiny sizes and hashes.
#![no_main]

use netfreq_spans::{Keep, SpanSearch};
use netfreq_testkit::{corpus_of, plain_spans};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [seed, window, mode, text @ ..] = data else { return };
    let symbols = |text: &[u8]| text.iter().map(|&c| (c != b'.').then_some(c.into())).collect();
    let text = &text[..text.len().min(400)];
    let (other, own) = text.split_at(text.len().min(usize::from(mode & !1)));
    let (corpus, reference) = (corpus_of(&[symbols(own)]), corpus_of(&[symbols(other)]));
    let (window, keep) = (usize::from(window % 40) + 1, Keep::ALL[usize::from(mode & 1)]);

    let search = SpanSearch::new(&corpus, window).keep(keep).against(&reference);
    let found = search.shrunk(u64::from(*seed)).spans().unwrap();
    let is_source = |source, start| keep == Keep::None || source < start;
    let expected = plain_spans(&corpus, Some(&reference), window, is_source);
    assert!(found.iter().eq(expected.into_iter().map(|(span, _)| span)));
});
