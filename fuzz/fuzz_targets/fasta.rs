#![no_main]

use netfreq_fuzz::check_split;
use netfreq_io::{InputFormat, ReadOptions, SequenceAlphabet};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [flags, data @ ..] = data else { return };
    let alphabet = if flags & 1 == 0 { SequenceAlphabet::Dna } else { SequenceAlphabet::Any };
    let options = ReadOptions::new().alphabet(alphabet);
    if flags & 2 == 0 {
        let first = |more| format!(">first {}\nACGT\n", "x".repeat(more));
        check_split(&options.input_format(InputFormat::Fasta), data, first);
    } else {
        let first = |more| format!("@first {}\nACGT\n+\nIIII\n", "x".repeat(more));
        check_split(&options.input_format(InputFormat::Fastq), data, first);
    }
});
