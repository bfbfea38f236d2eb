//! Turns word lists into a filter for the rows of a corpus.

use std::borrow::Cow;
use std::ops::Range;

use netfreq_core::{Corpus, ListFilter, Reservation};

use crate::encode::Form;
use crate::error::Error;
use crate::netfreq::NetFreq;
use crate::word_lists::WordLists;

pub(super) struct Lists<'a> {
    corpus: &'a Corpus,
    filter: ListFilter,
    _memory: Reservation,
}

impl<'a> Lists<'a> {
    /// About the most memory that the lists take as codes.
    pub(super) fn size_for(corpus: &Corpus, lists: WordLists<'_>) -> usize {
        if lists.is_empty() {
            return 0;
        }
        let entries = lists.entries(corpus.unit()).into_iter().flatten();
        let entries: usize = entries.map(|entry| ListFilter::size_for_entry(entry.len())).sum();
        4 * corpus.alphabet().len() + if corpus.strands().is_some() { 2 * entries } else { entries }
    }

    pub(super) fn new(
        netfreq: &'a NetFreq,
        lists: WordLists<'_>,
        memory: Reservation,
    ) -> Result<Self, Error> {
        let [stop_words, excluded] = lists.entries(netfreq.corpus().unit());
        let filter = ListFilter::new(
            netfreq.encode_entries(&stop_words)?,
            netfreq.encode_entries(&excluded)?,
        );
        Ok(Self { corpus: netfreq.corpus(), filter, _memory: memory })
    }

    /// Whether the string at these text positions is kept.
    pub(super) fn keeps(&self, range: Range<usize>) -> bool {
        let code_at =
            |index| self.corpus.codes(range.start + index..range.end).next().unwrap_or(0) as u32;
        self.filter.keeps(range.len(), code_at)
    }
}

impl NetFreq {
    /// The codes of each entry that can occur, and with both strands those of its reverse complement.
    pub(crate) fn encode_entries(&self, entries: &[Cow<'_, str>]) -> Result<Vec<Vec<u32>>, Error> {
        let mut strings = Vec::new();
        for entry in entries {
            let mut codes = Vec::new();
            if self.encode(Form::Text(entry), &mut codes)? {
                if let Some(strands) = self.corpus().strands() {
                    strings.push(codes.clone());
                    strands.reverse_complement(&mut codes);
                }
                strings.push(codes);
            }
        }
        Ok(strings)
    }
}
