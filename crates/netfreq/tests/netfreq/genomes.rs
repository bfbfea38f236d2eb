use std::collections::HashMap;
use std::ops::Range;

use netfreq::io::{Column, Format, RowFormatter};
use netfreq::{
    Algorithm, Corpus, Error, Locus, QueryAlgorithm, ReadOptions, RowFilter, Shard, SoftMasked,
    Stats, Unit, WordList,
};
use netfreq::{InputFormat, SequenceAlphabet, SpanOptions};
use netfreq_testkit::{Genome, Oracle, StrandRow, for_each_corpus, merge_ranges};

use super::*;

fn both_strands() -> Builder {
    builder().options(ReadOptions::new().both_strands(true))
}

#[test]
fn every_algorithm_agrees_with_the_oracle_on_the_doubled_text() {
    for seed in 0..150 {
        let (genome, mut rng) = (Genome::random(seed, 250), fastrand::Rng::with_seed(seed));
        let netfreq = both_strands().read_documents(&genome.sequences).unwrap();
        let (least, min_nf, is_supermaximal) =
            ([0, 0, 3, 32][rng.usize(..4)], rng.usize(..3), rng.bool());
        let (rows, occurrences) = genome.selected(least..usize::MAX, min_nf, is_supermaximal);
        let filter =
            RowFilter::default().min_len(least).min_nf(min_nf).supermaximal(is_supermaximal);
        for &algorithm in Algorithm::ALL {
            let search = netfreq.search().filter(filter).algorithm(algorithm);
            let found = search.all().unwrap();
            let spelled =
                Vec::from_iter(found.iter().map(|row| StrandRow::of(netfreq.corpus(), row)));
            assert_eq!(spelled, rows, "seed {seed}, {algorithm}");
            assert_eq!(
                Vec::from_iter(search.occurrences().unwrap().iter()),
                occurrences,
                "seed {seed}"
            );
            assert_eq!(
                search.stats().unwrap(),
                Stats::from_iter(&found),
                "seed {seed}, {algorithm}"
            );
        }
        for index in 0..3 {
            let shard = netfreq.search().filter(filter).shard(Shard::new(index, 3).unwrap());
            assert_eq!(shard.stats().unwrap(), Stats::from_iter(&shard.all().unwrap()));
        }
    }
}

#[test]
fn supermaximal_strings_are_those_whose_occurrences_are_all_net() {
    for_each_corpus(60, |corpus, oracle| {
        let netfreq = builder().build(corpus.clone()).unwrap();
        let rows =
            Vec::from_iter(oracle.rows().iter().copied().filter(|row| row.nf() == row.freq()));
        for &algorithm in Algorithm::ALL {
            let search = netfreq
                .search()
                .filter(RowFilter::default().supermaximal(true))
                .algorithm(algorithm);
            assert_eq!(search.all().unwrap(), rows);
            assert_eq!(search.stats().unwrap(), Stats::from_iter(&rows));
            let occurrences = search.occurrences().unwrap().iter().count();
            assert_eq!(occurrences, rows.iter().map(|row| row.freq()).sum::<usize>());
        }
    });
}

#[test]
fn a_string_and_its_reverse_complement_get_one_answer() {
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..40 {
        let genome = Genome::random(seed, 120);
        let (rows, doubled) = (genome.rows(), builder().build(genome.doubled()).unwrap());
        let read =
            |algorithm| both_strands().query_algorithm(algorithm).read_documents(&genome.sequences);
        let mut all =
            Vec::from_iter(QueryAlgorithm::ALL.iter().map(|&algorithm| read(algorithm).unwrap()));
        let path = folder.path().join(format!("{seed}.nfi"));
        all[0].save_index(&path).unwrap();
        all.push(NetFreq::open(path).unwrap());
        all[all.len() - 1].verify().unwrap();

        let mut queries = Vec::from_iter(["A", "AT", "CG", "ACG", "TTT"].map(str::to_owned));
        queries.extend(
            rows.iter()
                .flat_map(|(row, _)| [row.string.clone(), genome.reverse_complement(&row.string)]),
        );
        let nf_of = |query: &String| {
            let is_own =
                |string: &String| string == query || genome.reverse_complement(string) == *query;
            rows.iter().find(|(row, _)| is_own(&row.string)).map_or(0, |(row, _)| row.nf)
        };
        let expected = Vec::from_iter(queries.iter().map(nf_of));
        for netfreq in &all {
            assert_eq!(netfreq.par_net_frequencies(&queries).unwrap(), expected, "seed {seed}");
            let one_by_one =
                queries.iter().map(|query| netfreq.net_frequency(query.to_lowercase()).unwrap());
            assert!(one_by_one.eq(expected.iter().copied()), "seed {seed}");
        }
        assert_eq!(all[0].frequencies(&queries).unwrap(), doubled.frequencies(&queries).unwrap());
        for (row, occurrences) in &rows {
            let explanation = all[0].explain(&row.string, 1000).unwrap();
            assert_eq!(
                (explanation.nf(), explanation.freq(), explanation.omitted()),
                (row.nf, row.freq, 0)
            );
            let net = explanation.occurrences().iter().filter(|occurrence| occurrence.is_net());
            assert!(
                net.map(|net| all[0].corpus().on_given_strand(net.range()))
                    .eq(occurrences.iter().cloned())
            );
            let first = all[0].explain(&row.string, 1).unwrap().occurrences()[0].range();
            let first = Locus::of(all[0].corpus(), first);
            assert_eq!((first.position(), first.is_reverse()), row.first);
        }
    }
}

/// Checks the unique strings of `netfreq` by counting in `counted`, which begins with the same text.
fn check_unique(netfreq: &NetFreq, counted: &Corpus) {
    let (corpus, oracle) = (netfreq.corpus(), Oracle::new(counted));
    let (text, end) = (oracle.text(), corpus.given_text_len());
    let is_unique =
        |start: usize, len| text.get(start..start + len).is_some_and(|s| oracle.frequency(s) == 1);
    let shortest = |start: usize| {
        let mut lens = (1..).take_while(|len| text[start + len - 1] != 0);
        lens.find(|&len| is_unique(start, len)).unwrap_or(0)
    };
    let lengths = Vec::from_iter((0..end).map(shortest));
    let is_minimal =
        |&start: &usize| lengths[start] > 0 && !is_unique(start + 1, lengths[start] - 1);
    let unique = netfreq.unique().unwrap();
    assert_eq!(
        Vec::from_iter(unique.iter()),
        Vec::from_iter((0..end).filter(is_minimal).map(|start| start..start + lengths[start]))
    );

    let documents = corpus.documents();
    let (mut lines, mut joined) = (String::new(), Vec::new());
    for document in 0..documents.len() {
        let own = Vec::from_iter(lengths[documents.range(document)].iter().map(|&len| len as u32));
        assert_eq!(unique.lengths(document..document + 1).unwrap(), own);
        let mut start = 0;
        for run in own.chunk_by(|a, b| a == b) {
            lines += &format!(
                "{}\t{start}\t{}\t{}\n",
                documents.name(document),
                start + run.len(),
                run[0]
            );
            start += run.len();
        }
        joined.extend(own);
    }
    assert_eq!(unique.lengths(0..documents.len()).unwrap(), joined);
    let mut bedgraph = Vec::new();
    unique.write_bedgraph(&mut bedgraph).unwrap();
    assert_eq!(String::from_utf8(bedgraph).unwrap(), lines);

    for kmer in [1, 2, 5, 21, 1000] {
        let reads =
            (0..end).filter(|&start| is_unique(start, kmer)).map(|start| start..start + kmer);
        assert_eq!(
            Vec::from_iter(netfreq.mappable(kmer).unwrap().iter()),
            merge_ranges(reads),
            "{kmer}"
        );
    }
}

#[test]
fn unique_strings_agree_with_counting() {
    for_each_corpus(100, |corpus, _| {
        check_unique(&builder().build(corpus.clone()).unwrap(), corpus)
    });
    for seed in 0..100 {
        let genome = Genome::random(seed, 150);
        check_unique(&both_strands().read_documents(&genome.sequences).unwrap(), &genome.doubled());
    }
}

#[test]
fn word_lists_hold_for_either_strand() {
    let netfreq = both_strands().read_documents(["GGATTC", "AGAATCA", "CCCAC", "TCCCAT"]).unwrap();
    let strings = |search: netfreq::Search<'_>| {
        let search = search.filter(RowFilter::default().min_len(4));
        let occurrences = search.occurrences().unwrap().iter().count();
        (Vec::from_iter(search.all().unwrap().iter().map(|row| netfreq.string(row))), occurrences)
    };
    assert_eq!(strings(netfreq.search()), (vec!["CCCA".to_owned(), "GAATC".to_owned()], 4));
    let [whole, end] = ["GATTC", "TTC"].map(|word| WordList::from_iter([word]));
    assert_eq!(strings(netfreq.search().exclude(&whole)), (vec!["CCCA".to_owned()], 2));
    assert_eq!(strings(netfreq.search().stop_words(&end)), (vec!["CCCA".to_owned()], 2));
}

#[test]
fn only_dna_or_rna_has_two_strands() {
    for (documents, part) in
        [(["ACGT", "ACxT"], "document 1: at 2, 'x' is no base"), (["ACGT", "ACGU"], "both T and U")]
    {
        let refusal = both_strands().read_documents(documents).unwrap_err();
        assert!(
            matches!(&refusal, Error::File(_)) && refusal.to_string().contains(part),
            "{refusal}"
        );
    }
    assert!(matches!(
        both_strands().unit(Unit::Word).read_documents(["A"]),
        Err(Error::Options(_))
    ));
    let one_base = both_strands().read_bytes([b"a"]).unwrap();
    assert_eq!((one_base.corpus().given_len(), one_base.frequency("T").unwrap()), (1, 1));
}

#[test]
fn masked_letters_are_gaps_that_keep_their_places() {
    for unit in [Unit::Char, Unit::Byte] {
        let options = ReadOptions::new().unit(unit).soft_masked(SoftMasked::Gap);
        let netfreq = builder().options(options).read_documents(["acGTacgtGTa"]).unwrap();
        let formatter =
            RowFormatter::new(netfreq.corpus(), Format::Bed, &[Column::Start, Column::String]);
        let mut writer = formatter.writer(Vec::new());
        netfreq.search().write_occurrences(&formatter, &mut writer).unwrap();
        assert_eq!(writer.finish().unwrap(), b"2\tGT\n8\tGT\n");
    }
}

/// How often each window of `sequences` occurs, with its reverse complement if there are both strands.
fn window_counts(sequences: &[String], len: usize, has_both: bool) -> HashMap<String, usize> {
    let mut counts = HashMap::new();
    for sequence in sequences {
        let complement = |base| b"TGCAN"["ACGTN".find(base).unwrap()] as char;
        let reversed = has_both.then(|| String::from_iter(sequence.chars().rev().map(complement)));
        for strand in [sequence].into_iter().chain(&reversed) {
            for window in strand.as_bytes().windows(len).filter(|window| !window.contains(&b'N')) {
                *counts.entry(String::from_utf8_lossy(window).into_owned()).or_default() += 1;
            }
        }
    }
    counts
}

#[test]
fn tracks_markers_and_shared_windows_follow_their_definitions() {
    for seed in 0..200 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (kmer, bin, has_both) =
            ([1, 2, 4, 5, 24][rng.usize(..5)], [1, 1, 3, 50][rng.usize(..4)], rng.bool());
        let ancestor = Vec::from_iter(
            (0..80).map(|_| ["A", "C", "G", "T", "AT", "GAATTC", "AAAA"][rng.usize(..7)]),
        );
        let mut sequence = |_| {
            let first = rng.usize(..30);
            let parts = &ancestor[first..first + [0, 1, 50][rng.usize(..5).min(2)]];
            String::from_iter(
                parts.iter().map(|&part| [part, "N", "G"][rng.usize(..60).saturating_sub(57)]),
            )
        };
        let strains = [(); 3].map(|()| Vec::from_iter((0..3).map(&mut sequence)));
        let options = ReadOptions::new()
            .input_format(InputFormat::Fasta)
            .alphabet(SequenceAlphabet::Dna)
            .both_strands(has_both);
        let read = |sequences: &Vec<String>| {
            let fasta = String::from_iter(sequences.iter().map(|bases| format!(">s\n{bases}\n")));
            builder()
                .options(options.clone())
                .read_with(|reader| reader.read_stream("in", fasta.as_bytes()).map_err(Error::from))
                .unwrap()
        };
        let (read, counts) = (
            strains.each_ref().map(read),
            strains.each_ref().map(|it| window_counts(it, kmer, has_both)),
        );
        let (own, others, documents) =
            (&read[0], [&read[1], &read[2]], read[0].corpus().documents());

        let starts_where = |qualifies: &dyn Fn([usize; 3]) -> bool| {
            let of_document = |(document, sequence): (usize, &String)| {
                let counts_of = |at: usize| {
                    counts
                        .each_ref()
                        .map(|all| all.get(&sequence[at..at + kmer]).map_or(0, |&count| count))
                };
                let starts = (0..(sequence.len() + 1).saturating_sub(kmer))
                    .filter(|&at| counts_of(at)[0] > 0 && qualifies(counts_of(at)));
                Vec::from_iter(starts.map(|at| documents.range(document).start + at))
            };
            Vec::from_iter(strains[0].iter().enumerate().flat_map(of_document))
        };
        let runs = |starts: Vec<usize>| {
            Vec::from_iter(
                starts.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[run.len() - 1] + kmer),
            )
        };
        let markers = own.markers(kmer, &others).unwrap();
        assert_eq!(
            Vec::from_iter(markers.iter()),
            runs(starts_where(&|[_, b, c]| b + c == 0)),
            "seed {seed}"
        );
        let shared = own
            .spans(SpanOptions::new().min_len(kmer).against_any(&others).in_every(true))
            .unwrap();
        assert_eq!(
            Vec::from_iter(shared.iter()),
            runs(starts_where(&|[_, b, c]| b * c > 0)),
            "seed {seed}"
        );
        assert_eq!(shared.sources().unwrap().len(), shared.iter().count());

        let (unique, mut expected) =
            (starts_where(&|[here, ..]| here == 1), Vec::<(Range<usize>, f64)>::new());
        for document in (0..documents.len()).map(|document| documents.range(document)) {
            for positions in
                document.clone().step_by(bin).map(|start| start..document.end.min(start + bin))
            {
                let depth = |at: usize| {
                    unique.iter().filter(|&&start| (start..start + kmer).contains(&at)).count()
                };
                let value = positions.clone().map(depth).sum::<usize>() as f64
                    / (positions.len() * kmer) as f64;
                match expected
                    .last_mut()
                    .filter(|last| last.0.end == positions.start && last.1 == value)
                {
                    Some(last) => last.0.end = positions.end,
                    None => expected.push((positions, value)),
                }
            }
        }
        let mappable = own.mappable(kmer).unwrap();
        assert_eq!(
            Vec::from_iter(mappable.track(bin.try_into().unwrap())),
            expected,
            "seed {seed}"
        );
    }
}
