//! A text on disk, in pieces.

mod piece;
mod spiller;

use std::ops::Range;
use std::sync::Arc;

use netfreq_core::{Address, Corpus, CorpusBuilder, Documents, Pages, Section, Unit};
use netfreq_files::Error;

pub(crate) use self::piece::Piece;
use self::piece::{Manifest, SECTIONS, shelf};
pub(crate) use self::spiller::SAMPLE_LEN;
pub use self::spiller::Spiller;
use crate::question::Symbols;
use crate::spelling::Speller;
use crate::store::Block;
use crate::workspace::Workspace;

/// A corpus, and perhaps a reference, as [`Spiller`]s have written them.
///
/// The reference has the first text positions. Each numbers its documents from 0.
#[derive(Debug)]
pub struct Text {
    pub(crate) workspace: Workspace,
    pub(crate) unit: Unit,
    pub(crate) has_both_strands: bool,
    pub(crate) is_rna: bool,
    pub(crate) has_reference: bool,
    pub(crate) pieces: Vec<Piece>,
    /// The first position of the corpus.
    pub(crate) corpus_start: usize,
    /// For each share of the corpus, its pieces and its checksum.
    pub(crate) shares: Vec<(Range<usize>, u64)>,
    notices: Vec<String>,
}

impl Text {
    /// Whether a share has been written.
    pub fn has_share(workspace: &Workspace, index: usize, is_reference: bool) -> bool {
        workspace.store.has(shelf(is_reference), index)
    }

    /// Joins so many `shares` of a corpus, and of a reference.
    ///
    /// # Errors
    /// If one is missing or damaged, or both strands are wanted of a mix of DNA and RNA.
    pub fn open(
        workspace: &Workspace,
        symbols: Symbols,
        shares: usize,
        reference_shares: usize,
    ) -> Result<Self, Error> {
        let mut text = Self {
            workspace: workspace.clone(),
            unit: symbols.unit,
            has_both_strands: symbols.has_both_strands,
            is_rna: false,
            has_reference: reference_shares > 0,
            pieces: Vec::new(),
            corpus_start: 0,
            shares: Vec::new(),
            notices: Vec::new(),
        };
        text.add_shares(reference_shares, true)?;
        (text.corpus_start, text.shares) = (text.end() + 1, Vec::new());
        text.add_shares(shares, false)?;
        let [has_t, has_u] =
            [0, 1].map(|letter| text.corpus_pieces().any(|piece| piece.letters[letter]));
        text.is_rna = text.has_both_strands && has_u;
        if text.is_rna && has_t {
            let problem = "it has both T and U, so A has no one complement; write all sequences with one of them";
            return Err(Error::malformed("the corpus", None, problem));
        }
        Ok(text)
    }

    fn add_shares(&mut self, shares: usize, is_reference: bool) -> Result<(), Error> {
        let mut documents = 0;
        for share in 0..shares {
            let Manifest { pieces, checksum, mut notices } =
                self.workspace.store.parcel(shelf(is_reference), share)?.note()?;
            let (first, start) = (self.pieces.len(), self.end().max(self.corpus_start));
            for piece in pieces {
                let mut piece = Piece { share, is_reference, ..piece.shifted(start, documents) };
                if piece.symbols == usize::MAX {
                    piece.symbols = spiller::count_symbols(
                        &self.load_given(&piece)?,
                        piece.local(piece.own.clone()),
                        self.has_both_strands,
                    );
                }
                self.pieces.push(piece);
            }
            documents = self.pieces[first..].last().map_or(documents, |last| last.documents.end);
            self.shares.push((first..self.pieces.len(), checksum));
            notices.retain(|notice| !self.notices.contains(notice));
            self.notices.append(&mut notices);
        }
        Ok(())
    }

    fn end(&self) -> usize {
        self.pieces.last().map_or(0, |last| last.own.end)
    }

    fn corpus_pieces(&self) -> impl Iterator<Item = &Piece> {
        self.pieces.iter().filter(|piece| !piece.is_reference)
    }

    /// Where it is.
    pub fn workspace(&self) -> &Workspace {
        &self.workspace
    }

    /// The symbols of the corpus, on the given strand.
    pub fn symbols(&self) -> usize {
        self.corpus_pieces().map(|piece| piece.symbols).sum()
    }

    /// Its documents.
    pub fn documents(&self) -> usize {
        self.corpus_pieces().last().map_or(0, |last| last.documents.end)
    }

    /// What the readers of the shares have noted.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// The checksum that a share of the corpus was finished with.
    ///
    /// # Panics
    /// If there is no such share.
    pub fn checksum(&self, share: usize) -> u64 {
        self.shares[share].1
    }

    /// The pieces of group `index` of `count` consecutive ones.
    pub(crate) fn group(&self, index: usize, count: usize) -> Range<usize> {
        self.pieces.len() * index / count..self.pieces.len() * (index + 1) / count
    }

    /// How many tasks a stage has that goes through the pieces.
    pub(crate) fn groups(&self) -> usize {
        self.pieces.len().min(4 * self.workspace.sizes.partitions)
    }

    /// The piece that owns a position. `guess` is tried first.
    #[inline]
    pub(crate) fn owner(&self, position: usize, guess: usize) -> usize {
        match self.pieces.get(guess) {
            Some(piece) if piece.own.contains(&position) => guess,
            _ => self.pieces.partition_point(|piece| piece.own.end <= position),
        }
    }

    /// Each piece that owns some of `positions`, with those.
    pub(crate) fn owners(
        &self,
        positions: Range<usize>,
        guess: usize,
    ) -> impl Iterator<Item = (usize, Range<usize>)> {
        let pieces = self.pieces.iter().enumerate().skip(self.owner(positions.start, guess));
        let owned = pieces.map(move |(index, piece)| {
            (index, piece.own.start.max(positions.start)..piece.own.end.min(positions.end))
        });
        owned
            .take_while(move |(_, range)| range.start < positions.end)
            .filter(|(_, range)| !range.is_empty())
    }

    fn blocks(&self, piece: &Piece) -> Result<Vec<Block>, Error> {
        self.workspace.store.parcel(shelf(piece.is_reference), piece.share)?.blocks(piece.slot)
    }

    /// Loads the sections of a piece from `first` on, and hands each out once.
    fn sections(
        &self,
        piece: &Piece,
        first: Section,
    ) -> Result<impl FnMut(Section) -> Pages<u8>, Error> {
        let blocks = SECTIONS
            .into_iter()
            .zip(self.blocks(piece)?)
            .skip_while(|(section, _)| *section != first);
        let mut loaded = blocks
            .map(|(section, block)| Ok((section, block.pages()?)))
            .collect::<Result<Vec<_>, Error>>()?;
        Ok(move |wanted| {
            loaded
                .swap_remove(
                    loaded
                        .iter()
                        .position(|(section, _)| *section == wanted)
                        .expect("it is stored"),
                )
                .1
        })
    }

    fn load_given(&self, piece: &Piece) -> Result<Corpus, Error> {
        Ok(Corpus::from_sections(self.unit, piece.len, self.sections(piece, Section::Text)?)?)
    }

    /// A piece as a corpus, with both strands if the text has them.
    pub(crate) fn load(&self, piece: &Piece) -> Result<Corpus, Error> {
        let corpus = self.load_given(piece)?;
        Ok(if self.has_both_strands { corpus.with_both_strands()? } else { corpus })
    }

    /// Where each document of a piece is stored in its input, if its reader has said that.
    pub(crate) fn offsets(&self, piece: &Piece) -> Result<Vec<u64>, Error> {
        Ok(bytemuck::cast_slice(&self.blocks(piece)?[SECTIONS.len()].pages()?).to_vec())
    }

    /// The address of each place, which is twice a position, plus 1 for the reverse strand.
    pub(crate) fn addresses(&self, places: &[usize]) -> Result<Vec<Address>, Error> {
        let mut order = Vec::from_iter(places.iter().copied().zip(0..places.len()));
        order.sort_unstable();
        let (mut addresses, mut rest) =
            (vec![Address::new("".into(), (0, 0), false); places.len()], &order[..]);
        while let Some(&(first, _)) = rest.first() {
            let piece = &self.pieces[self.owner(first / 2, 0)];
            let documents = Documents::from_sections(
                piece.text_len,
                self.sections(piece, Section::DocumentStarts)?,
            )?;
            let (own, mut named);
            ((own, rest), named) = (
                rest.split_at(rest.partition_point(|(place, _)| place / 2 < piece.own.end)),
                None::<(usize, Arc<str>)>,
            );
            for &(place, index) in own {
                let (document, offset) = documents.locate(place / 2 - piece.start);
                named.take_if(|(latest, _)| *latest != document);
                let (_, name) = named
                    .get_or_insert_with(|| (document, documents.name(document).to_string().into()));
                let offset = offset + if document == 0 { piece.first_offset } else { 0 };
                addresses[index] = Address::new(
                    name.clone(),
                    (piece.documents.start + document, offset),
                    place % 2 == 1,
                );
            }
        }
        Ok(addresses)
    }

    /// Adds the symbols at some positions to another corpus, loading each piece that has some.
    pub(crate) fn copy(
        &self,
        positions: Range<usize>,
        builder: &mut CorpusBuilder,
    ) -> Result<(), Error> {
        self.owners(positions, 0).try_for_each(|(index, owned)| {
            let piece = &self.pieces[index];
            Ok(Speller::new(&self.load(piece)?).copy(piece.local(owned), builder)?)
        })
    }
}
