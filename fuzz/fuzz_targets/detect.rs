//! Detection of archives, compression, encoding and format, and plain text after it.
#![no_main]

const VARIANTS: &[&str] = &[
    "",
    "unit=byte",
    "unit=byte docs=line",
    "unit=word lowercase break-at-punctuation",
    "docs=line keep-line-ends",
    "normalize=nfkc lowercase squeeze-space",
    "encoding=gbk",
    "encoding=auto",
    "field=text",
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| netfreq_fuzz::check_pieces(VARIANTS, data));
