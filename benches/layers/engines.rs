//! ALL-NF by `netfreq-algorithms` and by `netfreq-partition`.

use std::ops::ControlFlow;

use criterion::Criterion;
use netfreq_algorithms::{AllMethod, AugmentedSuffixArray};
use netfreq_core::Stats;
use netfreq_partition::Partition;

use crate::group;
use crate::inputs::{DNA, FIBONACCI, LEN, PROSE};

pub fn all_nf(criterion: &mut Criterion) {
    let build = || AugmentedSuffixArray::<u8, u32>::new(&PROSE.corpus).unwrap();
    let (mut group, arrays) = (group(criterion, "algorithms/all-nf", LEN), build());
    group.bench_function("build", |bencher| bencher.iter(build));
    for method in AllMethod::ALL {
        group.bench_function(format!("extract/{}", method.name()), |bencher| {
            bencher.iter(|| method.extract(&arrays));
        });
        group.bench_function(format!("report/{}", method.name()), |bencher| {
            bencher
                .iter(|| method.report(&arrays, |sum: &mut usize, at, nf| *sum += at.start + nf));
        });
    }
}

pub fn partition(criterion: &mut Criterion) {
    let mut group = group(criterion, "partition", LEN);
    for input in [&*PROSE, &*DNA, &*FIBONACCI] {
        let stats = || {
            let mut total = Stats::default();
            let add = |stats: Stats| {
                total += stats;
                ControlFlow::Continue(())
            };
            let engine = Partition::new(&input.corpus);
            engine.for_each_batch(|batch| batch.rows().iter().collect(), add).unwrap();
            total
        };
        group.bench_function(input.name, |bencher| bencher.iter(stats));
    }
}
