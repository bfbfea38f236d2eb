//! A benchmark group for each layer, on seeded texts of two million symbols.
//!
//! `cargo bench` runs all of them, and `cargo bench --bench layers -- partition` one group. They
//! show whether a change helps; `cargo xtask bench` measures real data and whole processes.

mod arrays;
mod engines;
mod inputs;
mod io;
mod queries;

use std::time::Duration;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, SamplingMode, Throughput};

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    for layer in [
        io::core,
        io::reading,
        arrays::suffix_array,
        arrays::augment,
        arrays::range_listing,
        queries::single_nf,
        engines::all_nf,
        engines::partition,
        queries::index,
        io::writing,
    ] {
        layer(&mut criterion);
    }
    criterion.final_summary();
}

/// A group whose benchmarks each handle `elements` symbols, queries or rows.
fn group<'a>(
    criterion: &'a mut Criterion,
    name: &str,
    elements: usize,
) -> BenchmarkGroup<'a, WallTime> {
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(elements as u64));
    group
}
