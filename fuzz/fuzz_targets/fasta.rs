//! FASTA and FASTQ.
#![no_main]

const VARIANTS: &[&str] =
    &["input-format=fasta", "input-format=fastq", "input-format=fasta alphabet=any qualify-names"];

libfuzzer_sys::fuzz_target!(|data: &[u8]| netfreq_fuzz::check_pieces(VARIANTS, data));
