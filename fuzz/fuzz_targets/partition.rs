//! The partition engine against the oracle, with tiny buckets, keys and rounds.
#![no_main]

use std::ops::ControlFlow;

use netfreq_core::{Row, RowFilter};
use netfreq_partition::{Partition, Shard};
use netfreq_testkit::{Oracle, corpus_of};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [low, high, shards, max_len, text @ ..] = data else { return };
    let symbol = |&byte: &u8| (byte != b'.').then_some(u32::from(byte));
    let mut documents: Vec<Vec<_>> = (text[..text.len().min(200)].split(|&byte| byte == b'\n'))
        .map(|line| line.iter().map(symbol).collect())
        .collect();
    if shards & 0x80 != 0 {
        // Enough distinct symbols for a 16-bit text.
        documents.push((256..520).map(Some).collect());
    }
    let corpus = corpus_of(&documents);
    let filter = RowFilter::default().max_len(if *max_len < 32 {
        usize::from(*max_len)
    } else {
        usize::MAX
    });

    let (mut rows, count) = (Vec::new(), usize::from(shards & 3) + 1);
    for index in 0..count {
        let seed = u64::from(u16::from_le_bytes([*low, *high])) + index as u64;
        let run = Partition::new(&corpus)
            .shrunk(seed)
            .filter(filter)
            .shard(Shard::new(index, count).unwrap());
        let append = |batch: Vec<Row>| {
            rows.extend(batch);
            ControlFlow::Continue(())
        };
        run.for_each_batch(|batch| batch.rows().to_vec(), append).unwrap();
    }
    let mut expected = Oracle::new(&corpus).rows().to_vec();
    expected.retain(|row| filter.accepts(row));
    assert_eq!(rows, expected);
});
