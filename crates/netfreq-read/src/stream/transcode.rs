//! Converts a stream of text from any encoding to UTF-8.

use std::io::{self, BufRead, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use netfreq_options::Charset;
use netfreq_options::message::Message;

use super::encoding::{self, before_last_char};
use super::source::{HEAD_LEN, Source};
use crate::context::Context;
use crate::fault::Fault;

/// Replaces invalid bytes that are skipped. It never occurs in valid UTF-8.
pub const GAP_BYTE: u8 = 0xFF;

/// Whether the input so far would also be valid UTF-8, which suggests a wrong `--encoding`.
#[derive(Clone, Copy, PartialEq)]
enum AsUtf8 {
    Ascii,
    Valid,
    Invalid,
}

pub struct Transcoder<'a> {
    stored: Source<'a>,
    output: Output<'a>,
    /// `None` while the encoding is still to be guessed, because all input so far was ASCII.
    decoder: Option<Decoder>,
    as_utf8: AsUtf8,
    has_ended: bool,
}

struct Output<'a> {
    context: &'a Context<'a>,
    text: Vec<u8>,
    taken: usize,
    /// How many stray bytes have been read as windows-1252. `None` if that is not allowed.
    strays: Option<u64>,
}

impl<'a> Transcoder<'a> {
    /// With `allow_strays`, occasional bytes that are not UTF-8 are read as windows-1252.
    pub fn new(
        stored: Source<'a>,
        charset: Charset,
        allow_strays: bool,
        context: &'a Context<'a>,
    ) -> Self {
        let (decoder, as_utf8) = match charset {
            Charset::Auto => (None, AsUtf8::Invalid),
            Charset::Named(encoding) => {
                context.decoding.set(Some((encoding, stored.offset())));
                let is_legacy = ![UTF_8, UTF_16LE, UTF_16BE].contains(&encoding);
                let decoder = encoding.new_decoder_without_bom_handling();
                (Some(decoder), if is_legacy { AsUtf8::Ascii } else { AsUtf8::Invalid })
            }
        };
        let strays = (allow_strays && charset == Charset::Named(UTF_8)).then_some(0);
        let output = Output { context, text: Vec::new(), taken: 0, strays };
        Self { stored, output, decoder, as_utf8, has_ended: false }
    }

    fn convert_block(&mut self) -> Result<(), Fault> {
        let (offset, output) = (self.stored.offset(), &mut self.output);
        let left = self.stored.buffered();
        let unusable = if whole_chars(left).is_empty() { left.len() } else { 0 };
        let (block, is_last) = self.stored.arrived(HEAD_LEN, unusable)?;
        let block = if is_last { block } else { whole_chars(block) };
        let ascii = Encoding::ascii_valid_up_to(block);
        let used = match &mut self.decoder {
            Some(decoder) => {
                output.decode(decoder, block, offset, is_last).map(|()| block.len())?
            }
            // Postpone the guess until the block has enough text after its first non-ASCII byte.
            None if ascii == block.len() || (ascii > HEAD_LEN / 2 && !is_last) => {
                let used = if ascii == block.len() { ascii } else { (ascii - 64) & !1 };
                output.text.extend_from_slice(&block[..used]);
                used
            }
            None => {
                let guess = encoding::guess(block).unwrap_or(UTF_8);
                if guess != UTF_8 {
                    output.context.notice(Message::new(format!("guessed {}", guess.name())));
                }
                output.context.decoding.set(Some((guess, offset)));
                self.decoder = Some(guess.new_decoder_without_bom_handling());
                return Ok(());
            }
        };
        if self.as_utf8 != AsUtf8::Invalid && ascii < block.len() {
            let is_valid = simdutf8::basic::from_utf8(block).is_ok();
            self.as_utf8 = if is_valid { AsUtf8::Valid } else { AsUtf8::Invalid };
        }
        self.has_ended = is_last;
        self.stored.consume(used);
        if let Some(decoder) =
            self.decoder.as_ref().filter(|_| is_last && self.as_utf8 == AsUtf8::Valid)
        {
            let what = format!("read as {}, although it is valid UTF-8", decoder.encoding().name());
            output.context.notice(Message::new(what).pass("encoding", "auto", "if files differ"));
        }
        Ok(())
    }
}

/// The bytes without a last character that may be cut short.
fn whole_chars(bytes: &[u8]) -> &[u8] {
    if bytes.last().is_some_and(u8::is_ascii) { bytes } else { &bytes[..before_last_char(bytes)] }
}

impl Output<'_> {
    fn decode(
        &mut self,
        decoder: &mut Decoder,
        block: &[u8],
        offset: u64,
        is_last: bool,
    ) -> Result<(), Fault> {
        // Blocks never split a UTF-8 character, and stray bytes must be reported in their block.
        let is_last = is_last || decoder.encoding() == UTF_8;
        let (mut used, mut len) = (0, 0);
        // No byte becomes more than three, and a few may be left from the block before.
        self.text.resize(3 * block.len() + 32, 0);
        loop {
            let room = &mut self.text[len..];
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(&block[used..], room, is_last);
            (used, len) = (used + read, len + written);
            let DecoderResult::Malformed(bad, after) = result else { break };
            let end = used.saturating_sub(after.into());
            let bad = end.saturating_sub(bad.into())..end;
            let substitute = self.substitute(decoder.encoding(), block, bad, offset)?;
            self.text[len..][..substitute.len()].copy_from_slice(&substitute);
            len += substitute.len();
        }
        if is_last {
            *decoder = decoder.encoding().new_decoder_without_bom_handling();
        }
        self.text.truncate(len);
        Ok(())
    }

    /// Returns the replacement for the `bad` bytes of a block, or fails.
    fn substitute(
        &mut self,
        tried: &'static Encoding,
        block: &[u8],
        bad: std::ops::Range<usize>,
        offset: u64,
    ) -> Result<Vec<u8>, Fault> {
        let context = self.context;
        // If over 1% of the bytes are invalid, the file is in another encoding.
        let allowed = 16 + (offset + bad.start as u64) / 100;
        if let Some(strays) =
            self.strays.as_mut().filter(|strays| **strays + bad.len() as u64 <= allowed)
        {
            if *strays == 0 {
                let what = "stray bytes that are not UTF-8 were read as windows-1252";
                context.notice(Message::new(what).pass("encoding", "", "if the file has another"));
            }
            *strays += bad.len() as u64;
            return Ok(WINDOWS_1252.decode_without_bom_handling(&block[bad]).0.as_bytes().to_vec());
        }
        let invalid = || encoding::invalid(tried, block, bad.start, offset);
        if !context.options.skips_errors() {
            return Err(Fault::Damaged(encoding::with_remedies(invalid())));
        }
        encoding::note_gap(&mut context.notices.borrow_mut(), context.input, invalid);
        Ok(vec![GAP_BYTE])
    }
}

impl Read for Transcoder<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.output.taken == self.output.text.len() && !self.has_ended {
            self.output.text.clear();
            self.output.taken = 0;
            self.convert_block()?;
        }
        let len = (&self.output.text[self.output.taken..]).read(out)?;
        self.output.taken += len;
        Ok(len)
    }
}
