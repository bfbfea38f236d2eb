//! What deduplication did.

use std::fmt;
use std::ops::Range;

use netfreq_core::Unit;

use super::cuts::Cuts;
use crate::error::Error;
use crate::read::stream::Codec;

/// What deduplication did. It displays as one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DedupSummary {
    unit: Unit,
    is_annotated: bool,
    spans: usize,
    covered: usize,
    symbols: usize,
    affected: usize,
    dropped: usize,
    documents: usize,
    surprise: Option<Surprise>,
}

/// What the one output is, though its name says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Surprise {
    Packing(Option<Codec>),
    Jsonl,
}

impl Cuts {
    pub(super) fn summary(&self, surprise: Option<Surprise>) -> Result<DedupSummary, Error> {
        let (documents, (unit, symbols), is_annotated) =
            (self.documents(), self.symbols(), self.annotation.is_some());
        let [mut spans, mut covered, mut affected, mut dropped] = [0; 4];
        for cuts in self.affected(0..documents) {
            let cuts = cuts?;
            (affected, dropped) = (affected + 1, dropped + usize::from(cuts.is_dropped));
            spans += cuts.spans.len();
            covered += cuts.spans.iter().map(Range::len).sum::<usize>();
        }
        Ok(DedupSummary {
            unit,
            is_annotated,
            spans,
            covered,
            symbols,
            affected,
            dropped,
            documents,
            surprise,
        })
    }
}

impl DedupSummary {
    /// The number of spans, with those in documents that are left out.
    pub fn spans(&self) -> usize {
        self.spans
    }

    /// The symbols in the spans.
    pub fn covered(&self) -> usize {
        self.covered
    }

    /// The symbols in the corpus.
    pub fn symbols(&self) -> usize {
        self.symbols
    }

    /// The documents that have spans.
    pub fn affected(&self) -> usize {
        self.affected
    }

    /// The documents that are left out.
    pub fn dropped(&self) -> usize {
        self.dropped
    }

    /// The documents in the corpus.
    pub fn documents(&self) -> usize {
        self.documents
    }

    /// What a user should know besides, if anything. A program should show it.
    pub fn remark(&self) -> Option<String> {
        let what = match self.surprise? {
            Surprise::Packing(Some(codec)) => format!("{}-compressed", codec.name()),
            Surprise::Packing(None) => "uncompressed".to_owned(),
            Surprise::Jsonl => "uncompressed JSONL".to_owned(),
        };
        Some(format!("the output is {what}, whatever its name says"))
    }
}

impl fmt::Display for DedupSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counted = |count, what| format!("{count} {what}{}", if count == 1 { "" } else { "s" });
        let symbol = match self.unit {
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
            counted(self.documents, "document"),
            self.covered,
            counted(self.symbols, symbol),
            100.0 * self.covered as f64 / self.symbols.max(1) as f64,
        )?;
        match self.dropped {
            0 => Ok(()),
            dropped => write!(f, "; left out {}", counted(dropped, "document")),
        }
    }
}
