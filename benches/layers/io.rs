//! `netfreq-core` and `netfreq-io`.

use std::hint::black_box;

use criterion::Criterion;
use netfreq_core::{Batch, Corpus, Unit};
use netfreq_io::{Column, CorpusReader, Format, ReadOptions, RowFormatter};

use crate::group;
use crate::inputs::{DNA, LEN, PROSE};

pub fn core(criterion: &mut Criterion) {
    let mut group = group(criterion, "core/encode", LEN);
    for unit in [Unit::Char, Unit::Word] {
        group.bench_function(unit.name(), |bencher| {
            bencher.iter(|| Corpus::from_documents(unit, [&PROSE.text]).unwrap());
        });
    }
}

pub fn reading(criterion: &mut Criterion) {
    let wrapped = |text: &str, width: usize, [before, after]: [&str; 2]| -> String {
        let pieces = (0..LEN).step_by(width).map(|start| &text[start..LEN.min(start + width)]);
        pieces.flat_map(|piece| [before, piece, after]).collect()
    };
    let trec = ["<DOC>\n<DOCNO> 1 </DOCNO>\n<TEXT>\n", "\n</TEXT>\n</DOC>\n"];
    let mut group = group(criterion, "io/read", LEN);
    for (format, file) in [
        ("text", PROSE.text.clone()),
        ("jsonl", wrapped(&PROSE.text, 1000, ["{\"text\":\"", "\"}\n"])),
        ("trec", wrapped(&PROSE.text, 1000, trec)),
        ("fasta", format!(">dna\n{}", wrapped(&DNA.text, 70, ["", "\n"]))),
    ] {
        let read = || {
            let options = ReadOptions::new().input_format(format.parse().unwrap());
            let mut reader = CorpusReader::new(options).unwrap();
            reader.read_stream(format, file.as_bytes()).unwrap();
            reader.finish().unwrap()
        };
        group.bench_function(format, |bencher| bencher.iter(read));
    }
}

pub fn writing(criterion: &mut Criterion) {
    let rows = PROSE.rows();
    let mut group = group(criterion, "io/write", rows.len());
    for (name, format) in [("tsv", Format::Tsv), ("jsonl", Format::Jsonl), ("csv", Format::Csv)] {
        let formatter = RowFormatter::new(&PROSE.corpus, format, &[Column::String, Column::Nf]);
        let format = |batch: Batch<'_>| drop(black_box(formatter.format(batch.rows())));
        group.bench_function(name, |bencher| bencher.iter(|| Batch::split(&rows).for_each(format)));
    }
}
