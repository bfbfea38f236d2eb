//! The frequencies of the rows that one report after another has.
//!
//! Counting a common word in the tree takes a step for each occurrence. So the occurrences of such
//! a row are kept, and the next report searches only the text that is new.

use std::collections::VecDeque;

use foldhash::HashMap;
use netfreq_online::{OnlineNf, Repeat};

/// About how many symbols can be searched in the time of one step in the tree.
const SYMBOLS_A_STEP: usize = 16;

/// Searching for a longer string could take long in periodic text.
const MAX_LEN: usize = 16;

#[derive(Debug, Default)]
pub(super) struct Tally {
    /// Where strings start, in order. If a code gets another meaning, those have left the window.
    starts: HashMap<Box<[u32]>, VecDeque<u64>>,
    /// Where the window ended then.
    end: u64,
    /// The sum of their capacities.
    held: usize,
}

impl Tally {
    pub(super) fn frequencies(&mut self, repeats: &[Repeat<'_>], online: &OnlineNf) -> Vec<usize> {
        let window = online.positions();
        let mut earlier = std::mem::replace(self, Self { end: window.end, ..Self::default() });
        let is_worth = |freq: usize| freq * SYMBOLS_A_STEP > (window.end - earlier.end) as usize;
        let frequency = |repeat: &Repeat<'_>| {
            let string = repeat.symbols();
            let starts = match earlier.starts.remove(string).filter(|starts| is_worth(starts.len()))
            {
                Some(mut starts) => {
                    starts.drain(..starts.partition_point(|&start| start < window.start));
                    let from =
                        (earlier.end + 1).saturating_sub(string.len() as u64).max(window.start);
                    let new =
                        online.codes()[(from - window.start) as usize..].windows(string.len());
                    let found =
                        new.zip(from..).filter(|(new, _)| new[0] == string[0] && *new == string);
                    starts.extend(found.map(|(_, start)| start));
                    starts
                }
                None => {
                    let freq = repeat.frequency();
                    if !is_worth(freq) || string.len() > MAX_LEN || self.held + freq > online.len()
                    {
                        return freq;
                    }
                    let mut starts = Vec::with_capacity(freq);
                    starts.extend(repeat.occurrences());
                    starts.sort_unstable();
                    starts.into()
                }
            };
            let freq = starts.len();
            if self.held + freq <= online.len() {
                self.held += starts.capacity();
                self.starts.insert(string.into(), starts);
            }
            freq
        };
        repeats.iter().map(frequency).collect()
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        self.held * size_of::<u64>() + self.starts.capacity() * (96 + 4 * MAX_LEN)
    }
}
