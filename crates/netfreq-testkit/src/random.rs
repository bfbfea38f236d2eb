//! Seeded corpora in the shapes that break string algorithms.

use fastrand::Rng;
use netfreq_core::{Corpus, CorpusBuilder, DocumentName, Unit};

/// A corpus of token ids, with `None` for a gap.
pub fn corpus_of(documents: &[Vec<Option<u32>>]) -> Corpus {
    let build = || {
        let mut builder = CorpusBuilder::new(Unit::U32)?;
        for (line, document) in (1..).zip(documents) {
            builder.begin_document(DocumentName::at_line("random", line))?;
            for (index, piece) in document.split(Option::is_none).enumerate() {
                builder.push_gaps(index.min(1))?;
                builder.push_values(piece.iter().flatten().copied())?;
            }
        }
        builder.finish()
    };
    build().expect("a small corpus fits in memory")
}

/// About `size` symbols of noise, runs, copies, gaps and document edges, over 1 to 1,000 symbols.
///
/// Every eighth seed adds a document of 300 unique symbols, which makes the text 16 bits wide, and
/// every 128th one of 66,000, which makes it 32 bits wide.
pub fn random_corpus(seed: u64, size: usize) -> Corpus {
    let mut rng = Rng::with_seed(seed);
    let sigma = [1, 2, 2, 3, 4, 4, 8, 26, 1000][rng.usize(..9)];
    let (gaps, edges) = (rng.bool(), rng.bool());
    let (target, longest) = (rng.usize(..=size), rng.usize(1..=size / 4 + 1));
    let mut symbols: Vec<Option<u32>> = Vec::new();
    let mut ends = Vec::new();
    while symbols.len() < target {
        let (len, so_far) = (rng.usize(1..=longest), symbols.len());
        match rng.u8(..10) {
            0 | 1 if gaps => symbols.push(None),
            2 | 3 if edges => ends.push(so_far),
            4..=7 if so_far > 0 => {
                // A copy from close behind overlaps itself, and so is periodic.
                let farthest = if rng.bool() { so_far.min(4) } else { so_far };
                let distance = rng.usize(1..=farthest);
                (so_far..so_far + len).for_each(|at| symbols.push(symbols[at - distance]));
            }
            _ => symbols.extend((0..len.min(rng.usize(1..12))).map(|_| Some(rng.u32(..sigma)))),
        }
    }
    ends.push(symbols.len());
    let starts = std::iter::once(0).chain(ends.iter().copied());
    let mut documents: Vec<_> = starts.zip(&ends).map(|(a, &b)| symbols[a..b].to_vec()).collect();
    let unique = match seed {
        _ if seed % 128 == 127 => 66_000,
        _ if seed % 8 == 7 => 300,
        _ => return corpus_of(&documents),
    };
    // Below and above the repeated symbols in turn, so that those get both low and high codes.
    if rng.bool() {
        documents.iter_mut().flatten().flatten().for_each(|id| *id += 100_000);
    }
    documents.push((1000..1000 + unique).map(Some).collect());
    corpus_of(&documents)
}
