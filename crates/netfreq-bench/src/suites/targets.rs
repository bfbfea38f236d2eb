//! The table of targets and what was measured for them.

use crate::report::{Cell, Table};

/// Targets count in millions of bytes, which is the stricter reading of MB.
pub const MB: f64 = 1e6;

#[derive(Clone, Copy, Debug)]
pub enum Target {
    AtMost(f64),
    AtLeast(f64),
    Under(f64),
    /// The figure is only reported.
    None,
}

impl Target {
    /// The default peak memory in MB, which is set for byte-sized symbols only.
    pub fn peak_mb(symbols: f64, sigma: usize) -> Self {
        Self::AtMost(5.0 * symbols / MB + 256.0).when(sigma <= 256)
    }

    /// This target where it `applies`, and none elsewhere.
    pub fn when(self, applies: bool) -> Self {
        if applies { self } else { Self::None }
    }
}

pub struct Targets {
    pub table: Table,
    /// Targets are set for whole, real inputs: on others a verdict would mislead.
    pub gives_verdicts: bool,
}

impl Targets {
    pub fn new(title: String, gives_verdicts: bool) -> Self {
        let columns = ["input", "measure", "target", "measured", "verdict"];
        Self { table: Table::new("targets", title).columns(&columns), gives_verdicts }
    }

    pub fn add(&mut self, input: &str, measure: &str, target: Target, measured: f64) {
        let (bound, is_met) = match target {
            Target::AtMost(limit) => (Some(("at most", limit)), measured <= limit),
            Target::AtLeast(limit) => (Some(("at least", limit)), measured >= limit),
            Target::Under(limit) => (Some(("under", limit)), measured < limit),
            Target::None => (None, false),
        };
        let shown =
            |(words, limit): (&str, f64)| format!("{words} {}", (limit * 100.0).round() / 100.0);
        let verdict = match bound {
            Some(_) if self.gives_verdicts => Cell::text(if is_met { "met" } else { "MISSED" }),
            _ => Cell::Empty,
        };
        let target = bound.map(shown).map_or(Cell::Empty, Cell::Text);
        let names = [input, measure].map(Cell::text);
        self.table.row(names.into_iter().chain([target, Cell::measured(measured), verdict]));
    }
}

#[cfg(test)]
mod tests {
    use super::Target::{AtLeast, AtMost, Under};
    use super::*;

    #[test]
    fn verdicts_follow_the_bounds() {
        let mut targets = Targets::new(String::new(), true);
        for target in [AtMost(1.0), AtLeast(1.0), Under(1.0), Target::None] {
            for measured in [0.99, 1.0, 1.01] {
                targets.add("", "", target, measured);
            }
        }
        let verdicts: Vec<_> = targets.table.rows.iter().map(|row| row[4].shown()).collect();
        assert_eq!(verdicts.join(","), "met,met,MISSED,MISSED,met,met,met,MISSED,MISSED,,,");
    }
}
