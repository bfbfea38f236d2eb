//! The totals that a program reports after deduplication.

use std::fmt;

use netfreq_core::Unit;
use netfreq_files::Codec;
use netfreq_options::{InputFormat, Spelling};

use crate::cuts::{CorpusSize, Cuts};
use crate::tally::Tally;

/// How much deduplication has cut or marked. It displays as one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DedupSummary {
    size: CorpusSize,
    is_annotated: bool,
    tally: Tally,
    misnamed: Option<Misnamed>,
    spelling: Spelling,
}

/// The actual format of a single output file whose name suggests another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Misnamed {
    Compression(Option<Codec>),
    Jsonl,
    Format(InputFormat),
}

impl Cuts {
    /// The summary of the files that have been written.
    pub(crate) fn summary(&self, misnamed: Option<Misnamed>, spelling: Spelling) -> DedupSummary {
        let (is_annotated, tally) = (self.edits.annotation.is_some(), *self.tally.lock());
        DedupSummary { size: self.size, is_annotated, tally, misnamed, spelling }
    }
}

impl DedupSummary {
    /// The number of spans, including those in documents that are left out.
    pub fn spans(&self) -> usize {
        self.tally.spans
    }

    /// The number of symbols in the spans.
    pub fn covered(&self) -> usize {
        self.tally.covered
    }

    /// The number of symbols in the corpus.
    pub fn symbols(&self) -> usize {
        self.size.symbols
    }

    /// The number of documents that have spans.
    pub fn affected(&self) -> usize {
        self.tally.affected
    }

    /// The number of documents that are left out.
    pub fn dropped(&self) -> usize {
        self.tally.dropped
    }

    /// The number of documents in the corpus.
    pub fn documents(&self) -> usize {
        self.size.documents
    }

    /// The number of cuts that begin or end inside a word, in the documents that stay.
    pub fn split_words(&self) -> usize {
        self.tally.split_words
    }

    /// What a program should tell its user about the outputs, including any [`remark`](Self::remark).
    pub fn notices(&self) -> Vec<String> {
        let mut notices = Vec::from_iter(self.remark());
        if self.tally.converted > 0 {
            let option = self.spelling.of("keep-format", Some("true"));
            notices.push(format!(
                "tables and JSON arrays were written as JSONL, without their other columns; pass \
                 {option} to write them as they came"
            ));
        }
        if self.tally.parallel_lists > 0 {
            let notice =
                "other lists that are as long as a record's ids, such as labels, were cut alike";
            notices.push(notice.to_owned());
        }
        notices
    }

    /// A warning that a program should show, if the output is not what its name suggests.
    pub fn remark(&self) -> Option<String> {
        let what = match self.misnamed? {
            Misnamed::Compression(Some(codec)) => format!("{}-compressed", codec.name()),
            Misnamed::Compression(None) => "uncompressed".to_owned(),
            Misnamed::Jsonl => "uncompressed JSONL".to_owned(),
            Misnamed::Format(format) => format!("{format} like the input"),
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
            counted(self.tally.spans, "span"),
            self.tally.affected,
            counted(self.size.documents, "document"),
            self.tally.covered,
            counted(self.size.symbols, symbol),
            100.0 * self.tally.covered as f64 / self.size.symbols.max(1) as f64,
        )?;
        match self.tally.dropped {
            0 => Ok(()),
            dropped => write!(f, "; left out {}", counted(dropped, "document")),
        }
    }
}
