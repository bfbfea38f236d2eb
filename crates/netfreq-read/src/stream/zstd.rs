//! Decompresses a zstd stream with any number of frames, reserving memory as its window fills.
//!
//! `zrip` is about three times as fast as `ruzstd`, but refuses the long windows with which large
//! corpora are often compressed. So the decoder is chosen for each frame (RFC 8878, section 3.1.1).

use std::collections::VecDeque;
use std::io::{self, BufRead, Read};

use netfreq_core::Reservation;
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::members::skip_padding;
use crate::fault::Fault;

const MAX_BLOCK: usize = 1 << 17;

/// The longest window of the `zstd` command without `--long` or `--ultra`.
const USUAL_WINDOW: u64 = 8 << 20;

pub(super) struct ZstdFrames<R: BufRead> {
    /// `None` after an error.
    state: Option<State<R>>,
    /// The window size that the frame declares. With `--long=31` it is 2 GiB even for little data.
    window: usize,
    /// The bytes that the frame has given.
    filled: usize,
    reservation: Reservation,
}

enum State<R: BufRead> {
    BetweenFrames(R),
    Usual(Box<zrip::FrameDecoder<OneFrame<R>>>),
    Long(Box<FrameDecoder>, R),
}

impl<R: BufRead> ZstdFrames<R> {
    pub(super) fn new(compressed: R, reservation: Reservation) -> Self {
        Self { state: Some(State::BetweenFrames(compressed)), window: 0, filled: 0, reservation }
    }

    fn begin_frame(&mut self, mut compressed: R) -> io::Result<State<R>> {
        let mut header = Vec::new();
        let magic = read_number(&mut compressed, 4, &mut header)?;
        if magic & !0xF == 0x184D_2A50 {
            let len = read_number(&mut compressed, 4, &mut header)?;
            let skipped = io::copy(&mut compressed.by_ref().take(len), &mut io::sink())?;
            return if skipped < len {
                Err(io::ErrorKind::UnexpectedEof.into())
            } else {
                Ok(State::BetweenFrames(compressed))
            };
        }
        let mut number = |len| read_number(&mut compressed, len, &mut header);
        let flags = number(1)? as usize;
        let is_single_segment = flags & 0x20 != 0;
        let descriptor = number(usize::from(!is_single_segment))?;
        let _dictionary = number([0, 1, 2, 4][flags & 3])?;
        let content_len = number([usize::from(is_single_segment), 2, 4, 8][flags >> 6])?;
        // A frame of a single segment is its own window. A length of two bytes counts from 256.
        let window = if is_single_segment {
            content_len.saturating_add(256)
        } else {
            (8 + (descriptor & 7)) << (7 + (descriptor >> 3))
        };
        (self.window, self.filled) = (window.try_into().unwrap_or(usize::MAX), 0);
        if window <= USUAL_WINDOW {
            let checksum_len = if flags & 4 == 0 { 0 } else { 4 };
            let frame = OneFrame {
                compressed,
                header: header.into(),
                left: 0,
                has_ended: false,
                checksum_len,
            };
            return Ok(State::Usual(zrip::FrameDecoder::with_limit(frame, usize::MAX).into()));
        }
        // A reused decoder would allocate the whole window at once.
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(1 << 31);
        frame.reset(&header[..]).map_err(io::Error::other)?;
        Ok(State::Long(frame.into(), compressed))
    }

    /// Both decoders keep the window in a buffer that grows to twice its size.
    fn reserve_window(&mut self) -> io::Result<()> {
        let needed = (self.window.min(self.filled) + MAX_BLOCK).saturating_mul(2);
        Ok(self.reservation.resize(needed).map_err(Fault::from)?)
    }
}

impl<R: BufRead> Read for ZstdFrames<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            self.reserve_window()?;
            let (state, len) = match self.state.take().ok_or(io::ErrorKind::InvalidData)? {
                state if out.is_empty() => (state, Some(0)),
                State::BetweenFrames(mut compressed) => match skip_padding(&mut compressed)? {
                    false => (State::BetweenFrames(compressed), Some(0)),
                    true => (self.begin_frame(compressed)?, None),
                },
                State::Usual(mut frame) => match frame.read(out)? {
                    0 => (State::BetweenFrames(frame.into_inner().compressed), None),
                    len => {
                        self.filled = self.filled.saturating_add(len);
                        (State::Usual(frame), Some(len))
                    }
                },
                State::Long(mut frame, compressed) if frame.can_collect() > 0 => {
                    let len = frame.read(out)?;
                    (State::Long(frame, compressed), Some(len))
                }
                State::Long(frame, compressed) if frame.is_finished() => {
                    let stored = frame.get_checksum_from_data();
                    if stored.is_some() && stored != frame.get_calculated_checksum() {
                        return Err(io::Error::other("wrong checksum"));
                    }
                    (State::BetweenFrames(compressed), None)
                }
                State::Long(mut frame, mut compressed) => {
                    let one = BlockDecodingStrategy::UptoBlocks(1);
                    frame.decode_blocks(&mut compressed, one).map_err(io::Error::other)?;
                    self.filled = self.filled.saturating_add(MAX_BLOCK);
                    (State::Long(frame, compressed), None)
                }
            };
            self.state = Some(state);
            if let Some(len) = len {
                return Ok(len);
            }
        }
    }
}

/// Reads a little-endian number of `len` bytes, and appends those to `seen`.
fn read_number(stream: &mut impl Read, len: usize, seen: &mut impl Extend<u8>) -> io::Result<u64> {
    let mut bytes = [0; 8];
    stream.read_exact(&mut bytes[..len])?;
    seen.extend(bytes[..len].iter().copied());
    Ok(u64::from_le_bytes(bytes))
}

/// Ends with the frame, so that `zrip` does not go on to one that it cannot decode.
struct OneFrame<R> {
    compressed: R,
    /// A header that has been looked at, and has yet to be passed on.
    header: VecDeque<u8>,
    /// The bytes after that, up to the next header or to the frame's end.
    left: u64,
    has_ended: bool,
    checksum_len: u64,
}

impl<R: Read> Read for OneFrame<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        const ONE_REPEATED_BYTE: u64 = 1;
        if self.header.is_empty() && self.left == 0 && !self.has_ended {
            let block = read_number(&mut self.compressed, 3, &mut self.header)?;
            self.has_ended = block & 1 == 1;
            self.left = if block >> 1 & 3 == ONE_REPEATED_BYTE { 1 } else { block >> 3 };
            self.left += if self.has_ended { self.checksum_len } else { 0 };
        }
        if !self.header.is_empty() {
            return self.header.read(out);
        }
        let len = self.compressed.by_ref().take(self.left).read(out)?;
        self.left -= len as u64;
        Ok(len)
    }
}
