//! `netfreq-sa`, `netfreq-augment` and `netfreq-crl`.

use std::cell::LazyCell;

use criterion::Criterion;
use fastrand::Rng;
use netfreq_augment::{CompressedSuffixArray, bwt, inverse_suffix_array, lcp_array, lf_mapping};
use netfreq_crl::{ColourListing, RangeMin};
use netfreq_sa::{Backend, SuffixArray, sort_suffixes};

use crate::group;
use crate::inputs::{DNA, LEN, PROSE, QUERIES};

pub fn suffix_array(criterion: &mut Criterion) {
    let mut building = group(criterion, "sa/build", LEN);
    for input in [&*PROSE, &*DNA] {
        for &backend in Backend::ALL {
            building.bench_function(format!("{}/{}", backend.name(), input.name), |bencher| {
                bencher.iter(|| SuffixArray::<u32>::with_backend(input.codes(), backend).unwrap());
            });
        }
    }
    building.finish();

    let (codes, queries) = (PROSE.codes(), PROSE.queries());
    let array = LazyCell::new(|| SuffixArray::<u32>::new(codes).unwrap());
    group(criterion, "sa/search", QUERIES).bench_function("prose", |bencher| {
        let array = &*array;
        bencher.iter(|| queries.iter().map(|q| array.interval(codes, q).len()).sum::<usize>());
    });
}

pub fn augment(criterion: &mut Criterion) {
    let codes = PROSE.codes();
    let suffixes = &*sort_suffixes::<u8, u32>(codes).unwrap();
    group(criterion, "augment", LEN)
        .bench_function("lcp", |bencher| bencher.iter(|| lcp_array(codes, suffixes).unwrap()))
        .bench_function("isa", |bencher| bencher.iter(|| inverse_suffix_array(suffixes).unwrap()))
        .bench_function("lf", |bencher| bencher.iter(|| lf_mapping(codes, suffixes).unwrap()))
        .bench_function("bwt", |bencher| bencher.iter(|| bwt(codes, suffixes).unwrap()))
        .bench_function("compressed", |bencher| {
            bencher.iter(|| CompressedSuffixArray::new(&PROSE.corpus).unwrap());
        });
}

pub fn range_listing(criterion: &mut Criterion) {
    let mut rng = Rng::with_seed(4);
    let values: Vec<u32> = (0..LEN).map(|_| rng.u32(..)).collect();
    let minima = || RangeMin::<u32, &[u32]>::new(&values);
    let listing = || ColourListing::<u32>::new(PROSE.codes()).unwrap();
    group(criterion, "crl/build", LEN)
        .bench_function("range-min", |bencher| bencher.iter(minima))
        .bench_function("listing", |bencher| bencher.iter(listing));

    let (minima, listing) = (minima(), listing());
    let mut querying = group(criterion, "crl/query", QUERIES);
    for width in [16, 100_000] {
        let starts: Vec<_> = (0..QUERIES).map(|_| rng.usize(..LEN - width)).collect();
        let ranges = || starts.iter().map(|&start| start..start + width);
        querying.bench_function(format!("range-min/{width}"), |bencher| {
            bencher.iter(|| ranges().map(|range| minima.argmin(range)).sum::<usize>());
        });
        querying.bench_function(format!("listing/{width}"), |bencher| {
            bencher.iter(|| ranges().flat_map(|range| listing.list(range)).sum::<usize>());
        });
    }
}
