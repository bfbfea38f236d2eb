//! Makes reports: from the online structure where that knows enough, and else from a snapshot.

use netfreq_core::{Corpus, DocumentName, Locus, Monitor, Row};
use netfreq_io::{Column, Extract};
use netfreq_online::Repeat;

use super::lists::Lists;
use super::report::Report;
use super::selection::Selection;
use super::stream::Watch;
use super::window::Window;
use crate::algorithm::RankBy;
use crate::error::Error;
use crate::resources::Resources;

/// A snapshot's phases are over too soon to be shown.
struct OnlyCancelling<'a>(&'a dyn Monitor);

impl Monitor for OnlyCancelling<'_> {
    fn is_cancelled(&self) -> bool {
        self.0.is_cancelled()
    }
}

impl Watch {
    /// The top rows of the window as it is now. Places are those in the whole stream.
    ///
    /// By net frequency that takes a step for each row that ranks as high as the last, and by length
    /// one for each string with positive net frequency. Scores, a ranking by frequency, and the
    /// options `both_strands` and `unique_docs` take a search of a [`snapshot`](Self::snapshot).
    ///
    /// # Errors
    /// As [`Search`](crate::Search). [`Error::Options`] for a column that a report has not.
    pub fn report(&mut self, selection: &Selection) -> Result<Report, Error> {
        if selection.has(Column::is_of_source) {
            return Err(Error::Options("only spans have sources; drop those columns".to_owned()));
        } else if selection.has(Column::is_only_of_phrases) {
            return Err(Error::Options(
                "a report has no columns for documents, groups or other text; drop those"
                    .to_owned(),
            ));
        }
        let is_known = matches!(selection.by, RankBy::Nf | RankBy::Len)
            && !selection.has(Column::is_of_score)
            && self.is_online();
        let extract =
            if is_known { self.rank_online(selection) } else { self.rank_snapshot(selection) }?;
        Ok(Report { extract: extract.into(), columns: selection.columns.clone() })
    }

    fn rank_online(&mut self, selection: &Selection) -> Result<Extract, Error> {
        let clean = || Lists::new(selection.word_lists(&self.options), &self.options);
        let other_lists;
        let lists = match selection.cleaned.get() {
            Some((options, lists)) if *options == self.options => lists,
            Some(_) => {
                other_lists = clean()?;
                &other_lists
            }
            None => {
                let lists = clean()?;
                &selection.cleaned.get_or_init(|| (self.options.clone(), lists)).1
            }
        };
        let (window, n, filter) = (&mut self.window, selection.n, selection.filter);
        let keeps = |repeat: &Repeat<'_>| {
            filter.accepts(&Row::new(0, repeat.len(), repeat.nf(), repeat.nf()))
                && (!filter.needs_freq() || repeat.is_supermaximal())
                && lists.keeps(repeat.symbols(), &window.vocabulary)
        };
        let compare = |a: &[u32], b: &[u32]| window.vocabulary.compare(a, b);
        let best = match selection.by {
            RankBy::Len => window.online.longest_among(n, keeps, compare),
            _ => window.online.top_among(n, keeps, compare),
        };
        let freqs = match selection.has(|column| column == Column::Freq) {
            true => window.tally.frequencies(&best, &window.online),
            false => vec![0; best.len()],
        };
        let (strings, starts) = copy_strings(window, &best, &self.resources)?;
        let row = |((repeat, start), freq): ((&Repeat<'_>, _), _)| {
            Row::new(start, repeat.len(), repeat.nf(), freq)
        };
        let rows = best.iter().zip(starts).zip(freqs).map(row).collect();
        let located = best.iter().filter(|_| selection.has(Column::is_of_place));
        let places = located.map(|repeat| window.places.address(repeat.start())).collect();

        Ok(Extract::new(strings, rows, places, Vec::new()).of_stream(window.at, Vec::new()))
    }

    fn rank_snapshot(&self, selection: &Selection) -> Result<Extract, Error> {
        let (netfreq, starts) = self.snapshot_with_starts()?;
        let (corpus, monitor) = (netfreq.corpus(), OnlyCancelling(self.resources.monitor()));
        let search = netfreq.search().filter(selection.filter).monitor(&monitor);
        let search = search.with_lists(selection.word_lists(&self.options));
        let rows = search.top_by(selection.by, selection.n)?;
        let scores =
            if selection.has(Column::is_of_score) { search.scores(&rows)? } else { Vec::new() };
        let address = |row: &Row| {
            let locus = Locus::of(corpus, row.range());
            let (document, offset) = locus.document_and_offset();
            starts[document].address(offset, locus.is_reverse())
        };
        let places =
            rows.iter().filter(|_| selection.has(Column::is_of_place)).map(address).collect();
        Ok(Extract::new(corpus.clone(), rows, places, Vec::new()).of_stream(self.window.at, scores))
    }
}

/// A corpus that has the strings, and where each starts in it. What overlaps is copied once.
fn copy_strings(
    window: &Window,
    repeats: &[Repeat<'_>],
    resources: &Resources,
) -> Result<(Corpus, Vec<usize>), Error> {
    let mut builder = window.new_builder(&window.budget())?;
    builder.begin_document(DocumentName::new(""))?;
    let offset_of =
        |repeat: &Repeat<'_>| (repeat.position() - window.online.positions().start) as usize;
    let mut in_order = Vec::from_iter(repeats.iter().map(offset_of).zip(0..));
    in_order.sort_unstable();
    let (mut starts, mut copied) = (vec![0; repeats.len()], 0);
    for (offset, index) in in_order {
        let (from, end) = (offset.max(copied), offset + repeats[index].len());
        starts[index] = builder.position() - (from - offset);
        window.vocabulary.push_to(&mut builder, &window.online.codes()[from..end.max(from)])?;
        copied = end.max(from);
    }
    Ok((resources.install(|| builder.finish())?, starts))
}
