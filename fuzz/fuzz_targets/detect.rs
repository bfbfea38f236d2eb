//! Detection of compression, encoding and format, and what follows it, under any options.
#![no_main]

use netfreq_core::Unit;
use netfreq_io::{Docs, Normalization, ReadOptions};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [unit, flags, data @ ..] = data else { return };
    let flag = |bit: u8| flags >> bit & 1 == 1;
    let mut options = ReadOptions::new()
        .unit(Unit::ALL[usize::from(*unit) % Unit::ALL.len()])
        .lowercase(flag(0))
        .squeeze_space(flag(1))
        .break_at_punctuation(flag(2));
    if flag(3) {
        options = options.normalize(Normalization::Nfkc);
    }
    if flag(4) {
        options = options.docs(Docs::Line);
    }
    if flag(7) {
        options = options.encoding("gbk").unwrap();
    }
    netfreq_fuzz::read(&options, data);
});
