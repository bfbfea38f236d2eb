//! The index file. `docs/methods/index-format.md` gives every byte.

mod checksum;
mod error;
mod header;
mod reader;
mod version;
mod writer;

pub use checksum::Fingerprint;
pub use error::IndexError;
pub use reader::Index;
pub use writer::IndexWriter;
