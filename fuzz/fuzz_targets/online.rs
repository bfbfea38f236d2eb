//! The online structure against the oracle, after every push and drop.
#![no_main]

use std::cmp::Reverse;

use netfreq_online::OnlineNf;
use netfreq_testkit::{Oracle, corpus_of};

fn check(online: &OnlineNf) {
    let symbol = |&code: &u32| (code <= OnlineNf::MAX_SYMBOL).then_some(code);
    let corpus = corpus_of(&[online.codes().iter().map(symbol).collect()]);
    let mut rows = Oracle::new(&corpus).rows().to_vec();
    rows.sort_by_key(|row| Reverse((row.nf(), row.len())));
    let top = online.top(usize::MAX);
    assert_eq!(top.len(), rows.len());
    for (repeat, row) in top.iter().zip(rows) {
        let start = (repeat.start() - online.positions().start) as usize + 1;
        let found = (start, repeat.len(), repeat.nf(), repeat.frequency());
        assert_eq!(found, (row.start(), row.len(), row.nf(), row.freq()));
        assert_eq!(online.net_frequency(repeat.symbols()), row.nf());
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [window, steps @ ..] = data else { return };
    // Stored positions begin again within the input.
    let mut online = OnlineNf::starting_at((1 << 31) - 50).unwrap();
    for &step in steps.iter().take(300) {
        match step {
            b'.' => online.end_document(),
            b'<' => drop(online.drop_oldest()),
            symbol => online.push(symbol.into()).unwrap(),
        }
        check(&online);
        if online.len() > usize::from(window % 64) {
            online.drop_oldest();
            check(&online);
        }
    }
});
