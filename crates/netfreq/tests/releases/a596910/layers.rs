//! The main entry points of the other crates that it was the first to publish.

use netfreq_core::{Corpus, Row, Unit, Unmonitored};
use netfreq_online::OnlineNf;
use netfreq_spans::SpanSearch;

use crate::support::*;

#[test]
fn net_frequencies_are_kept_online() -> Outcome {
    let codes = |text: &str| Vec::from_iter(text.chars().map(u32::from));
    let mut online = OnlineNf::new()?;
    for symbol in codes(PAPER) {
        online.push(symbol)?;
    }
    assert_eq!((online.net_frequency(&codes("st")), online.repeats().count()), (1, 4));
    online.drop_oldest();
    assert_eq!(online.net_frequency(&codes("st")), 2);
    assert_eq!(online.top(1)[0].symbols(), codes("ast"));
    Ok(())
}

#[test]
fn rows_are_scored() -> Outcome {
    let corpus = Corpus::from_documents(Unit::Word, ["in new york", "new york is new"])?;
    let scores = netfreq_score::scores(&corpus, &[Row::new(2, 2, 2, 2)], usize::MAX, &Unmonitored)?;
    assert!((scores[0].cohesion() - f64::ln(2.0 * 7.0 / (3.0 * 2.0))).abs() < 1e-9);
    Ok(())
}

#[test]
fn spans_are_searched() -> Outcome {
    let corpus = Corpus::from_documents(Unit::Word, ["to be or not to be", "not to be sure"])?;
    let search = SpanSearch::new(&corpus, 3);
    let spans = search.spans()?;
    assert_eq!(Vec::from_iter(spans.iter().map(|span| corpus.string(span))), ["not to be"]);
    assert_eq!(search.sources(&spans)?[0].position(), 4);
    Ok(())
}
