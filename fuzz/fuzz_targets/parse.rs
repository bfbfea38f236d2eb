//! The engine on a prefix-free parse against the oracle, with tiny triggers and chunks.
#![no_main]

use netfreq_core::{Budget, RowFilter, Unmonitored, with_text};
use netfreq_parse::Parser;
use netfreq_testkit::{Oracle, corpus_of};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [low, high, part_len, text @ ..] = data else { return };
    let symbol = |&byte: &u8| (byte != b'.').then_some(u32::from(byte));
    let mut documents: Vec<Vec<_>> = (text[..text.len().min(200)].split(|&byte| byte == b'\n'))
        .map(|line| line.iter().map(symbol).collect())
        .collect();
    if part_len & 0x80 != 0 {
        // Enough distinct symbols for a 16-bit text.
        documents.push((256..520).map(Some).collect());
    }
    let (corpus, seed) = (corpus_of(&documents), u16::from_le_bytes([*low, *high]));
    let found = with_text!(corpus, |text| {
        let mut parser = Parser::shrunk(seed.into(), &Budget::new(usize::MAX, 0));
        for part in text.symbols().chunks(usize::from(*part_len) + 1) {
            parser.push(part).unwrap();
        }
        parser.finish().unwrap().search(RowFilter::default(), false, &Unmonitored).unwrap()
    });
    let oracle = Oracle::new(&corpus);
    assert_eq!(found.rows(), oracle.rows());
    assert!(found.occurrences().map(|(range, _)| range).eq(oracle.occurrences().iter().cloned()));
});
