//! Every kernel that the processor has against plain code.

use std::array::from_fn;

use fastrand::Rng;
use netfreq_core::{Error, Symbol};

use crate::{BLOCK, Chosen, Kernel, Records, list_bits, stage, with_kernel};

macro_rules! on_every_kernel {
    ($check:expr) => {
        for chosen in Chosen::available() {
            println!("kernel {chosen}");
            with_kernel!(chosen, |kernel| $check(kernel, &mut Rng::with_seed(3)));
        }
    };
}

fn check_sort(kernel: impl Kernel, rng: &mut Rng) {
    let (top, mut records) = ((1 << Records::BITS) - 1, Records::default());
    for len in (0..300).chain([1000, 5003]) {
        // Equal keys, records that are no normal `f64`, and both ends of the range.
        for range in [0..=2, 0..=40, 0..=1 << 53, 0..=top, top - 1000..=top] {
            let (lens, number_bits) = ([rng.usize(..9), len, rng.usize(..150)], rng.u32(..3) * 4);
            let ends = [lens[0], lens[0] + len, lens.iter().sum()];
            let mut expected: Vec<u64> = (0..ends[2]).map(|_| rng.u64(range.clone())).collect();
            records.reserve(ends[2]);
            records.unsorted.fill(u64::MAX);
            records.unsorted[..ends[2]].copy_from_slice(&expected);
            kernel.sort(&mut records, &ends.map(|end| end as u32), number_bits);
            for group in ends.iter().zip(lens).map(|(&end, len)| end - len..end) {
                let sorted = &mut records.sorted[group.clone()];
                assert!(sorted.is_sorted_by_key(|record| record >> number_bits));
                sorted.sort();
                expected[group.clone()].sort();
                assert_eq!(sorted, &expected[group]);
            }
        }
    }
}

#[test]
fn groups_are_sorted() {
    on_every_kernel!(check_sort);
}

fn check_blocks<S: Symbol>(kernel: impl Kernel, rng: &mut Rng) {
    let (width, len) = (size_of::<S>(), BLOCK / size_of::<S>());
    for round in 0..1000 {
        let values = [1, 0x80, S::MAX_CODE / 2 + 1, S::MAX_CODE, 0].map(S::from_usize);
        let a: Vec<S> = (0..len).map(|_| values[rng.usize(..4 + round % 2)]).collect();
        let vary =
            |&own: &S| if rng.usize(..=round % 99) == 0 { values[rng.usize(..5)] } else { own };
        let b: Vec<S> = a.iter().map(vary).collect();
        let mask_of = |test: &dyn Fn(S, S) -> bool| {
            (0..BLOCK).map(|byte| u64::from(test(a[byte / width], b[byte / width])) << byte).sum()
        };
        stage!(kernel, || {
            let (x, y) = (kernel.load(&a), kernel.load(&b));
            let (at_least, is_one) =
                (kernel.at_least::<S>(x, y), kernel.equal::<S>(y, kernel.splat(values[0])));
            let expect = |flags, test: &dyn Fn(S, S) -> bool| {
                assert_eq!(kernel.mask(flags), mask_of(test), "{a:?} {b:?}");
            };
            expect(kernel.equal::<S>(x, y), &|a, b| a == b);
            expect(at_least, &|a, b| a >= b);
            expect(kernel.and(at_least, is_one), &|a, b| a >= b && b == values[0]);
            expect(kernel.or(at_least, is_one), &|a, b| a >= b || b == values[0]);
            expect(kernel.and_not(at_least, is_one), &|a, b| a >= b && b != values[0]);
            let differences =
                a.iter().zip(&b).map(|(a, b)| a.to_usize().wrapping_sub(b.to_usize()));
            let differences: Vec<S> = differences.map(S::from_usize).collect();
            assert_eq!(kernel.bytes_of(kernel.sub::<S>(x, y)), bytemuck::cast_slice(&differences));
            let matching = a.iter().zip(&b).take_while(|&(a, b)| a == b && *a != S::BOUNDARY);
            let matching = matching.count();
            assert_eq!(kernel.matching(&a, &b), matching);
            assert_eq!(kernel.matching_half(&a, &b), matching.min(len / 2));
        });
    }
}

#[test]
fn blocks_compare_symbols_of_each_width() {
    on_every_kernel!(check_blocks::<u8>);
    on_every_kernel!(check_blocks::<u16>);
    on_every_kernel!(check_blocks::<u32>);
}

fn check_squeeze(kernel: impl Kernel, rng: &mut Rng) {
    for bits in (1..=8).cycle().take(800) {
        let digits: [u8; 8] = from_fn(|_| rng.u8(..) >> (8 - bits));
        let packed = digits.iter().fold(0, |packed, &digit| packed << bits | u64::from(digit));
        assert_eq!(kernel.squeeze([[0; 8], digits], bits), [0, packed]);
    }
}

#[test]
fn bytes_are_squeezed() {
    on_every_kernel!(check_squeeze);
    #[cfg(target_arch = "x86_64")]
    if let Some(mut kernel) = crate::sets::Avx2::detect() {
        kernel.has_fast_pext ^= true;
        check_squeeze(kernel, &mut Rng::with_seed(3));
    }
}

fn check_translate(kernel: impl Kernel, rng: &mut Rng) {
    let table: [u8; 128] = from_fn(|byte| if byte == 100 { 0 } else { rng.u8(1..) });
    let bytes: Vec<u8> = (0..=140).collect();
    for start in 0..bytes.len() {
        for string in (start..=bytes.len()).map(|end| &bytes[start..end]) {
            let (mut codes, mut expected) = (vec![9], vec![9]);
            let outcome = string.is_ascii().then(|| {
                expected.extend(string.iter().map(|&byte| table[usize::from(byte)]));
                !string.contains(&100)
            });
            assert_eq!((kernel.translate(string, &table, &mut codes), codes), (outcome, expected));
        }
    }
}

#[test]
fn ascii_is_translated() {
    on_every_kernel!(check_translate);
}

#[test]
fn bits_are_listed() {
    let mut rng = Rng::with_seed(3);
    for mask in (0..1000).map(|_| rng.u64(..) & rng.u64(..)).chain([0, u64::MAX]) {
        let mut list = [0; 64];
        let len = list_bits(mask, 5, &mut list);
        assert!(list[..len].iter().copied().eq((5..69).filter(|bit| mask >> (bit - 5) & 1 == 1)));
    }
}

#[test]
fn a_kernel_is_chosen_by_name_or_refused_with_the_reason() {
    assert_eq!(Chosen::named("").unwrap().name(), Chosen::available().next().unwrap().name());
    assert_eq!(Chosen::named("Portable").unwrap().name(), "portable");
    let foreign = if cfg!(target_arch = "aarch64") { "avx2" } else { "neon" };
    for (name, reason) in [(foreign, "lacks"), ("sse9", "names no kernel")] {
        assert!(
            matches!(Chosen::named(name), Err(Error::InvalidArgument(why)) if why.contains(reason))
        );
    }
}
