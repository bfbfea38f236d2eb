//! The table of what a suite has measured.

use crate::report::{Cell, Table};

pub const MB: f64 = 1e6;

pub struct Figures {
    pub table: Table,
}

impl Figures {
    pub fn new(title: String) -> Self {
        Self { table: Table::new("figures", title).columns(&["input", "measure", "measured"]) }
    }

    pub fn add(&mut self, input: &str, measure: &str, measured: f64) {
        self.table.row([Cell::text(input), Cell::text(measure), Cell::measured(measured)]);
    }
}
