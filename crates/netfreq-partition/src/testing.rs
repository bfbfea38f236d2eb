//! Seeded cases for the tests of single stages.

use std::cmp::Ordering;

use netfreq_core::Symbol;

/// Calls a generic `check(view, tuning, corpus)` on random texts, with tiny sizes and every kernel.
macro_rules! on_random_texts {
    ($check:expr) => {
        let kernels = netfreq_kernel::Chosen::available().cycle();
        for (seed, kernel) in (0..150).zip(kernels) {
            println!("seed {seed}, kernel {kernel}");
            let corpus =
                netfreq_testkit::random_corpus(seed, if seed % 10 == 0 { 700 } else { 150 });
            let tuning = $crate::tuning::Tuning::tiny(corpus.text_len(), seed);
            netfreq_core::with_text!(corpus, |text| netfreq_kernel::with_kernel!(
                kernel,
                |kernel| { $check($crate::view::View::new(text, kernel), &tuning, &corpus) }
            ));
        }
    };
}

pub(crate) fn plain_common_prefix<S: Symbol>(text: &[S], a: usize, b: usize) -> usize {
    text[a..].iter().zip(&text[b..]).take_while(|&(a, b)| a == b && *a != S::BOUNDARY).count()
}

/// Compares two suffixes up to a boundary.
pub(crate) fn plain_order<S: Symbol>(text: &[S], a: usize, b: usize) -> Ordering {
    let common = plain_common_prefix(text, a, b);
    text[a + common].cmp(&text[b + common])
}

pub(crate) use on_random_texts;
