//! Collects result rows into [`Extract`]s: batches that carry their own strings and addresses.

use std::mem;

use netfreq_core::{CorpusBuilder, Extract, Row};
use netfreq_files::Error;

use crate::place::Place;
use crate::rows::Found;
use crate::spans::Span;
use crate::spelling::{Speller, push_spelled};
use crate::text::{Piece, Text};

/// What an [`Extract`] must have besides its rows.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wanted {
    /// The symbols of each row.
    pub strings: bool,
    /// The document and the offset of each row.
    pub places: bool,
    /// The document and the offset of each span's source.
    pub sources: bool,
}

/// The memory for a row, its places, their sort order, and their addresses with a name each.
const BYTES_PER_ROW: usize = 256;

pub(crate) struct Extractor<'a> {
    text: &'a Text,
    wanted: Wanted,
    sink: &'a mut dyn FnMut(Extract) -> Result<(), Error>,
    builder: CorpusBuilder,
    rows: Vec<Row>,
    places: Vec<Place>,
    sources: Vec<Place>,
}

impl<'a> Extractor<'a> {
    pub(crate) fn new(
        text: &'a Text,
        wanted: Wanted,
        sink: &'a mut dyn FnMut(Extract) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let builder = Self::new_builder(text)?;
        Ok(Self { text, wanted, sink, builder, rows: vec![], places: vec![], sources: vec![] })
    }

    fn new_builder(text: &Text) -> Result<CorpusBuilder, Error> {
        let (mut builder, sizes) = (CorpusBuilder::new(text.unit)?, text.workspace.sizes);
        // One span may be very long, and the builder's tables take memory even for a short text.
        builder.set_memory_limit((sizes.memory * sizes.threads / 2).max(8 << 20));
        Ok(builder)
    }

    #[inline]
    pub(crate) fn push_row(&mut self, Found { spelled, place, row }: Found) -> Result<(), Error> {
        self.push(row, place, Place::default(), |builder| Ok(push_spelled(spelled, builder)?))
    }

    /// Adds spans or occurrences that start in `piece`, which is loaded only if strings are wanted.
    pub(crate) fn push_spans(
        &mut self,
        piece: &Piece,
        spans: impl ExactSizeIterator<Item = Span>,
    ) -> Result<(), Error> {
        let text = self.text;
        let corpus =
            if self.wanted.strings && spans.len() > 0 { Some(text.load(piece)?) } else { None };
        let speller = corpus.as_ref().map(Speller::new);
        for Span { range, source } in spans {
            let (row, place) = (Row::of_range(range.clone()), Place::new(range.start, false));
            self.push(row, place, source, |builder| match &speller {
                Some(speller) if range.end <= piece.own.end => {
                    Ok(speller.copy(piece.local(range), builder)?)
                }
                _ => text.copy(range, builder),
            })?;
        }
        Ok(())
    }

    /// Adds a row whose string is at `place`. `push_string` is called only if strings are wanted.
    #[inline]
    fn push(
        &mut self,
        row: Row,
        place: Place,
        source: Place,
        push_string: impl FnOnce(&mut CorpusBuilder) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (mut start, mut strings_size) = (0, 0);
        if self.wanted.strings {
            self.builder.push_gaps(1)?;
            start = self.builder.position();
            push_string(&mut self.builder)?;
            strings_size = self.builder.size_in_bytes();
        }
        self.rows.push(Row::new(start, row.len(), row.nf(), row.freq()));
        self.places.extend(self.wanted.places.then_some(place));
        self.sources.extend(self.wanted.sources.then_some(source));
        // Looking up addresses reads the document tables, so such batches are as large as possible.
        let cap = if self.wanted.places || self.wanted.sources { usize::MAX } else { 16 << 20 };
        let limit = cap.min(self.text.workspace.sizes.memory / 2);
        if BYTES_PER_ROW * self.rows.len() + strings_size >= limit { self.flush() } else { Ok(()) }
    }

    pub(crate) fn flush(&mut self) -> Result<(), Error> {
        if self.rows.is_empty() {
            return Ok(());
        }
        let strings = mem::replace(&mut self.builder, Self::new_builder(self.text)?).finish()?;
        let places = self.text.addresses(&mem::take(&mut self.places))?;
        let sources = self.text.addresses(&mem::take(&mut self.sources))?;
        (self.sink)(Extract::new(strings, mem::take(&mut self.rows), places, sources))
    }
}
