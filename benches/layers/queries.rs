//! SINGLE-NF by `netfreq-algorithms` and by `netfreq-index`.

use std::cell::LazyCell;

use criterion::Criterion;
use netfreq_algorithms::SingleMethod;
use netfreq_index::{Dictionary, IndexWriter, scan};

use crate::group;
use crate::inputs::{LEN, PROSE, QUERIES};

pub fn single_nf(criterion: &mut Criterion) {
    let (mut group, queries) = (group(criterion, "algorithms/single-nf", QUERIES), PROSE.queries());
    for method in SingleMethod::ALL {
        let structure = LazyCell::new(|| method.build::<u8>(&PROSE.corpus).unwrap());
        group.bench_function(method.name(), |bencher| {
            let structure = &*structure;
            bencher.iter(|| queries.iter().map(|q| structure.net_frequency(q)).sum::<usize>());
        });
    }
}

pub fn index(criterion: &mut Criterion) {
    let (corpus, rows, queries) = (&PROSE.corpus, PROSE.rows(), PROSE.queries());
    let build = || Dictionary::from_rows(corpus, &rows).unwrap();
    let dictionary = build();
    let write = || {
        let mut file = Vec::new();
        IndexWriter::new(corpus).dictionary(&dictionary).write(&mut file).unwrap();
        file
    };
    group(criterion, "index", LEN)
        .bench_function("build", |bencher| bencher.iter(build))
        .bench_function("write", |bencher| bencher.iter(write))
        .bench_function("scan", |bencher| bencher.iter(|| scan(corpus, &queries[0])));

    let batched = || {
        let mut answers = Vec::with_capacity(QUERIES);
        dictionary.get_batch(queries.iter().map(Vec::as_slice), &mut answers);
        answers
    };
    group(criterion, "index/query", QUERIES)
        .bench_function("one-at-a-time", |bencher| {
            bencher.iter(|| queries.iter().map(|query| dictionary.get(query)).sum::<usize>());
        })
        .bench_function("batched", |bencher| bencher.iter(batched));
}
