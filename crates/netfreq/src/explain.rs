//! Why a string has the net frequency that it has.

use std::ops::Range;

use netfreq_core::{Symbol, Text, with_text};
use netfreq_index::for_each_occurrence;

use crate::{Error, NetFreq, Query};

/// A string's counts, and some of its occurrences with the reason that each is net or not.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Explanation {
    freq: usize,
    nf: usize,
    occurrences: Vec<ExplainedOccurrence>,
}

impl Explanation {
    /// The number of occurrences, net or not.
    pub fn freq(&self) -> usize {
        self.freq
    }

    /// The net frequency.
    pub fn nf(&self) -> usize {
        self.nf
    }

    /// The first net occurrences and the first others, about as many of each, in text order.
    pub fn occurrences(&self) -> &[ExplainedOccurrence] {
        &self.occurrences
    }
}

/// One occurrence, and how often its two extensions by one symbol occur.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ExplainedOccurrence {
    range: Range<usize>,
    left: Option<usize>,
    right: Option<usize>,
    is_net: bool,
}

impl ExplainedOccurrence {
    /// Its text positions.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// How often its extension to the left occurs. `None` at a document's edge or a gap.
    pub fn left_freq(&self) -> Option<usize> {
        self.left
    }

    /// How often its extension to the right occurs. `None` at a document's edge or a gap.
    pub fn right_freq(&self) -> Option<usize> {
        self.right
    }

    /// Whether the string repeats and neither extension does.
    pub fn is_net(&self) -> bool {
        self.is_net
    }
}

impl NetFreq {
    /// Counts the occurrences of a string, and explains at most `limit` of them. It takes two
    /// passes over the text.
    ///
    /// ```
    /// let netfreq = netfreq::NetFreq::new("rstkstcastarstast")?;
    /// let explanation = netfreq.explain("st", 10)?;
    /// assert_eq!((explanation.freq(), explanation.nf()), (5, 1));
    /// // The first `st` is part of `rst`, which occurs twice.
    /// assert_eq!(explanation.occurrences()[0].left_freq(), Some(2));
    /// # Ok::<(), netfreq::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`net_frequency`](Self::net_frequency).
    pub fn explain(&self, query: impl Query, limit: usize) -> Result<Explanation, Error> {
        self.install(|| self.check_corpus(self.resources.monitor()))?;
        with_text!(self.corpus(), |text| {
            let mut codes = Vec::new();
            let can_occur = self.encode(query.form(), &mut codes)?;
            Ok(if can_occur {
                self.explain_codes(text, &codes, limit)
            } else {
                Explanation::default()
            })
        })
    }

    fn explain_codes<S: Symbol>(
        &self,
        text: Text<'_, S>,
        codes: &[S],
        limit: usize,
    ) -> Explanation {
        let neighbours =
            |start| [start - 1, start + codes.len()].map(|at: usize| text.symbols()[at].to_usize());
        let (mut freq, mut counts) = (0, vec![[0; 2]; text.sigma() + 1]);
        for_each_occurrence(self.corpus(), codes, |start| {
            freq += 1;
            neighbours(start)
                .into_iter()
                .enumerate()
                .for_each(|(side, code)| counts[code][side] += 1);
        });
        let (mut nf, mut net, mut others) = (0, Vec::new(), Vec::new());
        for_each_occurrence(self.corpus(), codes, |start| {
            let sides = neighbours(start);
            let [left, right] =
                [0, 1].map(|side| (sides[side] != 0).then(|| counts[sides[side]][side]));
            let is_net = freq > 1 && left.max(right) <= Some(1);
            nf += usize::from(is_net);
            let kept = if is_net { &mut net } else { &mut others };
            if kept.len() < limit {
                kept.push(ExplainedOccurrence {
                    range: start..start + codes.len(),
                    left,
                    right,
                    is_net,
                });
            }
        });
        net.truncate(limit - others.len().min(limit / 2));
        others.truncate(limit - net.len());
        net.append(&mut others);
        net.sort_unstable_by_key(|occurrence| occurrence.range.start);
        Explanation { freq, nf, occurrences: net }
    }
}
