//! The strings that word lists drop.

use std::ops::Range;

use foldhash::HashSet;
use netfreq_core::Corpus;
use netfreq_io::WordList;

use crate::encode::Form;
use crate::error::Error;
use crate::netfreq::NetFreq;

/// The entries of a list that can occur, as codes.
#[derive(Default)]
struct Entries {
    strings: HashSet<Box<[u32]>>,
    lens: Vec<usize>,
    /// For each code, whether an entry begins with it and whether one ends with it.
    is_edge: Vec<[bool; 2]>,
}

impl Entries {
    fn new(netfreq: &NetFreq, list: Option<&WordList>) -> Result<Self, Error> {
        let Some(list) = list else { return Ok(Self::default()) };
        let (mut strings, mut codes) = (HashSet::<Box<[u32]>>::default(), Vec::new());
        for entry in list.entries() {
            codes.clear();
            if netfreq.encode(Form::Text(entry), &mut codes)? && !codes.is_empty() {
                strings.insert(codes[..].into());
                if let Some(strands) = netfreq.corpus().strands() {
                    strands.reverse_complement(&mut codes);
                    strings.insert(codes[..].into());
                }
            }
        }
        let mut is_edge = vec![[false; 2]; netfreq.corpus().alphabet().len() + 1];
        for string in &strings {
            (is_edge[string[0] as usize][0], is_edge[string[string.len() - 1] as usize][1]) =
                (true, true);
        }
        let mut lens = Vec::from_iter(strings.iter().map(|string| string.len()));
        lens.sort_unstable();
        lens.dedup();
        Ok(Self { strings, lens, is_edge })
    }

    fn has(&self, corpus: &Corpus, range: Range<usize>) -> bool {
        let is_edge =
            |side: usize, at: usize| corpus.codes(at..at + 1).all(|c| self.is_edge[c][side]);
        self.lens.binary_search(&range.len()).is_ok()
            && is_edge(0, range.start)
            && is_edge(1, range.end - 1)
            && self
                .strings
                .contains(&Vec::from_iter(corpus.codes(range).map(|code| code as u32))[..])
    }
}

pub(super) struct Lists<'a> {
    corpus: &'a Corpus,
    stop_words: Entries,
    excluded: Entries,
}

impl<'a> Lists<'a> {
    /// About the most memory that a list takes, with its codes.
    pub(super) fn size_for(corpus: &Corpus, list: &WordList) -> usize {
        2 * corpus.alphabet().len()
            + (1 + corpus.strands().iter().len())
                * list.entries().map(|entry| 96 + 5 * entry.len()).sum::<usize>()
    }

    pub(super) fn new(
        netfreq: &'a NetFreq,
        stop_words: Option<&WordList>,
        excluded: Option<&WordList>,
    ) -> Result<Self, Error> {
        let (stop_words, excluded) =
            (Entries::new(netfreq, stop_words)?, Entries::new(netfreq, excluded)?);
        Ok(Self { corpus: netfreq.corpus(), stop_words, excluded })
    }

    /// Whether the string at these text positions is kept.
    pub(super) fn keeps(&self, range: Range<usize>) -> bool {
        let Self { corpus, stop_words, excluded } = self;
        let is_stopped = |&len: &usize| {
            stop_words.has(corpus, range.start..range.start + len)
                || stop_words.has(corpus, range.end - len..range.end)
        };
        !stop_words.lens.iter().take_while(|&&len| len <= range.len()).any(is_stopped)
            && !excluded.has(corpus, range)
    }
}
