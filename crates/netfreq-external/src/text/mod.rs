//! A text that is stored on disk as overlapping pieces, which tasks load one at a time.

mod piece;
mod spiller;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

use netfreq_core::{Address, Alphabet, Corpus, CorpusBuilder, Documents, Pages, Section, Unit};
use netfreq_files::Error;

pub(crate) use self::piece::Piece;
use self::piece::{Manifest, SECTIONS, UNCOUNTED, stage_name};
pub(crate) use self::spiller::SAMPLE_LEN;
pub use self::spiller::Spiller;
use crate::place::Place;
use crate::question::Symbols;
use crate::spelling::Speller;
use crate::store::Block;
use crate::workspace::Workspace;

/// A corpus, and perhaps a reference, as [`Spiller`]s have written them.
///
/// The reference comes before the corpus in text positions. Each numbers its documents from 0.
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
    pub(crate) shares: Vec<Share>,
    notices: Vec<String>,
    /// If this is the text without its dropped documents: the whole, with the results of its search.
    pub(crate) whole: Option<Arc<Self>>,
}

/// A group of the corpus's input files that one task has read.
#[derive(Clone, Debug)]
pub(crate) struct Share {
    pub(crate) pieces: Range<usize>,
    checksum: u64,
}

impl Text {
    /// Whether a share has been written.
    pub fn has_share(workspace: &Workspace, index: usize, is_reference: bool) -> bool {
        workspace.store.has(stage_name(is_reference), index)
    }

    /// Opens a corpus that was written in `shares` shares, and a reference in `reference_shares`.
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
            whole: None,
        };
        text.add_shares(reference_shares, true)?;
        (text.corpus_start, text.shares) = (text.end() + 1, Vec::new());
        text.add_shares(shares, false)?;
        text.workspace.sizes = workspace.sizes.for_text(text.end());
        text.is_rna = text.has_both_strands && text.corpus_pieces().any(|piece| piece.has_u);
        if text.is_rna && text.corpus_pieces().any(|piece| piece.has_t) {
            let problem = "it has both T and U, so A has no one complement; write all sequences with one of them";
            return Err(Error::malformed("the corpus", None, problem));
        }
        Ok(text)
    }

    /// The same pieces, for a second search in which the documents above `share` are left out.
    pub(crate) fn without_documents_above(self: &Arc<Self>, share: f64) -> Self {
        let store = self.workspace.store.beside(format!("kept-{share}-")).into();
        Self {
            workspace: Workspace { store, sizes: self.workspace.sizes },
            pieces: self.pieces.clone(),
            shares: self.shares.clone(),
            notices: Vec::new(),
            whole: Some(self.clone()),
            ..**self
        }
    }

    fn add_shares(&mut self, shares: usize, is_reference: bool) -> Result<(), Error> {
        let mut documents = 0;
        for share in 0..shares {
            let Manifest { pieces, checksum, mut notices } =
                self.workspace.store.file(stage_name(is_reference), share)?.summary()?;
            let (first, start) = (self.pieces.len(), self.end().max(self.corpus_start));
            for piece in pieces {
                let mut piece = Piece { share, is_reference, ..piece.shifted(start, documents) };
                if piece.symbols == UNCOUNTED {
                    let (corpus, own) = (self.load_given(&piece)?, piece.local(piece.own.clone()));
                    piece.symbols = spiller::count_symbols(&corpus, own, self.has_both_strands);
                }
                self.pieces.push(piece);
            }
            documents = self.pieces[first..].last().map_or(documents, |last| last.documents.end);
            self.shares.push(Share { pieces: first..self.pieces.len(), checksum });
            notices.retain(|notice| !self.notices.contains(notice));
            self.notices.append(&mut notices);
        }
        Ok(())
    }

    fn end(&self) -> usize {
        self.pieces.last().map_or(0, |last| last.own.end)
    }

    /// All its positions, but for the boundary at the end.
    pub(crate) fn positions(&self) -> Range<usize> {
        self.pieces.first().map_or(0, |first| first.own.start)..self.end()
    }

    fn corpus_pieces(&self) -> impl Iterator<Item = &Piece> {
        self.pieces.iter().filter(|piece| !piece.is_reference)
    }

    /// The workspace that holds its files.
    pub fn workspace(&self) -> &Workspace {
        &self.workspace
    }

    /// The number of symbols in the corpus, not counting the reverse strand.
    pub fn symbols(&self) -> usize {
        self.corpus_pieces().map(|piece| piece.symbols).sum()
    }

    /// The number of documents in the corpus.
    pub fn documents(&self) -> usize {
        self.corpus_pieces().last().map_or(0, |last| last.documents.end)
    }

    /// The number of documents of the reference that are not empty, but shorter than a `window`.
    ///
    /// # Errors
    /// If a file is missing or damaged.
    pub fn short_references(&self, window: usize) -> Result<usize, Error> {
        let mut count = 0;
        for (index, piece) in self.pieces.iter().enumerate().filter(|(_, piece)| piece.is_reference)
        {
            let documents = Documents::from_sections(
                piece.text_len,
                self.sections(piece, Section::DocumentStarts)?,
            )?;
            // Each is counted in the piece in which it ends.
            let goes_on = self.pieces.get(index + 1).is_some_and(|next| next.continues);
            let ending = 0..piece.documents.len() - usize::from(goes_on);
            let lens = ending.map(|local| piece.whole_offset(local, documents.range(local).len()));
            count += lens.filter(|len| (1..window).contains(len)).count();
        }
        Ok(count)
    }

    /// The notices from reading the shares, without repeats.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// The checksum that a share of the corpus was finished with.
    ///
    /// # Panics
    /// If there is no such share.
    pub fn checksum(&self, share: usize) -> u64 {
        self.shares[share].checksum
    }

    /// Divides the pieces into `count` consecutive groups, and returns group `index`.
    pub(crate) fn group(&self, index: usize, count: usize) -> Range<usize> {
        self.pieces.len() * index / count..self.pieces.len() * (index + 1) / count
    }

    /// The number of tasks in a stage that maps over the pieces. Each task takes one group.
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

    /// The index of each piece that owns some of `positions`, with the range that it owns.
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
        let store = &self.whole.as_deref().unwrap_or(self).workspace.store;
        store.file(stage_name(piece.is_reference), piece.share)?.blocks(piece.slot)
    }

    /// Loads the sections of a piece from `first` on. The returned function yields each of them once.
    fn sections(
        &self,
        piece: &Piece,
        first: Section,
    ) -> Result<impl FnMut(Section) -> Pages<u8>, Error> {
        let stored = SECTIONS.into_iter().zip(self.blocks(piece)?);
        let mut loaded = Vec::new();
        for (section, block) in stored.skip_while(|(section, _)| *section != first) {
            loaded.push((section, block.pages()?));
        }
        Ok(move |wanted| {
            let index = loaded.iter().position(|(section, _)| *section == wanted);
            loaded.swap_remove(index.expect("the section was loaded")).1
        })
    }

    /// The alphabet of a piece, as it was read.
    pub(crate) fn alphabet(&self, piece: &Piece) -> Result<Alphabet, Error> {
        Ok(Alphabet::from_sections(self.unit, self.sections(piece, Section::Alphabet)?)?)
    }

    /// The most memory that loading a piece and its offsets takes.
    pub(crate) fn size_of(&self, piece: &Piece) -> Result<usize, Error> {
        let (blocks, copies) = (self.blocks(piece)?, if self.has_both_strands { 3 } else { 1 });
        Ok(copies * blocks.iter().map(Block::len).sum::<usize>() + blocks[SECTIONS.len()].len())
    }

    fn load_given(&self, piece: &Piece) -> Result<Corpus, Error> {
        Ok(Corpus::from_sections(self.unit, piece.len, self.sections(piece, Section::Text)?)?)
    }

    /// A piece as a corpus, with both strands if the text has them.
    pub(crate) fn load(&self, piece: &Piece) -> Result<Corpus, Error> {
        let corpus = self.load_given(piece)?;
        Ok(if self.has_both_strands { corpus.with_both_strands()? } else { corpus })
    }

    /// The byte offset of each document of a piece in its input file, if the reader recorded them.
    pub(crate) fn offsets(&self, piece: &Piece) -> Result<Vec<u64>, Error> {
        Ok(bytemuck::cast_slice(&self.blocks(piece)?[SECTIONS.len()].pages()?).to_vec())
    }

    /// The document and offset of each place. Sorting them lets each piece's tables be loaded once.
    pub(crate) fn addresses(&self, places: &[Place]) -> Result<Vec<Address>, Error> {
        let mut order = Vec::from_iter(places.iter().copied().zip(0..places.len()));
        order.sort_unstable();
        let mut addresses = vec![Address::new("".into(), (0, 0), false); places.len()];
        let mut rest = &order[..];
        while let Some(&(first, _)) = rest.first() {
            let piece = &self.pieces[self.owner(first.position(), 0)];
            let sections = self.sections(piece, Section::DocumentStarts)?;
            let documents = Documents::from_sections(piece.text_len, sections)?;
            let count = rest.partition_point(|(place, _)| place.position() < piece.own.end);
            // Places in one document use one copy of its name.
            let mut named = None::<(usize, Arc<str>)>;
            for &(place, index) in &rest[..count] {
                let (document, offset) = documents.locate(place.position() - piece.start);
                named.take_if(|(latest, _)| *latest != document);
                let (_, name) = named
                    .get_or_insert_with(|| (document, documents.name(document).to_string().into()));
                let at = (piece.documents.start + document, piece.whole_offset(document, offset));
                addresses[index] = Address::new(name.clone(), at, place.is_reverse());
            }
            rest = &rest[count..];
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
            Ok(Speller::for_copying(&self.load(piece)?).copy(piece.local(owned), builder)?)
        })
    }
}
