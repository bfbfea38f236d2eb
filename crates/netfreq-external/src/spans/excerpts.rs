//! Collects the text of runs with the same key in one partition, and searches each partition with
//! the in-memory engine. The text of one run is an *excerpt*.

use netfreq_core::{Corpus, CorpusBuilder, DocumentName, Locus, Monitor};
use netfreq_files::Error;
use netfreq_spans::{Keep, SpanSearch};

use super::keys::repeated_runs;
use super::marks::{self, Span};
use super::round::{Round, partition_of};
use super::windows::mark_windows;
use crate::place::Place;
use crate::spelling::{Speller, push_spelled};
use crate::store::{Block, SpillWriter};
use crate::threads::CancelOnly;
use crate::varint::{put, take, take_bytes};

/// Each partition has one destination for the corpus, and one for the reference.
fn destination(partition: usize, is_reference: bool) -> usize {
    2 * partition + usize::from(is_reference)
}

/// Sends the excerpt of each run whose key repeats to that key's partition.
pub(super) fn send(
    round: &Round<'_>,
    partitions: usize,
    group: usize,
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    let (text, mut spelled) = (round.search.text, Vec::new());
    let mut writer = text.workspace.writer(round.stages().excerpts, group)?;
    for index in text.group(group, text.groups()) {
        monitor.check_cancelled()?;
        let (piece, runs) = (&text.pieces[index], repeated_runs(round, index, false)?);
        if runs.is_empty() {
            continue;
        }
        let corpus = text.load(piece)?;
        let speller = Speller::new(&corpus).expecting(runs.len() * round.search.window);
        for run in runs {
            let (start, symbols) = (run.windows.start, run.windows.len() + round.search.window - 1);
            spelled.clear();
            speller.push(piece.local(start..start + symbols), &mut spelled);
            // The estimate by symbols is too low for long words.
            let weight = round.weight(run.windows.len()).max(3 * spelled.len());
            let partition = partition_of(run.key, partitions);
            writer.add(destination(partition, piece.is_reference), weight, |out| {
                put(start, out);
                put(spelled.len(), out);
                out.extend_from_slice(&spelled);
            })?;
        }
    }
    writer.finish(&())
}

/// Excerpts as the documents of a corpus, with where each starts in the whole text.
struct Excerpts {
    corpus: Corpus,
    starts: Vec<usize>,
}

impl Excerpts {
    fn load(round: &Round<'_>, groups: &[&[Block]], is_reference: bool) -> Result<Self, Error> {
        let text = round.search.text;
        let (mut builder, mut starts) = (CorpusBuilder::new(text.unit)?, Vec::new());
        for blocks in groups {
            Block::for_each_record(blocks, |bytes| {
                starts.push(take(bytes));
                builder.begin_document(DocumentName::new(""))?;
                let len = take(bytes);
                Ok(push_spelled(take_bytes(bytes, len), &mut builder)?)
            })?;
        }
        if !text.has_both_strands || is_reference {
            return Ok(Self { corpus: builder.finish()?, starts });
        } else if text.is_rna {
            // A lone U makes U the complement of A. It is shorter than a window, so it never matches.
            builder.begin_document(DocumentName::new(""))?;
            builder.push_str("U")?;
        }
        Ok(Self { corpus: builder.finish()?.with_both_strands()?, starts })
    }

    /// Converts a position in the excerpts to one in the whole text.
    fn in_whole(&self, position: usize) -> usize {
        let (document, offset) = self.corpus.documents().locate(position);
        self.starts[document] + offset
    }
}

/// Searches one partition. If it does not quite fit in memory, it is split into groups of half that
/// size, and every pair of groups is searched. For more groups that would take quadratic time.
pub(super) fn solve(
    round: &Round<'_>,
    partition: usize,
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    let workspace = &round.search.text.workspace;
    let (stage, keep) = (round.stages().excerpts, round.search.keep);
    let blocks = |is_reference| {
        workspace.store.blocks(stage, round.groups(), destination(partition, is_reference))
    };
    let (own, reference, memory) = (blocks(false)?, blocks(true)?, workspace.sizes.memory);
    let mut writer = workspace.writer(round.stages().marks, partition)?;
    let weight: usize = own.iter().chain(&reference).map(Block::label).sum();
    if weight > 2 * memory {
        mark_windows(round.search, &[reference, own].concat(), &mut writer, monitor)?;
        return writer.finish(&());
    }
    let mut search = |own: &[&[Block]], reference: &[Block], keep| {
        mark_spans(round, own, reference, keep, &mut writer, monitor)
    };
    if weight <= memory {
        search(&[&own], &reference, keep)?;
    } else {
        let (own, reference) = (groups(&own, memory / 2), groups(&reference, memory / 2));
        for (index, group) in own.iter().enumerate() {
            reference.iter().try_for_each(|other| search(&[group], other, None))?;
            own[..index].iter().try_for_each(|earlier| search(&[earlier, group], &[], keep))?;
        }
        if let [only] = own[..] {
            search(&[only], &[], keep)?;
        }
    }
    writer.finish(&())
}

/// Splits blocks into groups whose weight is at most `most`. A heavier block is a group by itself.
fn groups(mut blocks: &[Block], most: usize) -> Vec<&[Block]> {
    Vec::from_iter(std::iter::from_fn(|| {
        let mut weight = 0;
        let fitting = blocks.iter().take_while(|block| {
            weight += block.label();
            weight <= most
        });
        blocks.split_off(..fitting.count().max(1))
    }))
}

/// Marks the text of `own` that occurs in `reference`, and with a `keep` also its own repeats.
fn mark_spans(
    round: &Round<'_>,
    own: &[&[Block]],
    reference: &[Block],
    keep: Option<Keep>,
    writer: &mut SpillWriter,
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    let reference = match reference {
        [] if keep.is_none() => return Ok(()),
        [] => None,
        blocks => Some(&Excerpts::load(round, &[blocks], true)?),
    };
    let (own, monitor) = (&Excerpts::load(round, own, false)?, CancelOnly(monitor));
    let mut search = SpanSearch::new(&own.corpus, round.search.window).monitor(&monitor);
    if let Some(keep) = keep {
        search = search.keep(keep);
    }
    if let Some(reference) = reference {
        search = search.against(&reference.corpus);
    }
    let spans = search.spans()?;
    let sources = if round.search.has_sources { search.sources(&spans)? } else { Vec::new() };
    let place = |source: &Locus<'_>| {
        let excerpts =
            reference.filter(|other| std::ptr::eq(&other.corpus, source.corpus())).unwrap_or(own);
        Place::new(excerpts.in_whole(source.position()), source.is_reverse())
    };
    let (documents, mut document, mut piece) = (own.corpus.documents(), 0, 0);
    for (index, span) in spans.iter().enumerate() {
        while documents.range(document).end < span.end {
            document += 1;
        }
        let start = own.starts[document] + span.start - documents.range(document).start;
        piece = round.search.text.owner(start, piece);
        let source = sources.get(index).map(place).unwrap_or_default();
        let mark = Span { range: start..start + span.len(), source };
        marks::send(round.search, mark, 0, piece, writer)?;
    }
    Ok(())
}
