//! Unique strings, which lie between the net occurrences.

use std::io::Write;
use std::ops::{ControlFlow, Range};

use netfreq_core::{Budget, Corpus, Monitor, Occurrences, Row};
use netfreq_io::{Column, Format, ResultBatch, RowFormatter};

use crate::error::Error;
use crate::netfreq::NetFreq;
use crate::outlet::{Outlet, WRITING, write_with};
use crate::resources::Resources;
use crate::search::{OCCURRENCES, Search};

/// The strings that occur once, as the net occurrences tell them. They take two bits a symbol.
///
/// With both strands, a string's reverse complement must not occur either.
#[derive(Debug)]
pub struct UniqueStrings {
    pub(crate) corpus: Corpus,
    net: Occurrences,
    pub(crate) resources: Resources,
    /// What the corpus has taken from the available memory.
    own_size: usize,
}

impl NetFreq {
    /// Finds the minimal unique substrings, and the shortest unique string at each position.
    ///
    /// ```
    /// let netfreq = netfreq::NetFreq::new("abcab")?;
    /// let unique = netfreq.unique()?;
    /// let strings: Vec<String> = unique.iter().map(|at| netfreq.corpus().string(at)).collect();
    /// assert_eq!(strings, ["c"]);
    /// assert_eq!(unique.lengths(0..1)?, [3, 2, 1, 0, 0]);
    /// # Ok::<(), netfreq::Error>(())
    /// ```
    ///
    /// # Errors
    /// See [`Search`].
    pub fn unique(&self) -> Result<UniqueStrings, Error> {
        self.search().unique()
    }
}

impl Search<'_> {
    /// As [`NetFreq::unique`], with this search's algorithm and monitor.
    ///
    /// # Errors
    /// [`Error::Options`] if there is a filter, a list or a shard, or see [`Search`].
    pub fn unique(self) -> Result<UniqueStrings, Error> {
        if !self.is_whole() {
            return Err(Error::Options("unique strings take no filter and no shard".to_owned()));
        }
        let budget = &self.budget();
        let _formatter = budget.record(WRITING, RowFormatter::size_for(self.netfreq.corpus()));
        self.within(budget).find_unique()
    }

    pub(crate) fn find_unique(self) -> Result<UniqueStrings, Error> {
        let (corpus, resources) = (self.netfreq.corpus().clone(), self.netfreq.resources.clone());
        Ok(UniqueStrings {
            own_size: self.netfreq.own_size(),
            corpus,
            net: self.occurrences()?,
            resources,
        })
    }
}

impl UniqueStrings {
    /// The *minimal unique substrings*, which occur once while all their proper substrings repeat,
    /// as ranges of text positions in text order.
    pub fn iter(&self) -> impl Iterator<Item = Range<usize>> + Send {
        let end = self.corpus.given_text_len();
        let (mut net, mut covered) = (self.net.iter().chain(std::iter::once(end..end)), 0);
        // Where two net occurrences overlap or touch, their overlap with one more symbol on each side
        // is minimal unique. So is each symbol that no net occurrence covers.
        let mut uncovered = 0..0;
        std::iter::from_fn(move || {
            loop {
                if let Some(position) =
                    uncovered.find(|&at| self.corpus.codes(at..at + 1).all(|code| code != 0))
                {
                    return Some(position..position + 1);
                }
                let next = net.next()?;
                uncovered = std::mem::replace(&mut covered, next.end)..next.start;
                if uncovered.is_empty() {
                    return Some(next.start - 1..uncovered.start + 1);
                }
            }
        })
    }

    /// For each position of some documents, the length of the shortest unique string that starts
    /// there. It is 0 in a gap, and where all strings up to a gap or the document's end repeat.
    /// Nothing stands between two documents. They take 4 bytes each, within the memory limit.
    ///
    /// # Errors
    /// [`Error::Engine`] if they do not fit in memory, or one does not fit in 32 bits.
    ///
    /// # Panics
    /// If there is no such document.
    pub fn lengths(&self, documents: Range<usize>) -> Result<Vec<u32>, Error> {
        let all = self.corpus.documents();
        let len: usize = documents.clone().map(|document| all.range(document).len()).sum();
        let size = len * size_of::<u32>();
        self.budget().check("the lengths", size)?;
        let mut lengths = Vec::new();
        lengths.try_reserve_exact(len).map_err(|_| netfreq_core::Error::OutOfMemory(size))?;
        for (positions, end) in documents.flat_map(|document| self.steps(document)) {
            let Some(end) = end else {
                lengths.resize(lengths.len() + positions.len(), 0);
                continue;
            };
            let too_long = netfreq_core::Error::TooLarge("a repeat has 2^32 symbols or more");
            u32::try_from(end - positions.start).map_err(|_| too_long)?;
            lengths.extend(positions.map(|position| (end - position) as u32));
        }
        Ok(lengths)
    }

    /// Cuts a document into the ranges whose shortest unique strings end alike, if there are any.
    fn steps(&self, document: usize) -> impl Iterator<Item = (Range<usize>, Option<usize>)> + Send {
        let Range { mut start, end } = self.corpus.documents().range(document);
        let mut net = self.net.iter_from(start).peekable();
        let mut unbroken = self.corpus.unbroken(start..end).peekable();
        let mut covered = 0;
        std::iter::from_fn(move || {
            unbroken.next_if(|symbols| symbols.end <= start);
            let symbols = unbroken.peek().cloned().unwrap_or(end..end);
            let step = if start < symbols.start {
                (start..symbols.start, None)
            } else {
                covered = net
                    .next_if(|next| next.start == start)
                    .map_or(covered.max(start), |next| next.end);
                let next_start = net.peek().map_or(end, |next| next.start);
                let until = next_start.min(covered + 1).min(symbols.end);
                (start..until, (covered < symbols.end).then_some(covered + 1))
            };
            start = step.0.end;
            (!step.0.is_empty()).then_some(step)
        })
    }

    /// A new budget in which the corpus and the net occurrences are counted.
    pub(crate) fn budget(&self) -> Budget {
        let budget = self.resources.budget(self.own_size);
        budget.record(Budget::INPUT, self.corpus.size_in_bytes()).keep();
        budget.record(OCCURRENCES, Occurrences::size_for(self.corpus.given_text_len())).keep();
        budget
    }

    /// Like [`Job::for_each_batch`](crate::Job::for_each_batch), for the minimal unique substrings.
    #[doc(hidden)]
    pub fn for_each_batch<T: Send>(
        &self,
        columns: &[Column],
        monitor: &dyn Monitor,
        map: impl Fn(ResultBatch) -> T + Sync,
        mut sink: impl FnMut(T) -> ControlFlow<()> + Send,
    ) -> Result<(), Error> {
        let (budget, resources) = (&self.budget(), &self.resources);
        let mut outlet = Outlet { columns, map: &map, sink: &mut sink, budget, resources, monitor };
        outlet.send_ranges(&self.corpus, self.iter().map(Row::of_range), &[])
    }

    /// Writes the [`lengths`](Self::lengths) of all documents as bedGraph, with one line for
    /// consecutive positions that have the same.
    ///
    /// # Errors
    /// [`Error::Write`] if the writer fails, and [`Error::Engine`] if it is cancelled.
    pub fn write_bedgraph(&self, out: impl Write + Send) -> Result<(), Error> {
        // The value goes where a row has its net frequency.
        let columns = [Column::Doc, Column::Start, Column::End, Column::Nf];
        let formatter = RowFormatter::new(&self.corpus, Format::Bedgraph, &columns);
        let mut writer = formatter.writer(out);
        let rows = (0..self.corpus.documents().len()).flat_map(|document| self.lines(document));
        let (budget, resources) = (&self.budget(), &self.resources);
        write_with(&mut writer, |map, sink| {
            let mut outlet = Outlet {
                columns: &columns,
                map,
                sink,
                budget,
                resources,
                monitor: resources.monitor(),
            };
            outlet.send_ranges(&self.corpus, rows, &[])
        })?;
        writer.finish().map(drop).map_err(Error::Write)
    }

    fn lines(&self, document: usize) -> impl Iterator<Item = Row> + Send {
        let pieces = |(positions, end): (Range<usize>, Option<usize>)| {
            let len = end.map_or(positions.len(), |_| 1);
            positions
                .step_by(len)
                .map(move |at| Row::new(at, len, end.map_or(0, |end| end - at), 0))
        };
        let mut pieces = self.steps(document).flat_map(pieces).peekable();
        std::iter::from_fn(move || {
            let mut line = pieces.next()?;
            while let Some(next) = pieces.next_if(|next| next.nf() == line.nf()) {
                line = Row::new(line.start(), line.len() + next.len(), line.nf(), 0);
            }
            Some(line)
        })
    }
}
