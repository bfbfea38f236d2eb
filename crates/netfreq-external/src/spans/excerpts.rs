//! Brings the text of the runs that share a key together, and searches that as a corpus.

use netfreq_core::{Corpus, CorpusBuilder, DocumentName, Locus, Monitor};
use netfreq_files::Error;
use netfreq_spans::SpanSearch;

use super::keys::repeated_runs;
use super::level::{Level, partition_of};
use super::marks;
use crate::spelling::{Speller, push_spelled};
use crate::store::{Block, Outbox};
use crate::threads::Quiet;
use crate::varint::{put, take, take_bytes};

/// Each partition is two destinations: for the corpus, and for the reference.
pub(super) fn send(
    level: &Level<'_>,
    partitions: usize,
    group: usize,
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    let (text, mut spelled) = (level.search.text, Vec::new());
    let mut outbox = text.workspace.outbox(level.shelves().excerpts, group)?;
    for index in text.group(group, text.groups()) {
        monitor.check_cancelled()?;
        let (piece, runs) = (&text.pieces[index], repeated_runs(level, index, false)?);
        if runs.is_empty() {
            continue;
        }
        let corpus = text.load(piece)?;
        let speller = Speller::new(&corpus).expecting(runs.len() * level.search.window);
        for run in runs {
            let (start, symbols) = (run.windows.start, run.windows.len() + level.search.window - 1);
            spelled.clear();
            speller.push(piece.local(start..start + symbols), &mut spelled);
            // Words may be of any length.
            let weight = level.weight(run.windows.len()).max(3 * spelled.len());
            outbox.add(
                2 * partition_of(run.key, partitions) + usize::from(piece.is_reference),
                weight,
                |out| {
                    put(start, out);
                    put(spelled.len(), out);
                    out.extend_from_slice(&spelled);
                },
            )?;
        }
    }
    outbox.finish(&())
}

/// Excerpts as the documents of a corpus, with where each starts in the whole text.
struct Excerpts {
    corpus: Corpus,
    starts: Vec<usize>,
}

impl Excerpts {
    fn load(level: &Level<'_>, groups: &[&[Block]], is_reference: bool) -> Result<Self, Error> {
        let text = level.search.text;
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
            // These excerpts alone may not tell what the complement of A is. It is too short for a window.
            builder.begin_document(DocumentName::new(""))?;
            builder.push_str("U")?;
        }
        Ok(Self { corpus: builder.finish()?.with_both_strands()?, starts })
    }

    fn in_whole(&self, position: usize) -> usize {
        let (document, offset) = self.corpus.documents().locate(position);
        self.starts[document] + offset
    }
}

/// A partition that a task cannot hold is cut into groups, and each two of those are searched.
pub(super) fn solve(
    level: &Level<'_>,
    partition: usize,
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    let workspace = &level.search.text.workspace;
    let blocks = |side| {
        workspace.store.blocks(level.shelves().excerpts, level.groups(), 2 * partition + side)
    };
    let (own, others, memory) = (blocks(0)?, blocks(1)?, workspace.sizes.memory);
    let mut outbox = workspace.outbox(level.shelves().marks, partition)?;
    let mut search = |own: &[&[Block]], reference: Option<&[Block]>, searches_own| {
        let reference = reference.filter(|blocks| !blocks.is_empty());
        let keep = level.search.keep.filter(|_| searches_own);
        if reference.is_none() && keep.is_none() {
            return Ok(());
        }
        let reference =
            reference.map(|blocks| Excerpts::load(level, &[blocks], true)).transpose()?;
        mark_spans(
            level,
            (&Excerpts::load(level, own, false)?, reference.as_ref()),
            keep,
            &mut outbox,
            monitor,
        )
    };
    if own.iter().chain(&others).map(Block::label).sum::<usize>() <= memory {
        search(&[&own], Some(&others), true)?;
    } else {
        let [own, others] = [&own, &others].map(|blocks| groups(blocks, memory / 2));
        for (index, group) in own.iter().enumerate() {
            others.iter().try_for_each(|other| search(&[group], Some(other), false))?;
            own[..index].iter().try_for_each(|earlier| search(&[earlier, group], None, true))?;
        }
        if let [only] = own[..] {
            search(&[only], None, true)?;
        }
    }
    outbox.finish(&())
}

/// Cuts blocks into groups of at most some weight, or of one block.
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

fn mark_spans(
    level: &Level<'_>,
    (own, reference): (&Excerpts, Option<&Excerpts>),
    keep: Option<netfreq_spans::Keep>,
    outbox: &mut Outbox,
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    let monitor = Quiet(monitor);
    let mut search = SpanSearch::new(&own.corpus, level.search.window).monitor(&monitor);
    if let Some(keep) = keep {
        search = search.keep(keep);
    }
    if let Some(reference) = reference {
        search = search.against(&reference.corpus);
    }
    let spans = search.spans()?;
    let sources = if level.search.has_sources { search.sources(&spans)? } else { Vec::new() };
    let place = |source: &Locus<'_>| {
        let excerpts =
            reference.filter(|other| std::ptr::eq(&other.corpus, source.corpus())).unwrap_or(own);
        2 * excerpts.in_whole(source.position()) + usize::from(source.is_reverse())
    };
    let (documents, mut document, mut piece) = (own.corpus.documents(), 0, 0);
    for (index, span) in spans.iter().enumerate() {
        while documents.range(document).end < span.end {
            document += 1;
        }
        let start = own.starts[document] + span.start - documents.range(document).start;
        piece = level.search.text.owner(start, piece);
        marks::send(
            level.search,
            start..start + span.len(),
            sources.get(index).map_or(0, place),
            (0, piece),
            outbox,
        )?;
    }
    Ok(())
}
