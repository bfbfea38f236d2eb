//! TREC's SGML.
#![no_main]

const VARIANTS: &[&str] = &["input-format=trec", "input-format=trec encoding=utf-8 unit=word"];

libfuzzer_sys::fuzz_target!(|data: &[u8]| netfreq_fuzz::check_pieces(VARIANTS, data));
