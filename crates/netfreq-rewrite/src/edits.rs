//! The options that decide what is done with the spans.

use netfreq_core::Unit;
use netfreq_files::{Error, named_enum};

use crate::refusal::Refusal;

named_enum! {
    /// The parts of a text that a cut may not split.
    CutAt, "boundary" {
        /// The words of Unicode's UAX #29. Each Han character is one.
        Word = "word",
        /// The sentences of UAX #29. A line end also ends a sentence.
        Sentence = "sentence",
        /// Lines.
        Line = "line",
    }
}

/// Options that change what is done with the spans. They apply in the order of the fields.
#[derive(Clone, Debug, Default)]
pub struct Edits {
    /// If set, a document is left out when spans cover more than this fraction of its symbols.
    pub drop_above: Option<f64>,
    /// Fewer symbols than this between two spans, or beside a document's edge, are cut too.
    pub min_keep: Option<usize>,
    /// If set, each cut shrinks to whole words, sentences or lines.
    pub cut_at: Option<CutAt>,
    /// Whether a document is left out if only white space is left of it.
    pub drop_empty: bool,
    /// Whether the last three get the values that suit training data, unless they are set.
    pub is_tidy: bool,
    /// If set, nothing is cut, and each record gets its cuts as a field of this name.
    pub annotation: Option<String>,
    /// Whether Parquet, CSV, TSV and JSON arrays keep their format, rather than becoming JSONL.
    pub keeps_format: bool,
}

impl Edits {
    /// Fills each option that is not set from `other`.
    #[must_use]
    pub fn or(self, other: &Self) -> Self {
        Self {
            drop_above: self.drop_above.or(other.drop_above),
            min_keep: self.min_keep.or(other.min_keep),
            cut_at: self.cut_at.or(other.cut_at),
            drop_empty: self.drop_empty || other.drop_empty,
            is_tidy: self.is_tidy || other.is_tidy,
            annotation: self.annotation.or(other.annotation.clone()),
            keeps_format: self.keeps_format || other.keeps_format,
        }
    }

    /// Whether any option is set.
    pub fn has_any(&self) -> bool {
        let Self { drop_above, min_keep, cut_at, drop_empty, is_tidy, annotation, keeps_format } =
            self;
        let are_set =
            [drop_above.is_some(), min_keep.is_some(), cut_at.is_some(), annotation.is_some()];
        are_set.contains(&true) || *drop_empty || *is_tidy || *keeps_format
    }

    /// Fails if `drop_above` is not between 0 and 1, or an option does not suit the `unit`.
    pub fn check(&self, unit: Unit) -> Result<(), Error> {
        match (self.drop_above, self.cut_at) {
            (Some(limit), _) if !(0.0..=1.0).contains(&limit) => {
                Err(Refusal::BadFraction(limit).into())
            }
            (_, Some(boundary)) if unit.is_token() => {
                Err(Refusal::BoundaryInIds(boundary.name()).into())
            }
            _ => Ok(()),
        }
    }

    /// The same with the values that `is_tidy` stands for.
    pub(crate) fn for_unit(self, unit: Unit) -> Self {
        if !self.is_tidy {
            return self;
        }
        self.or(&Self {
            min_keep: Some(if unit == Unit::Word { 4 } else { 20 }),
            cut_at: (!unit.is_token()).then_some(CutAt::Sentence),
            drop_empty: true,
            ..Self::default()
        })
    }
}
