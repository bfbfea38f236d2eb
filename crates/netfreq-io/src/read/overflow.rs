//! Where a corpus goes that does not fit in memory.

use netfreq_core::CorpusBuilder;

use crate::error::Error;

/// Takes over what a [`CorpusReader`](crate::CorpusReader) has read, whenever that is too much.
///
/// Each method gets the reader's builder, and where each document of that is stored in its input.
#[doc(hidden)]
pub trait Overflow: Send {
    /// Called after each addition. It may replace both with what the next addition continues.
    ///
    /// # Errors
    /// Any error ends the reading.
    fn relieve(&mut self, builder: &mut CorpusBuilder, offsets: &mut Vec<u64>)
    -> Result<(), Error>;

    /// Called between two inputs, if the second may have to be left out.
    fn checkpoint(&mut self, builder: &CorpusBuilder);

    /// Forgets all since the last checkpoint. With `false` it has taken nothing, and leaves that to
    /// the reader.
    ///
    /// # Errors
    /// Any error ends the reading.
    fn roll_back(
        &mut self,
        builder: &mut CorpusBuilder,
        offsets: &mut Vec<u64>,
    ) -> Result<bool, Error>;

    /// Takes the rest, unless it has taken nothing.
    ///
    /// # Errors
    /// Any error ends the reading.
    fn take_rest(
        &mut self,
        builder: &mut CorpusBuilder,
        offsets: &mut Vec<u64>,
    ) -> Result<(), Error>;
}
