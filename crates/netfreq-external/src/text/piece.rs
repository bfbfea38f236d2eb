//! A part of the text that one task can hold.

use std::ops::Range;

use netfreq_core::Section;
use serde::{Deserialize, Serialize};

use crate::store::StageName;

/// The name under which the shares of the corpus, or of the reference, are stored.
pub(super) fn stage_name(is_reference: bool) -> StageName {
    if is_reference { "reference" } else { "text" }
}

/// The [`Piece::symbols`] of a piece that a roll-back has shortened. It is recounted when opened.
pub(super) const UNCOUNTED: usize = usize::MAX;

/// The blocks of a piece, in order. One more follows, with each document's offset in its input file.
pub(super) const SECTIONS: [Section; 6] = [
    Section::Text,
    Section::Alphabet,
    Section::Words,
    Section::DocumentStarts,
    Section::NameRuns,
    Section::Names,
];

/// The description of a piece. Resumed runs read it back, so its stored fields must not change.
///
/// A piece is a corpus with its own alphabet, so no task needs the whole dictionary. Pieces overlap.
/// Each position is *owned* by one piece, which also holds a margin on both sides of it:
///
/// ```text
/// piece 0   $ a b c d e f g $          own: a to e
/// piece 1       $ d e f g h i j k $    own: f to i
/// ```
///
/// Positions and documents are numbered in the whole text.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Piece {
    /// The destination of its blocks in its share's spill file.
    pub(super) slot: usize,
    /// The position of its first boundary.
    pub(crate) start: usize,
    pub(super) text_len: usize,
    pub(super) len: usize,
    pub(crate) own: Range<usize>,
    /// The number of symbols at the positions that it owns.
    pub(crate) symbols: usize,
    /// Its documents. Any that are stored after these belong to an input that was left out.
    pub(crate) documents: Range<usize>,
    /// Whether its first document began in an earlier piece.
    pub(crate) continues: bool,
    /// The offset in that document of the piece's position 1.
    pub(super) first_offset: usize,
    /// The position at which the piece's part of that document ends.
    pub(crate) first_end: usize,
    /// The size of its alphabet.
    pub(crate) sigma: usize,
    pub(super) has_t: bool,
    pub(super) has_u: bool,
    /// Spelled prefixes of some suffixes, from which the partitions of a job for rows are chosen.
    pub(crate) samples: Vec<Vec<u8>>,
    #[serde(skip)]
    pub(super) share: usize,
    #[serde(skip)]
    pub(crate) is_reference: bool,
}

impl Piece {
    /// Converts positions in the whole text to positions in the piece's own corpus.
    #[inline]
    pub(crate) fn local(&self, range: Range<usize>) -> Range<usize> {
        range.start - self.start..range.end - self.start
    }

    /// Converts an offset in one of the piece's own documents to the offset in the whole document.
    pub(super) fn whole_offset(&self, local_document: usize, offset: usize) -> usize {
        if local_document == 0 { self.first_offset + offset } else { offset }
    }

    /// The documents that begin in it.
    pub(crate) fn new_documents(&self) -> Range<usize> {
        self.documents.start + usize::from(self.continues)..self.documents.end
    }

    /// The same piece, with this many more positions and documents before it.
    pub(super) fn shifted(self, positions: usize, documents: usize) -> Self {
        Self {
            start: self.start + positions,
            own: self.own.start + positions..self.own.end + positions,
            documents: self.documents.start + documents..self.documents.end + documents,
            first_end: self.first_end + positions,
            ..self
        }
    }
}

/// The summary in the spill file of a share.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Manifest {
    pub(super) pieces: Vec<Piece>,
    /// The checksum of its input files, if they are to be rewritten.
    pub(super) checksum: u64,
    pub(super) notices: Vec<String>,
}
