//! JSON in each layout, with each kind of field.
#![no_main]

const VARIANTS: &[&str] = &[
    "input-format=jsonl",
    "input-format=json",
    "input-format=jsonl field=messages[].content",
    "input-format=jsonl unit=u16 field=input_ids separator=8",
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| netfreq_fuzz::check_pieces(VARIANTS, data));
