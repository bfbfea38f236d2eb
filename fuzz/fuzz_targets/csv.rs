//! CSV and TSV, with their headers.
#![no_main]

const VARIANTS: &[&str] = &[
    "input-format=csv",
    "input-format=tsv",
    "field=text keep-line-ends",
    "input-format=csv unit=u32",
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| netfreq_fuzz::check_pieces(VARIANTS, data));
