//! For a file that is not in UTF-8, finds the stored bytes that belong to each part of the transcoded
//! text, so that the parts that are kept can be copied exactly.
//!
//! Encoding the text again could change it, because several byte sequences may decode to the same
//! character, and invalid ones decode to none.

use std::io::{self, BufRead, Write};

use encoding_rs::{Decoder, DecoderResult, ISO_2022_JP, UTF_16BE, UTF_16LE};
use netfreq_read::context::Context;
use netfreq_read::fault::Fault;
use netfreq_read::stream::Source;

use crate::original::changed;

const STEP: usize = 1 << 16;

/// An upper bound on the bytes that a decoder buffers, or writes for a few bytes of input.
const MARGIN: usize = 16;

/// ISO-2022-JP switches character sets with an escape sequence: this byte and two more.
const ESCAPE: u8 = 0x1B;

pub(crate) struct StoredCursor<'a> {
    stored: Source<'a>,
    /// The transcoder, which is always ahead of this cursor, records the encoding here.
    context: &'a Context<'a>,
    decoder: Option<Decoder>,
    /// The stored bytes that the decoder has seen, but that belong to later characters.
    fed: usize,
    /// The bytes of UTF-8 that have been decoded before they were asked for.
    surplus: usize,
    /// The last escape sequence that was cut. The text after it needs it, so it is written again.
    cut_escape: Option<[u8; 3]>,
    scratch: Vec<u8>,
}

impl<'a> StoredCursor<'a> {
    pub(crate) fn new(stored: Source<'a>, context: &'a Context<'a>) -> Self {
        let scratch = vec![0; 3 * STEP + 4 * MARGIN];
        Self { stored, context, decoder: None, fed: 0, surplus: 0, cut_escape: None, scratch }
    }

    /// Moves past the stored bytes for `len` bytes of UTF-8, and copies them to `out` if `is_kept`.
    pub(crate) fn advance(
        &mut self,
        len: usize,
        is_kept: bool,
        out: &mut dyn Write,
    ) -> Result<(), Fault> {
        while self.surplus < len {
            let (stored, decoded) = self.step(len - self.surplus)?;
            self.surplus += decoded;
            self.take(stored, is_kept, out)?;
        }
        self.surplus -= len;
        Ok(())
    }

    /// Decodes at most `wanted` bytes of UTF-8, or one character. Returns the number of stored bytes
    /// that are now fully decoded, and the number of UTF-8 bytes that they gave.
    fn step(&mut self, wanted: usize) -> Result<(usize, usize), Fault> {
        if self.stored.buffered().len() < self.fed + 2 * MARGIN {
            self.stored.fill(STEP)?;
        }
        let (offset, unfed) = (self.stored.offset(), &self.stored.buffered()[self.fed..]);
        let decoder = match (&mut self.decoder, self.context.decoding.get()) {
            (Some(decoder), _) => decoder,
            (none, Some((encoding, from))) if from <= offset => {
                none.insert(encoding.new_decoder_without_bom_handling())
            }
            (None, later) => {
                // Until an encoding has been detected, the text is ASCII and needs no decoder.
                let ascii = later.map_or(u64::MAX, |(_, from)| from - offset);
                let len = ascii.min(wanted.min(unfed.len()) as u64) as usize;
                return if len == 0 { Err(changed()) } else { Ok((len, len)) };
            }
        };
        // A stored byte decodes to at most three. Near the target, bytes are fed one at a time.
        let len = (wanted.saturating_sub(MARGIN) / 3).clamp(1, STEP).min(unfed.len());
        let (result, read, written) =
            decoder.decode_to_utf8_without_replacement(&unfed[..len], &mut self.scratch, len == 0);
        self.fed += read;
        let (held, decoded) = match result {
            DecoderResult::Malformed(_, after) if decoder.encoding() != ISO_2022_JP => {
                // Restart after the invalid bytes, or the next step would yield two characters.
                *decoder = decoder.encoding().new_decoder_without_bom_handling();
                let consumed = std::mem::take(&mut self.fed).saturating_sub(after.into());
                return Ok((consumed, written + 1));
            }
            DecoderResult::Malformed(_, after) => (self.fed.min(after.into()), written + 1),
            _ if len == 0 && written == 0 => return Err(changed()),
            // The last few bytes may be part of a character or of an escape sequence.
            _ if written == 0 || len > 1 => (self.fed.min(MARGIN / 2), written),
            _ => (0, written),
        };
        Ok((std::mem::replace(&mut self.fed, held) - held, decoded))
    }

    fn take(&mut self, len: usize, is_kept: bool, out: &mut dyn Write) -> io::Result<()> {
        let (buffered, bytes) = (self.stored.buffered(), &self.stored.buffered()[..len]);
        if is_kept && len > 0 {
            // Two escape sequences in a row are invalid.
            if let Some(escape) = self.cut_escape.take()
                && bytes[0] != ESCAPE
            {
                out.write_all(&escape)?;
            }
            out.write_all(bytes)?;
        } else if self.decoder.as_ref().is_some_and(|decoder| decoder.encoding() == ISO_2022_JP)
            && let Some(at) = memchr::memrchr(ESCAPE, bytes)
        {
            self.cut_escape = buffered[at..].first_chunk().copied();
        }
        self.stored.consume(len);
        Ok(())
    }

    pub(crate) fn insert(&mut self, ascii: &str, out: &mut dyn Write) -> io::Result<()> {
        let encode = match self.decoder.as_ref().map(Decoder::encoding) {
            Some(encoding) if encoding == UTF_16LE => u16::to_le_bytes,
            Some(encoding) if encoding == UTF_16BE => u16::to_be_bytes,
            _ => return out.write_all(ascii.as_bytes()),
        };
        out.write_all(&Vec::from_iter(ascii.encode_utf16().flat_map(encode)))
    }

    /// Copies any bytes at the end that decode to no character.
    pub(crate) fn finish(mut self, out: &mut dyn Write) -> Result<(), Fault> {
        while let len @ 1.. = self.stored.fill_buf()?.len() {
            self.take(len, true, out)?;
        }
        Ok(())
    }
}
