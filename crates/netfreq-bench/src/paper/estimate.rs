//! A mean, and how sure it is.

use crate::report::Cell;
use crate::text::grouped;

/// A mean with its 95% confidence interval.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub mean: f64,
    /// Half the interval's width. NaN if nothing tells.
    pub margin: f64,
    /// The queries or the runs that were timed.
    pub sample: usize,
}

impl Estimate {
    pub const NONE: Self = Self { mean: f64::NAN, margin: f64::NAN, sample: 0 };

    /// From repeated runs, by Student's t.
    pub fn of_runs(seconds: &[f64]) -> Self {
        const T: [f64; 10] = [f64::NAN, 12.71, 4.30, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26];
        let (sample, count) = (seconds.len(), seconds.len() as f64);
        let mean = seconds.iter().sum::<f64>() / count;
        let variance =
            seconds.iter().map(|time| (time - mean).powi(2)).sum::<f64>() / (count - 1.0);
        Self { mean, margin: T[sample.clamp(1, T.len()) - 1] * (variance / count).sqrt(), sample }
    }

    pub fn times(self, factor: f64) -> Self {
        Self { mean: self.mean * factor, margin: self.margin * factor, ..self }
    }

    pub fn low(self) -> f64 {
        (self.mean - self.margin).clamp(0.0, f64::MAX)
    }

    pub fn high(self) -> f64 {
        self.mean + self.margin
    }

    /// The [`cell`](Self::cell) with the size of the sample, if that is not `all` queries.
    pub fn cell_among(self, all: usize) -> Cell {
        let is_sample = self.sample < all;
        self.cell(&if is_sample { format!(" ({})", grouped(self.sample)) } else { String::new() })
    }

    /// The mean, shown with the margin and a `remark`.
    pub fn cell(self, remark: &str) -> Cell {
        let Cell::Number { value, shown } = Cell::measured(self.mean) else { return Cell::Empty };
        let decimals = shown.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let margin = if self.margin.is_finite() {
            format!(" ± {:.decimals$}", self.margin)
        } else {
            String::new()
        };
        Cell::Number { value, shown: format!("{shown}{margin}{remark}") }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_give_an_interval_from_the_second_on() {
        assert_eq!(Estimate::of_runs(&[2.0]).cell("").shown(), "2.00");
        assert_eq!(Estimate::of_runs(&[1.0, 2.0, 3.0]).cell("!").shown(), "2.00 ± 2.48!");
    }
}
