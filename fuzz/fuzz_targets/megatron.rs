//! Megatron's index, beside nine ids.
#![no_main]

use std::fs;

libfuzzer_sys::fuzz_target!(|index: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.bin"), [1; 18]).unwrap();
    fs::write(folder.path().join("a.idx"), index).unwrap();
    let options = netfreq_fuzz::options("unit=u32");
    let _ = netfreq_fuzz::check(&options, 5, |reader| reader.read_paths([folder.path()]));
});
