//! What a format must provide so that its files can be deduplicated.

use std::io::Write;

use netfreq_read::fault::Fault;

use crate::refusal::Refusal;
use crate::task::Task;

/// Writes one file of some format without its spans.
pub(crate) trait Rewriter {
    /// Writes the new contents, uncompressed.
    fn write(&self, task: &Task<'_>, out: &mut (dyn Write + Send)) -> Result<(), Fault>;

    /// Fails if the output cannot hold an annotation named `field`.
    fn check_annotation(&self, task: &Task<'_>, field: &str) -> Result<(), Refusal>;

    fn shape(&self) -> Shape {
        Shape::Records
    }

    /// The contents of the new index, for [`Shape::IdsWithIndex`].
    fn new_index(&self, _task: &Task<'_>) -> Result<Option<Vec<u8>>, Fault> {
        Ok(None)
    }
}

/// What the code that names and creates the outputs must know about a format.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    /// Any number of documents, in the format of the input.
    Records,
    /// One document. If it is dropped, a folder gets no file for it.
    OneDocument,
    /// Binary token ids without an index. An index beside the output would be stale.
    Ids,
    /// Binary token ids with a Megatron index.
    IdsWithIndex,
    /// Uncompressed JSONL, which the input was not.
    ConvertedToJsonl,
}
