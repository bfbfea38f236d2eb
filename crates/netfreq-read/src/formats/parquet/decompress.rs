//! Decompresses one page of a Parquet file, into memory that is reserved from the budget.

use bytes::Bytes;
use lz4_flex::block::DecompressError;
use netfreq_core::Budget;
use netfreq_files::Codec;
use netfreq_options::message::Message;
use parquet::basic::Compression;

use crate::fault::Fault;
use crate::stream::whole::{read_whole, with_reservation};
use crate::stream::{decoder, read_fn};

pub(super) const PAGE: &str = "a Parquet page";

/// Brotli's standard allows a window of at most this size.
const BROTLI_WINDOW: usize = 16 << 20;

fn invalid(error: impl ToString) -> Fault {
    Fault::Damaged(Message::new(error.to_string()))
}

/// Returns `levels`, which are not compressed, followed by the contents of `compressed`.
pub(super) fn decompress(
    levels: &[u8],
    compressed: &[u8],
    compression: Compression,
    budget: &Budget,
) -> Result<Bytes, Fault> {
    let with =
        |codec: Codec| read_whole(levels, decoder(codec, compressed, budget, || {})?, PAGE, budget);
    let read_all = |decoder: &mut dyn std::io::Read| {
        let checked = read_fn(|out| decoder.read(out).map_err(|error| invalid(error).into()));
        read_whole(levels, checked, PAGE, budget)
    };
    match compression {
        Compression::GZIP(_) => with(Codec::Gzip),
        Compression::ZSTD(_) => with(Codec::Zstd),
        Compression::SNAPPY => {
            let len = snap::raw::decompress_len(compressed).map_err(invalid)?;
            fill(levels, len, budget, |out| {
                snap::raw::Decoder::new().decompress(compressed, out).map(Some).map_err(invalid)
            })
        }
        Compression::BROTLI(_) => {
            let _window = budget.reserve(PAGE, BROTLI_WINDOW.min(32 * compressed.len()))?;
            read_all(&mut brotli_decompressor::Decompressor::new(compressed, 1 << 14))
        }
        // Writers have used three layouts under the older of the two names for LZ4.
        Compression::LZ4 if compressed.starts_with(b"\x04\x22\x4D\x18") => {
            read_all(&mut lz4_flex::frame::FrameDecoder::new(compressed))
        }
        Compression::LZ4 => {
            lz4_blocks(levels, &hadoop_blocks(compressed).unwrap_or(vec![compressed]), budget)
        }
        Compression::LZ4_RAW => lz4_blocks(levels, &[compressed], budget),
        _ => {
            let problem = Message::new("it is compressed with LZO, which is not read");
            Err(Fault::Damaged(problem.fix("write it with Snappy, zstd or gzip")))
        }
    }
}

/// Gives `decode` a buffer of `len` bytes, and a larger one for as long as it returns no length.
fn fill(
    levels: &[u8],
    mut len: usize,
    budget: &Budget,
    decode: impl Fn(&mut [u8]) -> Result<Option<usize>, Fault>,
) -> Result<Bytes, Fault> {
    loop {
        let reservation = budget.reserve(PAGE, levels.len() + len)?;
        let mut bytes = vec![0; levels.len() + len];
        if let Some(filled) = decode(&mut bytes[levels.len()..])? {
            bytes[..levels.len()].copy_from_slice(levels);
            bytes.truncate(levels.len() + filled);
            return Ok(with_reservation(bytes, reservation));
        }
        len *= 2;
    }
}

/// An LZ4 block does not give its size, and the `parquet` crate keeps that of a page to itself.
fn lz4_blocks(levels: &[u8], blocks: &[&[u8]], budget: &Budget) -> Result<Bytes, Fault> {
    let guess = 64 + 3 * blocks.iter().map(|block| block.len()).sum::<usize>();
    fill(levels, guess, budget, |out| {
        let mut filled = 0;
        for block in blocks {
            match lz4_flex::block::decompress_into(block, &mut out[filled..]) {
                Ok(len) => filled += len,
                Err(DecompressError::OutputTooSmall { .. }) => return Ok(None),
                Err(error) => return Err(invalid(error)),
            }
        }
        Ok(Some(filled))
    })
}

/// Hadoop puts two big-endian `u32` before each block: its decompressed and its compressed size.
fn hadoop_blocks(mut rest: &[u8]) -> Option<Vec<&[u8]>> {
    let mut blocks = Vec::new();
    while !rest.is_empty() {
        let (len, after) = rest.get(4..)?.split_first_chunk()?;
        rest = after;
        blocks.push(rest.split_off(..u32::from_be_bytes(*len) as usize)?);
    }
    Some(blocks)
}
