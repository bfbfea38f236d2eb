//! Common Crawl's WET.
#![no_main]

const VARIANTS: &[&str] = &["input-format=wet", "input-format=wet unit=byte"];

libfuzzer_sys::fuzz_target!(|data: &[u8]| netfreq_fuzz::check_pieces(VARIANTS, data));
