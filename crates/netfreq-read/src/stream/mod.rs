//! Byte streams for one input: buffering, decompression, and conversion to UTF-8.

mod decompress;
pub mod encoding;
mod live;
mod members;
mod read_fn;
#[cfg(any(feature = "archives", feature = "parquet"))]
mod seekable;
mod source;
mod stored;
mod transcode;
pub(crate) mod two_bit;
pub mod whole;
mod zstd;

pub(crate) use decompress::codec_of_content;
#[cfg(any(feature = "archives", feature = "parquet"))]
pub(crate) use decompress::decoder;
pub use decompress::decompress;
pub(super) use live::Live;
pub(crate) use read_fn::read_fn;
#[cfg(any(feature = "archives", feature = "parquet"))]
pub use seekable::Seekable;
pub(crate) use source::HEAD_LEN;
pub use source::Source;
pub use stored::Stored;
pub(crate) use stored::copy_stream;
pub use transcode::{GAP_BYTE, Transcoder};
