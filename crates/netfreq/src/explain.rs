//! Why a string has the net frequency that it has.

use std::ops::Range;

use netfreq_core::{Strands, Symbol, Text, with_text};
use netfreq_index::for_each_occurrence;

use crate::encode::Query;
use crate::error::Error;
use crate::netfreq::NetFreq;

/// A string's counts, and some of its occurrences with the reason that each is net or not.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Explanation {
    freq: usize,
    nf: usize,
    omitted: usize,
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

    /// How many more occurrences there are than it explains. A palindrome of two strands is
    /// explained on the given one.
    pub fn omitted(&self) -> usize {
        self.omitted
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
    /// Its text positions, which may be on a reverse strand: see [`Locus`](crate::Locus).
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
    /// passes over the text, or three over both strands.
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
    /// As [`net_frequency`](Self::net_frequency), and [`Error::Engine`] if so many do not fit in memory.
    pub fn explain(&self, query: impl Query, limit: usize) -> Result<Explanation, Error> {
        self.install(|| self.check_corpus(self.resources.monitor()))?;
        with_text!(self.corpus(), |text| {
            let mut codes = Vec::new();
            let can_occur = self.encode(query.form(), &mut codes)?;
            if can_occur {
                self.explain_codes(text, &codes, limit)
            } else {
                Ok(Explanation::default())
            }
        })
    }

    fn explain_codes<S: Symbol>(
        &self,
        text: Text<'_, S>,
        codes: &[S],
        limit: usize,
    ) -> Result<Explanation, Error> {
        let neighbours =
            |start| [start - 1, start + codes.len()].map(|at: usize| text.symbols()[at].to_usize());
        let budget = self.budget();
        let _counts =
            budget.reserve("the explanation", (text.sigma() + 1) * size_of::<[usize; 2]>())?;
        let (mut freq, mut counts) = (0, vec![[0; 2]; text.sigma() + 1]);
        for_each_occurrence(self.corpus(), codes, |start| {
            freq += 1;
            neighbours(start)
                .into_iter()
                .enumerate()
                .for_each(|(side, code)| counts[code][side] += 1);
        });
        // Of each strand and kind, the starts of as many are kept as might be shown.
        let starts = freq.min(limit.saturating_mul(4)) * size_of::<usize>();
        budget.check(
            "the explanation",
            starts + freq.min(limit) * size_of::<ExplainedOccurrence>(),
        )?;
        let (corpus, mut nf, mut places, mut kept) =
            (self.corpus(), 0, 0, [Vec::new(), Vec::new()]);
        let explain = |range: Range<usize>| {
            let sides = neighbours(range.start);
            let [left, right] =
                [0, 1].map(|side| (sides[side] != 0).then(|| counts[sides[side]][side]));
            ExplainedOccurrence {
                range,
                left,
                right,
                is_net: freq > 1 && left.max(right) <= Some(1),
            }
        };
        // Each strand is searched in the order of the documents, so that the first are kept.
        let mut search = |string: &[S], strands: Option<Strands<'_>>| {
            let mut room = [limit; 2];
            for_each_occurrence(corpus, string, |start| {
                if corpus.is_reverse(start) {
                    return;
                }
                let range = start..start + codes.len();
                let occurrence = explain(strands.map_or(range.clone(), |both| both.mirror(range)));
                let kind = usize::from(occurrence.is_net);
                (nf, places) = (nf + kind, places + 1);
                if let Some(left) = room[kind].checked_sub(1) {
                    room[kind] = left;
                    kept[kind].push(occurrence.range.start);
                }
            });
        };
        search(codes, None);
        if let Some(strands) = corpus.strands().filter(|_| self.copies_of(codes) == 1) {
            let mut reversed = codes.to_vec();
            strands.reverse_complement(&mut reversed);
            search(&reversed, Some(strands));
        }
        let in_text_order = |mut starts: Vec<usize>| {
            starts.sort_unstable_by_key(|&at| corpus.on_given_strand(at..at + codes.len()).start);
            starts
        };
        let [mut others, mut net] = kept.map(in_text_order);
        net.truncate(limit - others.len().min(limit / 2));
        others.truncate(limit - net.len());
        others.extend(net);
        let shown =
            in_text_order(others).into_iter().map(|start| explain(start..start + codes.len()));
        Ok(Explanation { freq, nf, omitted: places - shown.len(), occurrences: shown.collect() })
    }
}
