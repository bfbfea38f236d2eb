//! Loads some ranges of the text as a corpus, and finds its rows with the partition engine.
//!
//! Every occurrence of a repeated string lies in a span that is at least as long, and so do its
//! repeated extensions. So in the spans of at least some length, the strings of at least that length
//! have the same net occurrences and the same frequencies as in the whole text.

use std::ops::{ControlFlow, Range};

use netfreq_core::{
    Batch, Budget, Corpus, CorpusBuilder, DocumentName, Locus, Monitor, Row, RowFilter,
};
use netfreq_files::Error;
use netfreq_partition::Partition;

use super::long_rows::LongRowWriter;
use crate::place::Place;
use crate::spans::spans_starting_in;
use crate::spelling::Speller;
use crate::text::Text;

/// The start of a range, here and in the corpus.
const BYTES_PER_RANGE: usize = 16;

pub(super) struct Excerpt {
    /// It has a document for each range.
    corpus: Corpus,
    /// Where in the text each range starts.
    starts: Vec<usize>,
}

impl Excerpt {
    /// The whole text.
    pub(super) fn whole(text: &Text, budget: &Budget) -> Result<Self, Error> {
        let mut builder = start_builder(text, 1, text.positions().len(), budget)?;
        builder.begin_document(DocumentName::new(""))?;
        text.copy(text.positions(), &mut builder)?;
        Self::new(text, builder, vec![text.positions().start])
    }

    /// The spans of at least `min_len` symbols.
    pub(super) fn of_spans(
        text: &Text,
        min_len: usize,
        budget: &Budget,
        monitor: &dyn Monitor,
    ) -> Result<Self, Error> {
        let ranges_in = |piece: usize| -> Result<Vec<Range<usize>>, Error> {
            monitor.check_cancelled()?;
            let ranges = spans_starting_in(text, false, piece)?.into_iter().map(|span| span.range);
            Ok(ranges.filter(|range| range.len() >= min_len).collect())
        };
        let (mut count, mut symbols) = (0, 0);
        for piece in 0..text.pieces.len() {
            let ranges = ranges_in(piece)?;
            count += ranges.len();
            symbols += ranges.iter().map(Range::len).sum::<usize>();
        }
        let mut builder = start_builder(text, count, symbols, budget)?;
        let mut starts = Vec::with_capacity(count);
        for (index, piece) in text.pieces.iter().enumerate() {
            let (ranges, corpus) = (ranges_in(index)?, text.load(piece)?);
            let speller = Speller::for_copying(&corpus);
            for range in ranges {
                starts.push(range.start);
                builder.begin_document(DocumentName::new(""))?;
                let end = range.end.min(piece.own.end);
                speller.copy(piece.local(range.start..end), &mut builder)?;
                text.copy(end..range.end, &mut builder)?;
            }
        }
        Self::new(text, builder, starts)
    }

    fn new(text: &Text, builder: CorpusBuilder, starts: Vec<usize>) -> Result<Self, Error> {
        let corpus = builder.finish()?;
        let corpus = if text.has_both_strands { corpus.with_both_strands()? } else { corpus };
        Ok(Self { corpus, starts })
    }

    /// Writes the rows that `filter` accepts, and returns the number of distinct symbols.
    pub(super) fn search(
        &self,
        filter: RowFilter,
        budget: &Budget,
        out: &mut LongRowWriter<'_>,
        monitor: &dyn Monitor,
    ) -> Result<usize, Error> {
        let speller = Speller::of_bases(&self.corpus, out.text.is_rna);
        let reserved = budget.used() + size_of_val(&self.starts[..]) + speller.size_in_bytes();
        let engine = Partition::new(&self.corpus).filter(filter).monitor(monitor);
        let engine = engine.memory_limit(budget.limit()).reserved(reserved);
        let spell = |range: Range<usize>, out: &mut Vec<u8>| speller.push(range, out);
        if out.wants_occurrences() {
            for range in engine.occurrences()?.iter() {
                out.push_occurrence(range.clone(), self.place(range).position(), &spell)?;
            }
            return Ok(self.corpus.alphabet().len());
        }
        let with_places = |batch: Batch<'_>| {
            Vec::from_iter(batch.rows().iter().map(|row| (*row, self.place(row.range()))))
        };
        let mut written = Ok(());
        engine.for_each_batch(with_places, |rows: Vec<(Row, Place)>| {
            written = rows.iter().try_for_each(|(row, place)| out.push_row(row, *place, &spell));
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        written.map(|()| self.corpus.alphabet().len())
    }

    fn place(&self, range: Range<usize>) -> Place {
        let locus = Locus::of(&self.corpus, range);
        let (document, offset) = locus.document_and_offset();
        Place::new(self.starts[document] + offset, locus.is_reverse())
    }
}

/// A builder for `ranges` with so many `symbols` in all. It is refused at once if the engine could not
/// search those, even if they have no more distinct symbols than one piece.
fn start_builder(
    text: &Text,
    ranges: usize,
    symbols: usize,
    budget: &Budget,
) -> Result<CorpusBuilder, Error> {
    let sigma = text.pieces.iter().map(|piece| piece.sigma).max().unwrap_or(0);
    let width = match sigma {
        ..=0xFF => 1,
        0x100..=0xFFFF => 2,
        _ => 4,
    };
    let strands = 1 + usize::from(text.has_both_strands);
    let positions = strands * (symbols + ranges);
    let corpus_size = positions * width + ranges * BYTES_PER_RANGE;
    if corpus_size + positions / 2 > budget.room() {
        let needed = corpus_size + Partition::working_memory(positions, sigma);
        return Err(budget.shortage(Budget::INPUT, needed).into_error().into());
    }
    // Two pieces may be loaded beside it, and both strands are made from a copy of one.
    let piece_size = text
        .pieces
        .iter()
        .try_fold(0, |most, piece| text.size_of(piece).map(|size| size.max(most)))?;
    let mut builder = CorpusBuilder::new(text.unit)?;
    let room = budget.room().saturating_sub(2 * piece_size + ranges * size_of::<usize>());
    builder.set_memory_limit(room / (2 * strands - 1));
    Ok(builder)
}
