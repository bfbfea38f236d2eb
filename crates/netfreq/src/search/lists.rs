//! Turns word lists into a filter for the rows of a corpus.

use std::ops::Range;

use netfreq_core::{Corpus, ListFilter, Reservation};
use netfreq_io::WordList;

use crate::encode::Form;
use crate::error::Error;
use crate::netfreq::NetFreq;

pub(super) struct Lists<'a> {
    corpus: &'a Corpus,
    filter: ListFilter,
    _memory: Reservation,
}

impl<'a> Lists<'a> {
    /// About the most memory that a list takes as codes.
    pub(super) fn size_for(corpus: &Corpus, list: &WordList) -> usize {
        let entries: usize =
            list.entries().map(|entry| ListFilter::size_for_entry(entry.len())).sum();
        2 * corpus.alphabet().len() + if corpus.strands().is_some() { 2 * entries } else { entries }
    }

    pub(super) fn new(
        netfreq: &'a NetFreq,
        stop_words: Option<&WordList>,
        excluded: Option<&WordList>,
        memory: Reservation,
    ) -> Result<Self, Error> {
        let filter = ListFilter::new(encode(netfreq, stop_words)?, encode(netfreq, excluded)?);
        Ok(Self { corpus: netfreq.corpus(), filter, _memory: memory })
    }

    /// Whether the string at these text positions is kept.
    pub(super) fn keeps(&self, range: Range<usize>) -> bool {
        let code_at =
            |index| self.corpus.codes(range.start + index..range.end).next().unwrap_or(0) as u32;
        self.filter.keeps(range.len(), code_at)
    }
}

/// The codes of each entry that can occur, and with both strands those of its reverse complement.
fn encode(netfreq: &NetFreq, list: Option<&WordList>) -> Result<Vec<Vec<u32>>, Error> {
    let mut strings = Vec::new();
    for entry in list.iter().flat_map(|list| list.entries()) {
        let mut codes = Vec::new();
        if netfreq.encode(Form::Text(entry), &mut codes)? {
            if let Some(strands) = netfreq.corpus().strands() {
                strings.push(codes.clone());
                strands.reverse_complement(&mut codes);
            }
            strings.push(codes);
        }
    }
    Ok(strings)
}
