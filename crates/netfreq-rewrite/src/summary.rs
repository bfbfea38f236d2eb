//! The totals that a program reports after deduplication.

use std::fmt;

use netfreq_core::Unit;
use netfreq_files::{Codec, Error};

use crate::cuts::{CorpusSize, Cuts};

/// How much deduplication has cut or marked. It displays as one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DedupSummary {
    size: CorpusSize,
    is_annotated: bool,
    spans: usize,
    covered: usize,
    affected: usize,
    dropped: usize,
    misnamed: Option<Misnamed>,
}

/// The actual format of a single output file whose name suggests another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Misnamed {
    Compression(Option<Codec>),
    Jsonl,
}

impl Cuts {
    pub(crate) fn summary(&self, misnamed: Option<Misnamed>) -> Result<DedupSummary, Error> {
        let mut summary = DedupSummary {
            size: self.size,
            is_annotated: self.edits.annotation.is_some(),
            spans: 0,
            covered: 0,
            affected: 0,
            dropped: 0,
            misnamed,
        };
        for cuts in self.affected(0..self.size.documents) {
            let cuts = cuts?;
            summary.spans += cuts.count;
            summary.covered += cuts.covered;
            summary.affected += 1;
            summary.dropped += usize::from(cuts.is_dropped);
        }
        Ok(summary)
    }
}

impl DedupSummary {
    /// The number of spans, including those in documents that are left out.
    pub fn spans(&self) -> usize {
        self.spans
    }

    /// The number of symbols in the spans.
    pub fn covered(&self) -> usize {
        self.covered
    }

    /// The number of symbols in the corpus.
    pub fn symbols(&self) -> usize {
        self.size.symbols
    }

    /// The number of documents that have spans.
    pub fn affected(&self) -> usize {
        self.affected
    }

    /// The number of documents that are left out.
    pub fn dropped(&self) -> usize {
        self.dropped
    }

    /// The number of documents in the corpus.
    pub fn documents(&self) -> usize {
        self.size.documents
    }

    /// A warning that a program should show, if the output is not what its name suggests.
    pub fn remark(&self) -> Option<String> {
        let what = match self.misnamed? {
            Misnamed::Compression(Some(codec)) => format!("{}-compressed", codec.name()),
            Misnamed::Compression(None) => "uncompressed".to_owned(),
            Misnamed::Jsonl => "uncompressed JSONL".to_owned(),
        };
        Some(format!("the output is {what}, whatever its name says"))
    }
}

impl fmt::Display for DedupSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counted = |count, what| format!("{count} {what}{}", if count == 1 { "" } else { "s" });
        let symbol = match self.size.unit {
            Unit::Char => "character",
            Unit::Byte => "byte",
            Unit::Word => "word",
            _ => "token",
        };
        write!(
            f,
            "{} {} in {} of {}: {} of {} ({:.1}%)",
            if self.is_annotated { "marked" } else { "cut" },
            counted(self.spans, "span"),
            self.affected,
            counted(self.size.documents, "document"),
            self.covered,
            counted(self.size.symbols, symbol),
            100.0 * self.covered as f64 / self.size.symbols.max(1) as f64,
        )?;
        match self.dropped {
            0 => Ok(()),
            dropped => write!(f, "; left out {}", counted(dropped, "document")),
        }
    }
}
