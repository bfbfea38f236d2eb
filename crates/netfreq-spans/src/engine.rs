//! Calls the stages: scan the text for a round of buckets, and solve each of them.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use netfreq_core::{Error, Monitor, Phase, Symbol};
use netfreq_kernel::Kernel;

use crate::anchor::Anchor;
use crate::marks::Marks;
use crate::parallel::map_on;
use crate::round::{Round, SortedStripe};
use crate::scan::Scanner;
use crate::solver::{self, Rule, Solver};
use crate::tuning::Tuning;
use crate::view::View;

/// One search for the copies under one rule.
pub(crate) struct Job<'a, S, K> {
    pub(crate) view: View<'a, S, K>,
    pub(crate) rule: Rule,
    pub(crate) tuning: Tuning,
    /// The memory that it may take. A refusal counts only that.
    pub(crate) spare: usize,
    pub(crate) marks: Marks<'a>,
    pub(crate) monitor: &'a dyn Monitor,
}

impl<S: Symbol, K: Kernel> Job<'_, S, K> {
    pub(crate) fn run(&self) -> Result<(), Error> {
        let Tuning { window, stripe_len, buckets, round_size, .. } = self.tuning;
        let stripes = self.view.stripes(window, stripe_len);
        // The first round is a guess. It also counts the anchors of all buckets, for the others.
        let expected = size_of::<Anchor>() * self.tuning.expected_anchors(self.view.len());
        let guess = 0..buckets.div_ceil(expected / 8 * 9 / round_size + 1);
        let (lens, round) = self.collect(&stripes, guess.clone(), round_size)?;
        let mut first = if round.is_some() { guess.end } else { 0 };
        round.map_or(Ok(()), |round| self.solve(&round, &lens[guess]))?;
        while first < buckets {
            let mut size = 0;
            let fitting = lens[first..].iter().take_while(|&&len| {
                size += SortedStripe::size_for(len, stripes.len());
                size <= round_size
            });
            let chosen = first..first + fitting.count().max(1);
            let needed = SortedStripe::size_for(lens[first], stripes.len()) + self.scanner_size();
            if needed > self.spare {
                return Err(self.refusal(needed));
            }
            let (_, round) = self.collect(&stripes, chosen.clone(), usize::MAX)?;
            round.map_or(Ok(()), |round| self.solve(&round, &lens[chosen.clone()]))?;
            first = chosen.end;
        }
        if self.rule == Rule::InReference {
            self.mark_echoes_of_copies(&stripes)?;
        }
        Ok(())
    }

    fn scanner_size(&self) -> usize {
        Scanner::<S, K>::SIZE + 2 * self.tuning.stripe_len * size_of::<Anchor>()
    }

    /// How many anchors each bucket has, and those of some `buckets` if they fit in `limit`.
    fn collect(
        &self,
        stripes: &[Range<usize>],
        buckets: Range<usize>,
        limit: usize,
    ) -> Result<(Vec<usize>, Option<Round>), Error> {
        let Self { view, tuning, monitor, .. } = *self;
        let threads = (self.spare / 2 / self.scanner_size()).clamp(1, rayon::current_num_threads());
        let size = AtomicUsize::new(0);
        let lens = Vec::from_iter((0..tuning.buckets).map(|_| AtomicUsize::new(0)));
        monitor.begin(Phase::Hashing, Some(stripes.iter().map(|s| s.len() as u64).sum()));
        let start = || (Scanner::new(view, tuning), Vec::new());
        let sorted = map_on(threads, stripes.len(), start, |(scanner, anchors), index| {
            monitor.check_cancelled()?;
            let (stripe, mut counts) = (&stripes[index], vec![0; tuning.buckets]);
            anchors.clear();
            let on_anchor = |anchor: Anchor| {
                let bucket = anchor.bucket(tuning.buckets);
                counts[bucket] += 1;
                // Without a branch, which would be mispredicted.
                anchors.push(anchor);
                anchors.truncate(anchors.len() - usize::from(!buckets.contains(&bucket)));
            };
            // The last of equal windows on the reverse strand is the first on the given one.
            match self.rule == Rule::EarlierOnEitherStrand && stripe.start >= view.split() {
                true => scanner.scan(stripe.clone(), true, on_anchor, |_, _| ()),
                false => scanner.scan(stripe.clone(), false, on_anchor, |echo, distance| {
                    self.mark_echo(echo, distance)
                }),
            }
            monitor.advance(stripe.len() as u64);
            lens.iter().zip(&counts).for_each(|(len, &n)| _ = len.fetch_add(n as usize, Relaxed));
            let own_size = size_of_val(&anchors[..]) + size_of_val(&counts[buckets.clone()]);
            let fits = size.fetch_add(own_size, Relaxed) + own_size <= limit;
            let sort = || SortedStripe::new(stripe.start, anchors, counts, buckets.clone());
            fits.then(sort).transpose()
        })?;
        let lens = lens.into_iter().map(AtomicUsize::into_inner).collect();
        Ok((lens, sorted.into_iter().collect::<Option<_>>().map(Round)))
    }

    #[inline(always)]
    fn mark_echo(&self, echo: Range<usize>, distance: usize) {
        if self.rule == Rule::Anywhere {
            self.marks.set(echo.start - distance..echo.start.min(echo.end - distance));
        }
        if self.rule != Rule::InReference {
            self.marks.set(echo);
        }
    }

    /// `lens` are those of the round's buckets.
    fn solve(&self, round: &Round, lens: &[usize]) -> Result<(), Error> {
        let Self { view, rule, tuning, marks, monitor, .. } = *self;
        let room = self.spare.saturating_sub(round.size_in_bytes());
        // A later step may have more members than the first.
        let wanted = 2 * solver::size_for(lens.iter().fold(1, |most, &len| most.max(len)));
        let threads = (room / wanted).clamp(1, rayon::current_num_threads());
        monitor.begin(Phase::Searching, Some(lens.iter().sum::<usize>() as u64));
        let start = || Solver::new(view, tuning, rule, marks, room / threads);
        let solved = map_on(threads, lens.len(), start, |solver, bucket| {
            monitor.check_cancelled()?;
            solver.solve(round.bucket(bucket), lens[bucket])?;
            monitor.advance(lens[bucket] as u64);
            Ok(())
        });
        solved.map(drop).map_err(|error| match error {
            Error::MemoryLimit { needed, .. } => {
                self.refusal(round.size_in_bytes() + needed * threads)
            }
            other => other,
        })
    }

    /// An echo is in the reference if the windows that it repeats are, which is known only now.
    fn mark_echoes_of_copies(&self, stripes: &[Range<usize>]) -> Result<(), Error> {
        let (marks, split) = (self.marks, self.view.split());
        let in_corpus = |windows: &Range<usize>| windows.start - split..windows.end - split;
        let has_copies =
            |stripe: &&Range<usize>| stripe.start >= split && marks.may_have(in_corpus(stripe));
        let stripes = Vec::from_iter(stripes.iter().filter(has_copies));
        let threads = (self.spare / Scanner::<S, K>::SIZE).clamp(1, rayon::current_num_threads());
        let start = || Scanner::new(self.view, self.tuning);
        let marked = map_on(threads, stripes.len(), start, |scanner, index| {
            let on_echo = |echo, distance| marks.repeat(in_corpus(&echo), distance);
            scanner.scan(stripes[index].clone(), false, drop, on_echo);
            self.monitor.check_cancelled()
        });
        marked.map(drop)
    }

    fn refusal(&self, needed: usize) -> Error {
        Error::MemoryLimit { needed, limit: self.spare }
    }
}
