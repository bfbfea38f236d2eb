//! Arrow: its messages, their compression and their guards.
#![no_main]

const VARIANTS: &[&str] =
    &["", "field=meta.title", "field=messages[].content", "unit=u32 field=ids"];

libfuzzer_sys::fuzz_target!(
    init: {
        // The reader catches the panics of the Arrow crates. Any other still ends the run.
        drop(std::panic::take_hook());
    },
    |data: &[u8]| netfreq_fuzz::check_pieces(VARIANTS, data)
);
