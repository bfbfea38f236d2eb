//! The reasons for which deduplication refuses its arguments.

use std::path::PathBuf;

use netfreq_files::Error;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("a fraction must be from 0 to 1, not {0}")]
    BadFraction(f64),
    #[error("token ids have no {0}s to cut at")]
    BoundaryInIds(&'static str),
    #[error("{}: {problem}", path.display())]
    Container { path: PathBuf, problem: String },
    #[error("these are not the documents that the corpus was read from")]
    OtherDocuments,
    #[error("a directory or several inputs go to a folder; name one as the output")]
    SeveralInputsForStream,
    #[error("{} is a file, but several inputs need a folder", .0.display())]
    SeveralInputsForFile(PathBuf),
    #[error("standard input has no name in a folder; save it, or pass it alone")]
    StdinForFolder,
    #[error("no input could be read, so {} is not written", .0.display())]
    NothingRead(PathBuf),
    #[error(
        "{} and {} would both be written to {}; rename or leave out one",
        first.display(), second.display(), output.display()
    )]
    SameOutput { first: PathBuf, second: PathBuf, output: PathBuf },
    #[error("{} gets a new index too, so name an output file", .0.display())]
    IndexForStream(PathBuf),
    #[error("{} would pass for the index of {}; remove it", index.display(), output.display())]
    StaleIndex { index: PathBuf, output: PathBuf },
    #[error("{} can have no .idx beside it; name a file that ends in .bin", .0.display())]
    NoPlaceForIndex(PathBuf),
    #[error("{} is not JSONL or a table, so it has no records to annotate; list its spans instead", .0.display())]
    NoRecords(PathBuf),
    #[error("{} has the column {name:?} already; annotate under another name", path.display())]
    ColumnTaken { path: PathBuf, name: String },
    #[error("{} has only one column, so it has no separator for another; annotate it as JSONL", .0.display())]
    OneColumn(PathBuf),
    #[error(
        "{}: several fields can be cut at once only in the text of JSON, CSV and TSV, and without an \
         annotation; run once for each {option}",
        path.display()
    )]
    SeveralFields { path: PathBuf, option: String },
    #[error("{} becomes JSONL with the fields doc and text; annotate under another name", .0.display())]
    FieldTaken(PathBuf),
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Self::Options(refusal.to_string())
    }
}
