//! What a format must provide so that its files can be deduplicated.

use std::io::Write;
use std::path::Path;

use netfreq_files::TokenIndex;
use netfreq_read::fault::Fault;

use crate::refusal::Refusal;
use crate::sidecars::Sidecars;
use crate::task::Task;

/// Writes one file of some format without its spans.
pub(crate) trait Rewriter {
    /// Writes the new contents, uncompressed, and adds each document that changes to the tally.
    fn write(&self, task: &Task<'_>, out: &mut (dyn Write + Send)) -> Result<(), Fault>;

    /// Fails if the output cannot hold an annotation named `field`.
    fn check_annotation(&self, task: &Task<'_>, _field: &str) -> Result<(), Refusal> {
        Err(Refusal::NoRecords(task.original.path.clone()))
    }

    /// Whether it can write records with documents in several fields. A record has room for only one
    /// annotation, and its other lists can follow only one list of ids.
    fn takes_several_fields(&self, task: &Task<'_>) -> bool {
        task.annotation().is_none() && !task.setting.options.chosen_unit().is_token()
    }

    fn shape(&self) -> Shape {
        Shape::Records
    }

    /// Writes the files that belong beside the `output`, such as its index, after that is written.
    fn write_sidecars(
        &self,
        _task: &Task<'_>,
        _output: &Path,
        _sidecars: &mut Sidecars<'_>,
    ) -> Result<(), Fault> {
        Ok(())
    }
}

/// What the code that names and creates the outputs must know about a format.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    /// Any number of documents, in the format of the input.
    Records,
    /// The same, but each flush ends a member of gzip, as readers of WARC demand.
    GzipMembers,
    /// One document. If it is dropped, there is no file for it.
    OneDocument,
    /// Binary token ids without an index. An index beside the output would be stale.
    Ids,
    /// Binary token ids with an index.
    IdsWithIndex(TokenIndex),
    /// Uncompressed JSONL, which the input was not.
    ConvertedToJsonl,
}
