//! Turns the spans of one document into the byte ranges to cut from its text, and decides whether so
//! little is left that the document goes.

use std::ops::Range;

use netfreq_core::Unit;
use netfreq_files::Error;
use netfreq_options::ReadOptions;

use crate::align::{Aligner, push_joined, shifted};
use crate::cuts::{Cuts, DocumentCuts, kept};
use crate::seams::{add_cuts, as_text, last_untouched_line, whole_passages};
use crate::split_words::SplitWords;
use crate::tally::Tally;

/// What the bytes of a document are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Content {
    /// UTF-8, in which each invalid sequence is one gap.
    Text,
    /// Any bytes, each of which is a symbol.
    Bytes,
    /// The letters of a sequence, which has no words.
    Letters,
}

impl Content {
    /// What a document of text is when it is read with `options`.
    pub(crate) fn of(options: &ReadOptions) -> Self {
        if options.chosen_unit() == Unit::Byte { Self::Bytes } else { Self::Text }
    }
}

/// Takes a document that is not dropped, whole or in pieces.
///
/// A cut may depend on text that comes much later. So the caller holds all text that is not yet
/// *settled*, and passes it again together with the next piece.
pub(crate) struct TextCutter<'a> {
    cuts: &'a Cuts,
    aligner: Aligner,
    /// The length of the unsettled text that the aligner has seen, and the spans in that.
    aligned: usize,
    spans: Vec<Range<usize>>,
    /// Whether the document is left out unless something other than white space still comes.
    may_be_dropped: bool,
    split_words: SplitWords,
    tally: Tally,
}

/// The beginning of the unsettled text whose cuts are now known.
#[derive(Default)]
pub(crate) struct Settled {
    pub(crate) len: usize,
    pub(crate) cuts: Vec<Range<usize>>,
}

impl<'a> TextCutter<'a> {
    pub(crate) fn new(
        cuts: &'a Cuts,
        document: &DocumentCuts,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        Ok(Self {
            cuts,
            aligner: Aligner::new(document, options)?,
            aligned: 0,
            spans: Vec::new(),
            may_be_dropped: cuts.edits.drop_empty,
            split_words: SplitWords::default(),
            tally: if cuts.edits.cut_at.is_some() { Tally::default() } else { document.tally() },
        })
    }

    /// The length of the unsettled text that has been passed so far.
    pub(crate) fn held_len(&self) -> usize {
        self.aligned
    }

    /// The text position that follows the symbols so far.
    pub(crate) fn position(&self) -> usize {
        self.aligner.position
    }

    /// Whether all the rest of the document stays as it is.
    pub(crate) fn is_done(&self) -> bool {
        self.aligner.is_done()
            && self.spans.is_empty()
            && !self.may_be_dropped
            && !self.split_words.is_open()
    }

    /// Takes all `text` that is not settled. Unless it `is_last`, it must end where clean-up allows
    /// a split. If the last call settles nothing of a text, that [`is_dropped`](Self::is_dropped).
    pub(crate) fn settle(
        &mut self,
        text: &[u8],
        content: Content,
        is_last: bool,
    ) -> Result<Settled, Error> {
        let new = &text[self.aligned..];
        let found = match content {
            Content::Bytes => self.aligner.cuts_in_bytes(new),
            _ => self.aligner.cuts_in_text(new),
        }?;
        shifted(found, self.aligned).for_each(|span| push_joined(&mut self.spans, span));
        self.aligned = text.len();

        let (settled, tally) = self.shrunk(text, is_last);
        let is_blank = |part: &[u8]| {
            part.utf8_chunks().all(|c| c.invalid().is_empty() && c.valid().trim_start().is_empty())
        };
        self.may_be_dropped =
            self.may_be_dropped && kept(&text[..settled.len], &settled.cuts).all(is_blank);
        if self.may_be_dropped && !is_last {
            return Ok(Settled::default());
        }
        self.tally += tally;
        if self.may_be_dropped {
            return Ok(Settled::default());
        } else if self.cuts.edits.cut_at.is_none() && content != Content::Letters {
            self.split_words.add(text, &settled.cuts);
        }
        self.aligned -= settled.len;
        self.spans.retain(|span| span.end > settled.len);
        self.spans
            .iter_mut()
            .for_each(|span| *span = span.start - settled.len..span.end - settled.len);
        Ok(settled)
    }

    /// The cuts that can be settled now, and their totals if they differ from the spans.
    fn shrunk(&self, text: &[u8], is_last: bool) -> (Settled, Tally) {
        let mut tally = Tally::default();
        let Some(kind) = self.cuts.edits.cut_at else {
            return (Settled { len: text.len(), cuts: self.spans.clone() }, tally);
        };
        let text = &*as_text(text);
        // The line is context for the cuts on both of its sides, so it stays unsettled.
        let line = if is_last {
            Some(text.len()..text.len())
        } else {
            last_untouched_line(text, &self.spans)
        };
        let Some(line) = line else { return (Settled::default(), tally) };
        let spans = &self.spans[..self.spans.partition_point(|span| span.end <= line.start)];
        let (text, mut cuts) = (&text[..line.end], Vec::new());
        for passage in whole_passages(text, spans, kind) {
            add_cuts(text, passage, &mut cuts);
            tally.spans += 1;
        }
        let symbols_in = |cut: &Range<usize>| match self.cuts.size.unit {
            Unit::Byte => cut.len(),
            Unit::Word => text[cut.clone()].split_whitespace().count(),
            _ => text[cut.clone()].chars().count(),
        };
        tally.covered = cuts.iter().map(symbols_in).sum();
        (Settled { len: line.start, cuts }, tally)
    }

    /// After the last piece, whether the document is left out.
    pub(crate) fn is_dropped(&self) -> bool {
        self.may_be_dropped
    }

    /// Adds the document to the summary.
    pub(crate) fn finish(self) {
        let totals = Tally::of_document(self.tally.spans, self.tally.covered, self.may_be_dropped);
        self.cuts.tally.add(Tally { split_words: self.split_words.count(), ..totals });
    }
}
