#![no_main]

use netfreq_io::{InputFormat, ReadOptions};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let first = |more| format!("<DOC><DOCNO>0</DOCNO><TEXT>a{}</TEXT></DOC>\n", "a".repeat(more));
    netfreq_fuzz::check_split(&ReadOptions::new().input_format(InputFormat::Trec), data, first);
});
