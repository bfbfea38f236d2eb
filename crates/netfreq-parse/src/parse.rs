//! A text as a dictionary of phrases and a sequence of their numbers.

use std::ops::Range;

use netfreq_core::{Budget, Error, Symbol};
use rayon::prelude::*;

use crate::dictionary::Dictionary;
use crate::list::List;

/// The prefix-free parse of a text (Boucher et al., 2019). [`search`](Self::search) finds its rows.
#[derive(Debug)]
pub struct Parse<S> {
    /// In lexicographic order, so the suffixes of `ids` sort as the text that they stand for does.
    pub(crate) dictionary: Dictionary<S>,
    /// What is known of each phrase of the dictionary.
    pub(crate) phrases: List<Phrase>,
    pub(crate) ids: List<u32>,
    /// They include every first phrase. The positions of other phrases follow from their lengths.
    anchors: List<Anchor>,
    pub(crate) window: usize,
    pub(crate) budget: Budget,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Phrase {
    /// The number of its occurrences in the parse.
    pub(crate) count: u32,
    /// The distance from its start to the next cut.
    pub(crate) advance: u32,
    pub(crate) is_first: bool,
    pub(crate) is_last: bool,
}

/// An index in the parse, with the text position at which that phrase starts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Anchor {
    pub(crate) index: usize,
    pub(crate) position: usize,
}

impl<S: Symbol> Parse<S> {
    /// Sorts the phrases of `unsorted`, and renumbers the `ids` to match.
    pub(crate) fn new(
        unsorted: Dictionary<S>,
        mut ids: List<u32>,
        anchors: List<Anchor>,
        window: usize,
        budget: Budget,
    ) -> Result<Self, Error> {
        let mut order = List::collect(&budget, 0..unsorted.len() as u32)?;
        order.par_sort_unstable_by_key(|&id| unsorted.phrase(id));
        let (mut dictionary, mut phrases) = (Dictionary::new(&budget), List::new(&budget));
        let mut new_ids = List::filled(&budget, 0, order.len())?;
        for (&old_id, new_id) in order.iter().zip(0..) {
            let symbols = unsorted.phrase(old_id);
            let is_last = symbols.last() == Some(&S::BOUNDARY);
            let advance = (symbols.len() - if is_last { 1 } else { window }) as u32;
            phrases.push(Phrase {
                count: 0,
                advance,
                is_first: symbols[0] == S::BOUNDARY,
                is_last,
            })?;
            dictionary.push(symbols)?;
            new_ids[old_id as usize] = new_id;
        }
        for id in ids.iter_mut() {
            *id = new_ids[*id as usize];
            phrases[*id as usize].count += 1;
        }
        Ok(Self { dictionary, phrases, ids, anchors, window, budget })
    }

    #[inline]
    pub(crate) fn phrase_at(&self, index: usize) -> Phrase {
        self.phrases[self.ids[index] as usize]
    }

    /// The symbols of the distinct phrases, and boundaries. Every symbol of the text is among them.
    pub fn dictionary_symbols(&self) -> &[S] {
        &self.dictionary.symbols
    }

    /// The symbols at some text positions without a boundary, in consecutive parts.
    pub fn symbols(&self, positions: Range<usize>) -> impl Iterator<Item = &[S]> {
        let Range { start, end } = positions;
        let anchor = self.anchors.partition_point(|anchor| anchor.position <= start);
        let phrases = self.walk_from(anchor.saturating_sub(1));
        phrases.take_while(move |phrase| phrase.position < end).filter_map(move |phrase| {
            let Anchor { index, position } = phrase;
            let len = (end - position).min(self.phrase_at(index).advance as usize);
            self.dictionary.phrase(self.ids[index]).get(start.saturating_sub(position)..len)
        })
    }

    /// Every index of the parse, in order, with its text position.
    pub(crate) fn walk(&self) -> impl Iterator<Item = Anchor> {
        self.walk_from(0)
    }

    fn walk_from(&self, first_anchor: usize) -> impl Iterator<Item = Anchor> {
        let anchors = &self.anchors[first_anchor..];
        let ends = anchors.iter().skip(1).map(|next| next.index).chain([self.ids.len()]);
        anchors.iter().zip(ends).flat_map(move |(anchor, end)| {
            let mut next_position = anchor.position;
            (anchor.index..end).map(move |index| {
                let position = next_position;
                next_position += self.phrase_at(index).advance as usize;
                Anchor { index, position }
            })
        })
    }
}
