//! Compresses an output as its input was compressed.

use std::io::{self, BufWriter, Write};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use flate2::write::GzEncoder;
use lz4_flex::frame::{BlockSize, FrameEncoder, FrameInfo};
use lzma_rust2::{XzOptions, XzWriter};
use netfreq_core::Budget;
use netfreq_files::Codec;
use netfreq_read::fault::Fault;

use crate::rewriter::Shape;

/// The default of the `zstd` command.
pub(crate) const ZSTD_LEVEL: i32 = 3;

/// Writes the contents, in pieces that may be small.
type Fill<'a> = &'a mut dyn FnMut(&mut (dyn Write + Send)) -> Result<(), Fault>;

/// Compresses what `fill` writes into a single stream, as some readers stop after the first,
/// unless the `shape` demands several.
pub(crate) fn compress(
    codec: Option<Codec>,
    shape: Shape,
    out: &mut (dyn Write + Send),
    budget: &Budget,
    fill: Fill<'_>,
) -> Result<(), Fault> {
    let _reservation = match codec {
        None | Some(Codec::Gzip | Codec::Lz4) => budget.reserve("the output's buffer", 1 << 20)?,
        Some(Codec::Zstd | Codec::Bzip2) => budget.reserve("the compressor", 10 << 20)?,
        Some(Codec::Xz) => budget.reserve("the compressor", 40 << 20)?,
    };
    let has_failed = &AtomicBool::new(false);
    let out = FailureGuard { out, has_failed };
    // Only gzip's members need the flushes, which would make any other compression worse.
    let keeps_flushes = codec == Some(Codec::Gzip) && shape == Shape::GzipMembers;
    let fill: Fill<'_> =
        &mut |out| if keeps_flushes { fill(out) } else { fill(&mut Unflushed(out)) };
    let finished = match codec {
        None => Ok(filled(out, fill, has_failed)?),
        Some(Codec::Gzip) if keeps_flushes => {
            let mut members = filled(GzipMembers { out, member: None }, fill, has_failed)?;
            members.flush().map(|()| members.out)
        }
        Some(Codec::Gzip) => {
            let encoder = GzEncoder::new(out, flate2::Compression::default());
            filled(encoder, fill, has_failed)?.finish()
        }
        Some(Codec::Bzip2) => {
            let encoder = bzip2::write::BzEncoder::new(out, bzip2::Compression::best());
            filled(encoder, fill, has_failed)?.finish()
        }
        Some(Codec::Lz4) => {
            let frame = FrameInfo::new().block_size(BlockSize::Max256KB).content_checksum(true);
            filled(FrameEncoder::with_frame_info(frame, out), fill, has_failed)?
                .finish()
                .map_err(io::Error::from)
        }
        Some(Codec::Zstd) => {
            let encoder = zrip::FrameEncoder::new(out, ZSTD_LEVEL).map_err(io::Error::other)?;
            filled(encoder, fill, has_failed)?.finish()
        }
        Some(Codec::Xz) => {
            let encoder = XzWriter::new(out, XzOptions::with_preset(3))?;
            filled(encoder, fill, has_failed)?.finish()
        }
    };
    Ok(finished?.flush()?)
}

fn filled<W: Write + Send>(
    encoder: W,
    fill: Fill<'_>,
    has_failed: &AtomicBool,
) -> Result<W, Fault> {
    let mut buffer = BufWriter::with_capacity(1 << 16, encoder);
    fill(&mut buffer).inspect_err(|_| has_failed.store(true, Relaxed))?;
    Ok(buffer.into_inner().map_err(io::IntoInnerError::into_error)?)
}

struct Unflushed<'a>(&'a mut (dyn Write + Send));

impl Write for Unflushed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Ends a member of gzip at each flush.
struct GzipMembers<W> {
    out: W,
    member: Option<GzEncoder<Vec<u8>>>,
}

impl<W: Write> Write for GzipMembers<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let start = || GzEncoder::new(Vec::new(), flate2::Compression::default());
        self.member.get_or_insert_with(start).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.member.take().map_or(Ok(()), |member| self.out.write_all(&member.finish()?))
    }
}

/// Discards what is written after a failure. An encoder ends its stream properly when it is dropped,
/// which would make an incomplete output look complete.
struct FailureGuard<'a> {
    out: &'a mut (dyn Write + Send),
    has_failed: &'a AtomicBool,
}

impl Write for FailureGuard<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.has_failed.load(Relaxed) { Ok(bytes.len()) } else { self.out.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
