//! Finds the spans that a small reference covers, in one stage and without moving any text.
//!
//! Each task indexes the windows of the reference, and streams its pieces past that. A reference that
//! is too large for one index is divided into *batches*, each of which takes a pass over the corpus.

use std::ops::Range;

use netfreq_core::{Codebook, Corpus, CorpusBuilder, DocumentName, Monitor, Phase};
use netfreq_files::Error;
use netfreq_spans::WindowIndex;

use super::marks::{STAGE, Span};
use super::round::Search;
use crate::place::Place;
use crate::stage::Stage;
use crate::text::{Piece, Text};

/// The memory for each position of a batch, with its corpus and a vocabulary of distinct words.
const BYTES_PER_POSITION: usize = WindowIndex::BYTES_PER_POSITION + 44;

/// Positions of a piece that are translated at one time.
const STEP: usize = 1 << 16;

/// The first positions of the windows in each batch of the reference.
pub(crate) fn batches(text: &Text, window: usize) -> Vec<Range<usize>> {
    let (len, end) = (batch_len(text, window), text.corpus_start - 1);
    (text.positions().start..end).step_by(len).map(|start| start..end.min(start + len)).collect()
}

pub(crate) fn batch_len(text: &Text, window: usize) -> usize {
    (text.workspace.sizes.memory / 2 / BYTES_PER_POSITION).max(window)
}

pub(crate) fn stage(search: Search<'_>) -> Stage<'_> {
    let run = move |group, monitor: &dyn Monitor| mark_group(search, group, monitor);
    Stage::new(STAGE, search.text.groups(), Phase::Searching, run)
}

fn mark_group(search: Search<'_>, group: usize, monitor: &dyn Monitor) -> Result<(), Error> {
    let Search { text, window, has_sources, .. } = search;
    let (mut writer, batches) = (text.workspace.writer(STAGE, group)?, batches(text, window));
    let mut loaded: Option<Batch> = None;
    let pieces = text.pieces[text.group(group, text.groups())].iter().enumerate();
    for (index, piece) in pieces.filter(|(_, piece)| !piece.is_reference) {
        let (corpus, mut spans) = (text.load(piece)?, Vec::new());
        for starts in &batches {
            monitor.check_cancelled()?;
            loaded.take_if(|batch| batch.start != starts.start);
            let batch = match &mut loaded {
                Some(batch) => batch,
                none => none.insert(Batch::load(text, starts.clone(), window)?),
            };
            batch.mark(piece, &corpus, window, &mut spans);
            spans.sort_unstable_by_key(|span| (span.range.start, span.source));
            spans.dedup_by(|later, earlier| join(earlier, &later.range));
        }
        spans.iter().try_for_each(|span| writer.add(index, 1, |out| span.put(has_sources, out)))?;
    }
    writer.finish(&())
}

/// Extends `span` over a `later` range, if they overlap or touch.
fn join(span: &mut Span, later: &Range<usize>) -> bool {
    let touches = (span.range.start..=span.range.end).contains(&later.start);
    span.range.end = span.range.end.max(if touches { later.end } else { 0 });
    touches
}

struct Batch {
    /// The position in the whole text of position 1 of the index.
    start: usize,
    codebook: Codebook,
    index: WindowIndex,
}

impl Batch {
    fn load(text: &Text, starts: Range<usize>, window: usize) -> Result<Self, Error> {
        let mut builder = CorpusBuilder::new(text.unit)?;
        builder.begin_document(DocumentName::new(""))?;
        text.copy(
            starts.start..(starts.end + window - 1).min(text.corpus_start - 1),
            &mut builder,
        )?;
        let corpus = builder.finish()?;
        let codes = corpus.codes(0..corpus.text_len()).map(|code| code as u32).collect();
        let (codebook, index) =
            (Codebook::new(corpus.alphabet())?, WindowIndex::new(codes, window)?);
        Ok(Self { start: starts.start, codebook, index })
    }

    /// Appends the ranges that windows of the batch cover among the positions that `piece` owns.
    fn mark(&self, piece: &Piece, corpus: &Corpus, window: usize, spans: &mut Vec<Span>) {
        let (translated, mut codes) = (self.codebook.translate(corpus.alphabet()), Vec::new());
        let (step, first_new) = (STEP.max(window), spans.len());
        for from in (0..corpus.text_len()).step_by(step) {
            let positions = from..corpus.text_len().min(from + step + window - 1);
            codes.clear();
            codes.extend(corpus.codes(positions).map(|code| translated[code]));
            self.index.for_each_match(&codes, |at, first| {
                let start = piece.start + from + at;
                let range = start.max(piece.own.start)..(start + window).min(piece.own.end);
                if !range.is_empty()
                    && !spans[first_new..].last_mut().is_some_and(|last| join(last, &range))
                {
                    spans.push(Span { range, source: Place::new(self.start + first - 1, false) });
                }
            });
        }
    }
}
