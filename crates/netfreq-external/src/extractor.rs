//! Collects results into extracts.

use netfreq_core::{CorpusBuilder, Extract, Row};
use netfreq_files::Error;

use crate::text::Text;

/// What an [`Extract`] must have besides its rows.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wanted {
    /// The symbols of each row.
    pub strings: bool,
    /// The document and the offset of each row.
    pub places: bool,
    /// The same for the source of each span.
    pub sources: bool,
}

/// A row, its places, their order, and their addresses with a name each.
const BYTES_A_ROW: usize = 256;

pub(crate) struct Extractor<'a> {
    text: &'a Text,
    wanted: Wanted,
    sink: &'a mut dyn FnMut(Extract) -> Result<(), Error>,
    builder: CorpusBuilder,
    rows: Vec<Row>,
    places: Vec<usize>,
    sources: Vec<usize>,
}

impl<'a> Extractor<'a> {
    pub(crate) fn new(
        text: &'a Text,
        wanted: Wanted,
        sink: &'a mut dyn FnMut(Extract) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let (rows, places, sources) = Default::default();
        Ok(Self { text, wanted, sink, builder: Self::new_builder(text)?, rows, places, sources })
    }

    fn new_builder(text: &Text) -> Result<CorpusBuilder, Error> {
        let mut builder = CorpusBuilder::new(text.unit)?;
        // One span may be longer than all the others together. Tables take some whatever the text.
        builder.set_memory_limit(
            (text.workspace.sizes.memory * text.workspace.sizes.threads / 2).max(8 << 20),
        );
        Ok(builder)
    }

    /// Adds a row that starts at a place: twice its position, plus 1 for the reverse strand. So is
    /// its `source`. `push_string` is called if strings are wanted.
    #[inline]
    pub(crate) fn push(
        &mut self,
        row: Row,
        source: usize,
        push_string: impl FnOnce(&mut CorpusBuilder) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut start = 0;
        if self.wanted.strings {
            self.builder.push_gaps(1)?;
            start = self.builder.position();
            push_string(&mut self.builder)?;
        }
        self.rows.push(Row::new(start, row.len(), row.nf(), row.freq()));
        self.places.extend(self.wanted.places.then_some(row.start()));
        self.sources.extend(self.wanted.sources.then_some(source));
        // Addresses take a pass over the tables of documents, so they are found for many at once.
        let memory = self.text.workspace.sizes.memory / 2;
        let memory =
            if self.wanted.places || self.wanted.sources { memory } else { memory.min(16 << 20) };
        let size = BYTES_A_ROW * self.rows.len()
            + if self.wanted.strings { self.builder.size_in_bytes() } else { 0 };
        if size >= memory { self.flush() } else { Ok(()) }
    }

    pub(crate) fn flush(&mut self) -> Result<(), Error> {
        if self.rows.is_empty() {
            return Ok(());
        }
        let strings =
            std::mem::replace(&mut self.builder, Self::new_builder(self.text)?).finish()?;
        let [places, sources] = [&mut self.places, &mut self.sources]
            .map(|places| self.text.addresses(&std::mem::take(places)));
        (self.sink)(Extract::new(strings, std::mem::take(&mut self.rows), places?, sources?))
    }
}
