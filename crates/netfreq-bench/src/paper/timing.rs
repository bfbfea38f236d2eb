//! Clocks that stay out of what they measure.

use std::hint::black_box;
use std::sync::LazyLock;
use std::time::Instant;

/// What `work` returns, and the seconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = black_box(work());
    (result, start.elapsed().as_secs_f64())
}

/// The seconds that [`timed`] adds: the median on empty work.
pub fn clock_overhead() -> f64 {
    static OVERHEAD: LazyLock<f64> = LazyLock::new(|| {
        let mut seconds: Vec<f64> = (0..10_001).map(|_| timed(|| ()).1).collect();
        seconds.sort_by(f64::total_cmp);
        seconds[seconds.len() / 2]
    });
    *OVERHEAD
}

/// Pushes what an earlier pass over the same queries left in the caches out of them.
pub fn evict_caches() {
    static BALLAST: LazyLock<Vec<u8>> = LazyLock::new(|| vec![1; 128 << 20]);
    black_box(black_box(&*BALLAST).iter().step_by(64).fold(0, |sum, byte| sum ^ byte));
}
