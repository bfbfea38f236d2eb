//! Decompresses a zstd stream with any number of frames, reserving memory as its window fills.

use std::io::{self, BufRead, Read};

use netfreq_core::Reservation;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::fault::Fault;

const MAX_BLOCK: usize = 1 << 17;

/// `ruzstd` decodes one frame, and leaves skippable frames and checksums to its caller.
pub(super) struct ZstdFrames<R> {
    compressed: R,
    frame: Option<FrameDecoder>,
    /// The window size that the frame declares. With `--long=31` it is 2 GiB even for little data.
    window: usize,
    reservation: Reservation,
}

impl<R: BufRead> ZstdFrames<R> {
    pub(super) fn new(compressed: R, reservation: Reservation) -> Self {
        Self { compressed, frame: None, window: 0, reservation }
    }

    fn begin_frame(&mut self) -> io::Result<()> {
        // A reused decoder would allocate the whole window at once.
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(1 << 31);
        let mut start = [0; 6];
        self.compressed.read_exact(&mut start)?;
        match frame.reset(start.chain(&mut self.compressed)) {
            Ok(()) => {
                // RFC 8878, 3.1.1.1: a frame of a single segment is its own window.
                let [.., flags, window] = start;
                self.window = match flags & 0x20 {
                    0 => (8 + usize::from(window & 7)) << (7 + (window >> 3)),
                    _ => frame.content_size() as usize,
                };
                self.frame = Some(frame);
            }
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let mut skipped = self.compressed.by_ref().take(length.into());
                if io::copy(&mut skipped, &mut io::sink())? < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }
}

impl<R: BufRead> Read for ZstdFrames<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            match &mut self.frame {
                None if self.compressed.fill_buf()?.is_empty() => return Ok(0),
                None => self.begin_frame()?,
                Some(frame) if frame.can_collect() > 0 => return frame.read(out),
                Some(frame) if frame.is_finished() => {
                    let stored = frame.get_checksum_from_data();
                    if stored.is_some() && stored != frame.get_calculated_checksum() {
                        return Err(io::Error::other("wrong checksum"));
                    }
                    self.frame = None;
                }
                Some(frame) => {
                    let filled = self.window.min(frame.blocks_decoded().saturating_mul(MAX_BLOCK));
                    // Its ring buffer grows to the next power of two, by a copy.
                    self.reservation
                        .resize((filled + MAX_BLOCK).saturating_mul(2))
                        .map_err(Fault::from)?;
                    let one = BlockDecodingStrategy::UptoBlocks(1);
                    frame.decode_blocks(&mut self.compressed, one).map_err(io::Error::other)?;
                }
            }
        }
    }
}
