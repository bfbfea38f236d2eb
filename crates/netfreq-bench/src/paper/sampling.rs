//! The mean time of all queries, from a sample.
//!
//! A few frequent queries decide the mean, and a plain sample would often miss them. But each query's
//! frequency is known. So the queries are put in *strata*, one for each doubling of frequency, each
//! stratum is sampled, and its mean counts by its size.

use fastrand::Rng;

use super::estimate::Estimate;

/// The queries of each stratum that are always timed, so that it has a variance.
const LEAST: usize = 3;

/// A search takes about as long as visiting so many occurrences.
const SEARCH: f64 = 100.0;

fn stratum_of(frequency: usize) -> usize {
    frequency.checked_ilog2().map_or(0, |log| log as usize + 1)
}

/// A seeded order of the queries, each beginning of which is a sample of every stratum.
pub struct Plan {
    /// Each query's index, and its stratum.
    order: Vec<(usize, usize)>,
    sizes: [usize; 65],
    least: usize,
}

impl Plan {
    /// The queries are in random order already. A stratum's share grows with the root of its cost,
    /// which gives the narrowest interval in a given time if times vary in proportion to that.
    pub fn new(frequencies: &[usize], seed: u64) -> Self {
        let (mut sizes, mut seen, mut rng) = ([0; 65], [0; 65], Rng::with_seed(seed));
        frequencies.iter().for_each(|&frequency| sizes[stratum_of(frequency)] += 1);
        let keyed = |(index, &frequency)| {
            let stratum = stratum_of(frequency);
            seen[stratum] += 1;
            let weight = sizes[stratum] as f64 * (SEARCH + (stratum as f64).exp2()).sqrt();
            let key = if seen[stratum] > LEAST {
                (seen[stratum] as f64 - rng.f64()) / weight
            } else {
                -rng.f64()
            };
            (key, index, stratum)
        };
        let mut all = Vec::from_iter(frequencies.iter().enumerate().map(keyed));
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        let order = all.into_iter().map(|(_, index, stratum)| (index, stratum)).collect();
        Self { order, sizes, least: sizes.iter().map(|&size| size.min(LEAST)).sum() }
    }
}

#[derive(Clone, Copy, Default)]
struct Sums {
    count: f64,
    times: f64,
    squares: f64,
}

/// The times of the first queries of a plan.
pub struct Sample<'a> {
    plan: &'a Plan,
    strata: [Sums; 65],
    len: usize,
    seconds: f64,
}

impl<'a> Sample<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { plan, strata: [Sums::default(); 65], len: 0, seconds: 0.0 }
    }

    /// Has `time` give the seconds of further queries, until all have taken `seconds`.
    pub fn grow<E>(
        &mut self,
        seconds: f64,
        mut time: impl FnMut(usize) -> Result<f64, E>,
    ) -> Result<(), E> {
        while let Some(&(index, stratum)) = self.plan.order.get(self.len)
            && (self.seconds < seconds || self.len < self.plan.least)
        {
            let (time, sums) = (time(index)?, &mut self.strata[stratum]);
            *sums = Sums {
                count: sums.count + 1.0,
                times: sums.times + time,
                squares: sums.squares + time * time,
            };
            (self.len, self.seconds) = (self.len + 1, self.seconds + time);
        }
        Ok(())
    }

    /// The mean seconds of such queries. The interval allows for the sample, and for the drawing of
    /// the queries from the text.
    pub fn estimate(&self) -> Estimate {
        self.estimate_as_of(false)
    }

    /// The same with the `mean` that a pass over all queries has had.
    pub fn estimate_with_pass(&self, mean: f64) -> Estimate {
        Estimate { mean, sample: self.plan.order.len(), ..self.estimate_as_of(true) }
    }

    fn estimate_as_of(&self, is_whole: bool) -> Estimate {
        let all = self.plan.order.len() as f64;
        let (mut mean, mut mean_square, mut of_sampling) = (0.0, 0.0, 0.0);
        for (sums, &size) in self.strata.iter().zip(&self.plan.sizes).filter(|(_, size)| **size > 0)
        {
            let (share, own_mean) = (size as f64 / all, sums.times / sums.count);
            let variance =
                (sums.squares - sums.times * own_mean).max(0.0) / (sums.count - 1.0).max(1.0);
            mean += share * own_mean;
            mean_square += share * sums.squares / sums.count;
            of_sampling += share * share * variance * (1.0 / sums.count - 1.0 / size as f64);
        }
        let of_drawing = (mean_square - mean * mean).max(0.0) / (all - 1.0);
        let margin = 1.96 * (of_drawing + if is_whole { 0.0 } else { of_sampling }).sqrt();
        if self.len == 0 { Estimate::NONE } else { Estimate { mean, margin, sample: self.len } }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One query in a thousand takes most of the time.
    fn skewed(rng: &mut Rng) -> (usize, f64) {
        let frequency =
            if rng.u16(..1000) == 0 { rng.usize(50_000..900_000) } else { rng.usize(..50) };
        (frequency, (100.0 + frequency as f64) * (0.5 + rng.f64()))
    }

    #[test]
    fn small_samples_of_skewed_times_mostly_cover_the_true_mean() {
        let true_mean = 100.0 + 0.999 * 24.5 + 0.001 * 475_000.0;
        let covers = |&seed: &u64| {
            let mut rng = Rng::with_seed(seed);
            let (frequencies, times): (Vec<_>, Vec<_>) =
                (0..40_000).map(|_| skewed(&mut rng)).unzip();
            let plan = Plan::new(&frequencies, seed);
            let mut sample = Sample::new(&plan);
            sample.grow(10_000.0 * true_mean, |index| Ok::<_, ()>(times[index])).unwrap();
            let estimate = sample.estimate();
            assert!(estimate.sample < 4000 && estimate.margin < 0.5 * true_mean, "{estimate:?}");
            (estimate.low()..estimate.high()).contains(&true_mean)
        };
        assert!((88..=99).contains(&(0..100).filter(covers).count()));
    }

    #[test]
    fn a_sample_of_all_has_the_plain_mean() {
        let (plan, times) = (Plan::new(&[0, 1, 1, 700, 0], 1), [1.0, 2.0, 3.0, 40.0, 4.0]);
        let mut sample = Sample::new(&plan);
        sample.grow(0.0, |index| Ok::<_, ()>(times[index])).unwrap();
        assert!(sample.estimate().sample == 5 && (sample.estimate().mean - 10.0).abs() < 1e-9);
    }
}
