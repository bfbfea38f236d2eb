//! What a run has found.

use serde::Serialize;

use super::environment::Environment;
use super::plot::Plot;
use super::table::Table;
use crate::data::Provenance;

/// Everything that one run found.
#[derive(Debug, Serialize)]
pub struct Report {
    pub environment: Environment,
    pub sections: Vec<Section>,
}

/// The results on one data set, or of one suite.
#[derive(Debug, Default, Serialize)]
pub struct Section {
    pub title: String,
    pub data: Vec<Provenance>,
    pub tables: Vec<Table>,
    pub plots: Vec<Plot>,
}
