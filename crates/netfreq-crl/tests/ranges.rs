//! Both structures against a scan.

use std::collections::HashSet;
use std::ops::Range;

use fastrand::Rng;
use netfreq_crl::{ColourListing, RangeMin};

const LENGTHS: [usize; 10] = [1, 2, 31, 32, 33, 97, 1024, 1025, 4096, 40_000];

/// Ranges of every magnitude, and the whole.
fn ranges(rng: &mut Rng, len: usize, count: usize) -> Vec<Range<usize>> {
    let mut one = |_| {
        let (start, magnitude) = (rng.usize(..len), rng.u32(..17));
        start..len.min(start + rng.usize(1..=1 << magnitude))
    };
    (0..count).map(&mut one).chain(std::iter::once(0..len)).collect()
}

#[test]
fn argmin_is_the_first_least() {
    let mut rng = Rng::with_seed(1);
    for (len, top) in LENGTHS.into_iter().flat_map(|len| [1, 3, 3000, u32::MAX].map(|t| (len, t))) {
        let values: Vec<u32> = (0..len).map(|_| rng.u32(..top)).collect();
        let least = RangeMin::new(&values[..]);
        for range in ranges(&mut rng, len, 400) {
            let expected = range.clone().min_by_key(|&index| values[index]).unwrap();
            assert_eq!(least.argmin(range.clone()), expected, "{range:?} of {len}");
            assert_eq!(least.min(range), values[expected]);
        }
        assert!(least.size_in_bytes() <= len / 2);
    }
}

#[test]
#[should_panic(expected = "no values")]
fn an_empty_range_has_no_minimum() {
    RangeMin::new([1, 2]).argmin(1..1);
}

#[test]
fn listing_gives_each_colour_once() {
    let mut rng = Rng::with_seed(2);
    for (len, count) in LENGTHS.into_iter().flat_map(|len| [1, 4, 200, len].map(|c| (len, c))) {
        let colours: Vec<usize> = (0..len).map(|_| rng.usize(..count)).collect();
        let hashed = ColourListing::<u64>::new(&colours).unwrap();
        let zero_unique = colours.iter().map(|&colour| (colour != 0).then_some(colour));
        let numbered = ColourListing::<u32>::from_numbers(zero_unique, count).unwrap();
        for range in ranges(&mut rng, len, 40) {
            let expected = |zero_is_unique: bool| -> Vec<usize> {
                let mut seen = HashSet::new();
                let is_first =
                    |&i: &usize| seen.insert(colours[i]) || zero_is_unique && colours[i] == 0;
                range.clone().filter(is_first).collect()
            };
            assert_eq!(sorted(hashed.list(range.clone())), expected(false));
            assert_eq!(sorted(numbered.list(range.clone())), expected(true));
        }
        assert_eq!(hashed.list(len..len).count(), 0);
    }
}

fn sorted(indices: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut indices: Vec<usize> = indices.collect();
    indices.sort_unstable();
    indices
}

#[test]
fn an_interval_ends_at_the_nearest_smaller_values() {
    let mut rng = fastrand::Rng::with_seed(5);
    for len in [1, 31, 32, 33, 1024, 1025, 5000, 9 * 1024, 40_000] {
        // Small values are rare, so that intervals of every size occur.
        let values = Vec::from_iter((0..len).map(|_| 16 - rng.u16(..).leading_zeros()));
        let least = RangeMin::new(&values[..]);
        for _ in 0..300 {
            let (index, bound) = (rng.usize(..len), rng.u32(..18));
            let start = (0..=index).rfind(|&at| values[at] < bound).unwrap_or(0);
            let end = (index + 1..len).find(|&at| values[at] < bound).unwrap_or(len);
            assert_eq!(least.interval_around(index, bound), start..end);
        }
    }
}
