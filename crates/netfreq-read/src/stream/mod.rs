//! The bytes of one input, through decompression and into UTF-8.

mod decompress;
pub mod encoding;
mod gzip;
mod live;
#[cfg(any(feature = "archives", feature = "parquet"))]
mod seekable;
mod source;
mod stored;
mod transcode;
pub mod whole;
mod zstd;

pub(crate) use decompress::codec_of_content;
#[cfg(any(feature = "archives", feature = "parquet"))]
pub(crate) use decompress::decoder;
pub use decompress::decompress;
pub(super) use live::Live;
#[cfg(any(feature = "archives", feature = "parquet"))]
pub(super) use seekable::Seekable;
pub(crate) use source::HEAD_LEN;
pub use source::Source;
pub use stored::Stored;
pub(crate) use stored::copy_streams;
pub use transcode::{GAP_BYTE, Transcoder};
