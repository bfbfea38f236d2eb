//! A part of the text that one task can hold.

use std::ops::Range;

use netfreq_core::Section;
use serde::{Deserialize, Serialize};

use crate::store::Shelf;

/// Where the shares of the corpus and of the reference are filed.
pub(super) fn shelf(is_reference: bool) -> Shelf {
    if is_reference { "reference" } else { "text" }
}

/// The blocks of a piece. After them comes one with where each document is stored in its input.
pub(super) const SECTIONS: [Section; 6] = [
    Section::Text,
    Section::Alphabet,
    Section::Words,
    Section::DocumentStarts,
    Section::NameRuns,
    Section::Names,
];

/// What is known of a piece without loading it.
///
/// A piece is a corpus with an alphabet of its own, so no dictionary is ever whole. It begins with a
/// copy of the end of the one before, so that each position has its reach in the piece that owns it:
///
/// ```text
/// piece 0   $ a b c d e f g $          own: a to e
/// piece 1       $ d e f g h i j k $    own: f to i
/// ```
///
/// Positions and documents count in the whole text.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Piece {
    /// Its destination in the parcel of its share.
    pub(super) slot: usize,
    /// The position of its first boundary.
    pub(crate) start: usize,
    pub(super) text_len: usize,
    pub(super) len: usize,
    pub(crate) own: Range<usize>,
    /// The symbols among those.
    pub(crate) symbols: usize,
    /// Its documents. Any after those belong to an input that was left out.
    pub(crate) documents: Range<usize>,
    /// Whether the first has begun in the piece before, the offset in it of the piece's position 1,
    /// and where the piece's part of it ends.
    pub(crate) continues: bool,
    pub(super) first_offset: usize,
    pub(crate) first_end: usize,
    pub(crate) sigma: usize,
    /// Whether it has a T, and a U.
    pub(super) letters: [bool; 2],
    /// The beginnings of some suffixes, spelled.
    pub(crate) samples: Vec<Vec<u8>>,
    #[serde(skip)]
    pub(super) share: usize,
    #[serde(skip)]
    pub(crate) is_reference: bool,
}

impl Piece {
    /// Positions of the whole as those of the piece's own corpus.
    #[inline]
    pub(crate) fn local(&self, range: Range<usize>) -> Range<usize> {
        range.start - self.start..range.end - self.start
    }

    /// The documents that begin in it.
    pub(crate) fn new_documents(&self) -> Range<usize> {
        self.documents.start + usize::from(self.continues)..self.documents.end
    }

    /// The same piece after so many more positions and documents.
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

/// The note of a share.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Manifest {
    pub(super) pieces: Vec<Piece>,
    /// That of its files, if they are to be written again.
    pub(super) checksum: u64,
    pub(super) notices: Vec<String>,
}
