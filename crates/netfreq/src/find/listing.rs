//! Lists or counts the occurrences of some queries, in text order.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use foldhash::HashMap;
use netfreq_core::{Batch, Budget, Corpus, Monitor, Phase, Row, parallel};
use netfreq_io::{Column, ResultBatch};
use netfreq_write::{Found, Given};

use super::finder::{Finder, Hit};
use super::quoter::Quoter;
use crate::encode::{Form, Query};
use crate::error::Error;
use crate::netfreq::NetFreq;

const NEIGHBOURS: &str = "the neighbours of the occurrences";

/// The text is searched in chunks of at least this many positions, whose occurrences are then sorted.
const CHUNK_LEN: usize = if cfg!(test) { 3 } else { 1 << 14 };

/// A batch holds about this many bytes of context at most.
const BATCH_BYTES: usize = 1 << 20;

/// What to find, and how much to show.
#[derive(Clone, Debug)]
pub(crate) struct Lookup {
    queries: Arc<[OwnedQuery]>,
    /// The characters on each side.
    pub(crate) context: usize,
    pub(crate) limit: usize,
}

#[derive(Debug)]
enum OwnedQuery {
    Bytes(Vec<u8>),
    Ids(Vec<u32>),
}

impl Lookup {
    pub(crate) fn new<Q: Query>(queries: impl IntoIterator<Item = Q>) -> Self {
        let owned = |query: Q| match query.form() {
            Form::Text(text) => OwnedQuery::Bytes(text.into()),
            Form::Bytes(bytes) => OwnedQuery::Bytes(bytes.into()),
            Form::ShortIds(ids) => OwnedQuery::Ids(ids.iter().map(|&id| id.into()).collect()),
            Form::Ids(ids) => OwnedQuery::Ids(ids.into()),
        };
        Self { queries: queries.into_iter().map(owned).collect(), context: 40, limit: usize::MAX }
    }
}

/// A [`Lookup`] that is ready to run on a corpus.
pub(crate) struct Listing<'a> {
    netfreq: &'a NetFreq,
    lookup: &'a Lookup,
    finder: Finder,
    budget: &'a Budget,
    monitor: &'a dyn Monitor,
}

/// How often each string has had each symbol before it and after it, up to 2. The code 0 counts the string.
#[derive(Default)]
struct Neighbours(HashMap<(usize, usize), [u8; 2]>);

impl<'a> Listing<'a> {
    pub(crate) fn new(
        netfreq: &'a NetFreq,
        lookup: &'a Lookup,
        budget: &'a Budget,
        monitor: &'a dyn Monitor,
    ) -> Result<Self, Error> {
        netfreq.install(|| netfreq.check_corpus(monitor))?;
        let mut strings = Vec::new();
        for query in lookup.queries.iter() {
            let form = match query {
                OwnedQuery::Bytes(bytes) => Form::Bytes(bytes),
                OwnedQuery::Ids(ids) => Form::Ids(ids),
            };
            let mut codes = Vec::new();
            if netfreq.encode(form, &mut codes)? && codes.len() <= netfreq.corpus().len() {
                strings.push(codes);
            }
        }
        Ok(Self {
            netfreq,
            lookup,
            finder: Finder::new(netfreq.corpus(), strings, budget)?,
            budget,
            monitor,
        })
    }

    fn chunks(&self) -> impl Iterator<Item = Range<usize>> {
        let (end, len) =
            (self.netfreq.corpus().given_text_len(), CHUNK_LEN.max(self.finder.longest()));
        (0..end).step_by(len).map(move |start| start..end.min(start + len))
    }

    pub(crate) fn count(&self) -> Result<usize, Error> {
        let count_in = |chunk| {
            let mut count = 0;
            self.finder.scan(chunk, |_| count += 1);
            self.monitor.check_cancelled().map(|()| count)
        };
        let counts = self.netfreq.install(|| parallel::map(self.chunks(), count_in));
        let total: Result<usize, _> = counts.into_iter().sum();
        Ok(total?.min(self.lookup.limit))
    }

    /// Hands `visit` the occurrences of one chunk after another, each in text order.
    fn for_each_chunk(
        &self,
        mut visit: impl FnMut(Vec<Hit>) -> Result<ControlFlow<()>, Error>,
    ) -> Result<(), Error> {
        let hits_in = |chunk| {
            let mut hits = Vec::new();
            self.finder.scan(chunk, |hit| hits.push(hit));
            hits.sort_by_key(|hit| hit.range.start);
            hits
        };
        let at_once = (self.budget.room() / 4 / CHUNK_LEN / size_of::<Hit>()).clamp(1, 32);
        let chunks = Vec::from_iter(self.chunks());
        self.monitor.begin(Phase::Counting, Some(self.netfreq.corpus().given_text_len() as u64));
        for some in chunks.chunks(at_once) {
            self.monitor.check_cancelled()?;
            let found: Vec<_> =
                self.netfreq.install(|| parallel::map(some.iter().cloned(), hits_in));
            for hits in found {
                if visit(hits)?.is_break() {
                    return Ok(());
                }
            }
            self.monitor.advance(some.iter().map(|chunk| chunk.len() as u64).sum());
        }
        Ok(())
    }

    /// Hands `sink` the `columns` of the occurrences.
    pub(crate) fn for_each_batch(
        &self,
        columns: &[Column],
        mut sink: impl FnMut(ResultBatch) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let (corpus, mut neighbours) = (self.netfreq.corpus(), Neighbours::default());
        let mut memory = self.budget.record(NEIGHBOURS, 0);
        if columns.contains(&Column::Net) {
            self.for_each_chunk(|hits| {
                hits.iter().for_each(|hit| {
                    neighbours.add(corpus, hit, self.finder.complement_of(hit.string))
                });
                memory.resize(48 * neighbours.0.capacity())?;
                Ok(ControlFlow::Continue(()))
            })?;
        }
        let has_text = columns.iter().any(|column| column.is_of_text());
        let (mut quoter, mut left) =
            (Quoter::new(self.netfreq, self.lookup.context), self.lookup.limit);
        let row_bytes =
            self.lookup.context.saturating_mul(2).saturating_add(self.finder.longest() + 1);
        self.for_each_chunk(|mut hits| {
            hits.truncate(left);
            left -= hits.len();
            for hits in hits.chunks((BATCH_BYTES / row_bytes).clamp(1, Batch::MAX_ROWS)) {
                let rows =
                    Vec::from_iter(hits.iter().map(|hit| Row::of_range(as_found(corpus, hit))));
                let quoted =
                    hits.iter().filter(|_| has_text).map(|hit| quoter.quote(hit.range.clone()));
                let quoted = Vec::from_iter(quoted);
                let part = |index: usize| {
                    Given::Text(quoted.iter().map(|parts| parts[index].clone()).collect())
                };
                let batch = ResultBatch::with_given(Found::new(corpus, &rows), columns, |column| {
                    match column {
                        Column::Left => Some(part(0)),
                        Column::String => Some(part(1)),
                        Column::Right => Some(part(2)),
                        Column::Net => Some(Given::Integers(
                            hits.iter().map(|hit| neighbours.is_net(corpus, hit).into()).collect(),
                        )),
                        _ => None,
                    }
                });
                if sink(batch).is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
            Ok(if left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })
    }
}

/// The text positions at which the string itself stands, which may be on the reverse strand.
fn as_found(corpus: &Corpus, hit: &Hit) -> Range<usize> {
    let strands = corpus.strands().filter(|_| hit.is_reverse);
    strands.map_or(hit.range.clone(), |strands| strands.mirror(hit.range.clone()))
}

/// The codes before and after some text positions.
fn codes_around(corpus: &Corpus, range: Range<usize>) -> [usize; 2] {
    [range.start - 1, range.end].map(|at| corpus.codes(at..at + 1).next().unwrap_or(0))
}

impl Neighbours {
    /// If the string's reverse `complement` is searched for too, that stands on the other strand of the
    /// same place. A palindrome is its own.
    fn add(&mut self, corpus: &Corpus, hit: &Hit, complement: Option<usize>) {
        let found = as_found(corpus, hit);
        let mirrored = corpus.strands().map(|strands| strands.mirror(found.clone()));
        for (string, range) in [(hit.string, found)].into_iter().chain(complement.zip(mirrored)) {
            let sides = codes_around(corpus, range).into_iter().enumerate();
            for (side, code) in sides.filter(|&(_, code)| code != 0).chain([(0, 0)]) {
                let count = &mut self.0.entry((string, code)).or_default()[side];
                *count = (*count + 1).min(2);
            }
        }
    }

    fn is_net(&self, corpus: &Corpus, hit: &Hit) -> bool {
        let count = |side: usize, code| self.0[&(hit.string, code)][side];
        let mut sides = codes_around(corpus, as_found(corpus, hit)).into_iter().enumerate();
        count(0, 0) > 1 && sides.all(|(side, code)| code == 0 || count(side, code) == 1)
    }
}
