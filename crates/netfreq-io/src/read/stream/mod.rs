//! The bytes of one input, through decompression and into UTF-8.

mod compress;
mod decompress;
pub(super) mod encoding;
mod gzip;
mod live;
#[cfg(any(feature = "archives", feature = "parquet"))]
mod seekable;
mod source;
mod stored;
mod transcode;
pub(super) mod whole;
mod zstd;

pub(super) use decompress::Codec;
pub(super) use live::Live;
#[cfg(any(feature = "archives", feature = "parquet"))]
pub(super) use seekable::Seekable;
pub(super) use source::{HEAD_LEN, Source};
pub(super) use stored::{Stored, spool};
pub(super) use transcode::{GAP_BYTE, Transcoder};
