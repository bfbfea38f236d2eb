//! Binary ids: bare, NumPy and llm.c.
#![no_main]

const VARIANTS: &[&str] = &["unit=u16", "unit=u32", "unit=u16 separator=8"];

libfuzzer_sys::fuzz_target!(|data: &[u8]| netfreq_fuzz::check_pieces(VARIANTS, data));
