//! Detects and decompresses gzip, zstd, xz, bzip2 and LZ4, including concatenated streams.

use std::io::{self, BufRead, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use lz4_flex::frame::FrameDecoder;
use netfreq_core::{Budget, Reservation, Unit};
use netfreq_files::Codec;
use netfreq_options::Compression;
use netfreq_options::message::Message;

use super::members::members;
use super::read_fn::read_fn;
use super::source::Source;
use super::two_bit::{self, TwoBit};
use super::zstd::ZstdFrames;
use crate::context::Context;
use crate::fault::Fault;

/// The bytes that [`codec_of_content`] looks at.
const MAGIC_LEN: usize = 10;

pub(crate) fn codec_of_content(head: &[u8]) -> Option<Codec> {
    match head {
        [0x1F, 0x8B, 8, ..] => Some(Codec::Gzip),
        [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Codec::Zstd),
        [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some(Codec::Xz),
        [0x04, 0x22, 0x4D, 0x18, ..] | [0x02, 0x21, 0x4C, 0x18, ..] => Some(Codec::Lz4),
        // The first four bytes alone could be prose. A block or the stream's end follows them.
        [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
            if rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17\x72\x45\x38\x50\x90") =>
        {
            Some(Codec::Bzip2)
        }
        _ => None,
    }
}

/// Wraps `stored` in a decompressor if it is compressed, and returns the codec too. A 2bit file becomes FASTA.
pub fn decompress<'a>(
    stored: Source<'a>,
    context: &'a Context<'a>,
) -> Result<(Source<'a>, Option<Codec>), Fault> {
    let (mut source, codec) = undo_codec(stored, context)?;
    let options = context.options;
    // As with other containers, the unit `byte` alone asks for the stored bytes.
    let may_be_sequences =
        options.has_sequences() || matches!(options.chosen_unit(), Unit::Char | Unit::Word);
    if may_be_sequences && two_bit::recognise(first_bytes(&mut source)?) {
        source = Source::new(TwoBit::new(source, context.budget)?, context.monitor);
    }
    Ok((source, codec))
}

fn undo_codec<'a>(
    mut stored: Source<'a>,
    context: &'a Context<'a>,
) -> Result<(Source<'a>, Option<Codec>), Fault> {
    let codec = match context.options.compression {
        Some(Compression::None) => None,
        // Token ids can look like any magic number, so only the extension counts.
        _ if context.options.has_binary_ids() => Codec::of_name(context.input),
        _ => codec_of_content(first_bytes(&mut stored)?),
    };
    let Some(codec) = codec else { return Ok((stored, None)) };
    let on_missing_end = || {
        let what = "the bgzip data has no end block, so it may be truncated";
        context.notice(Message::new(what).fix("fetch the file again if so"));
    };
    let live = stored.live();
    let decoder = decoder(codec, stored, context.budget, on_missing_end)?;
    Ok((Source::new(decoder, context.monitor).paced_by(live), Some(codec)))
}

/// A decompressor that fails with [`Fault`]s. It calls `on_missing_end` if bgzip has no end block.
pub(crate) fn decoder<'a>(
    codec: Codec,
    mut compressed: impl BufRead + 'a,
    budget: &Budget,
    on_missing_end: impl Fn() + 'a,
) -> Result<impl Read + 'a, Fault> {
    let memory = match codec {
        Codec::Gzip | Codec::Zstd => 0,
        Codec::Bzip2 => 4 << 20,
        // The sixth byte gives the size of a block, of which the decoder holds up to three.
        Codec::Lz4 => match compressed.fill_buf()? {
            [0x04, _, _, _, _, descriptor, ..] => 4 << (8 + 2 * (descriptor >> 4 & 7)),
            _ => 16 << 20,
        },
        // The xz decoder takes a limit, but does not report how much it uses.
        Codec::Xz => (budget.limit() / 3).min(u32::MAX as usize),
    };
    let reservation = budget.reserve(Budget::INPUT, memory)?;
    let window = (reservation.bytes() >> 10) as u32;
    let mut decoder: Box<dyn Read> = match codec {
        Codec::Gzip => Box::new(members::<_, GzDecoder<_>>(compressed, on_missing_end)),
        Codec::Zstd => Box::new(ZstdFrames::new(compressed, budget.record("the zstd window", 0))),
        Codec::Bzip2 => Box::new(members::<_, BzDecoder<_>>(compressed, on_missing_end)),
        Codec::Lz4 => Box::new(members::<_, FrameDecoder<_>>(compressed, on_missing_end)),
        Codec::Xz => Box::new(lzma_rust2::XzReader::new_mem_limit(compressed, true, window)),
    };
    let mut decompressed = 0;
    Ok(read_fn(move |out| match decoder.read(out) {
        Ok(len) => {
            decompressed += len as u64;
            Ok(len)
        }
        Err(error) if error.kind() == io::ErrorKind::Interrupted => Err(error),
        Err(error) => {
            let damage = |error| explain(&error, codec, decompressed, &reservation);
            Err(Fault::from_decoder(error, damage).into())
        }
    }))
}

/// Reads enough to recognize a magic number or byte-order mark, even if a live stream pauses in it.
fn first_bytes<'a>(stored: &'a mut Source<'_>) -> Result<&'a [u8], Fault> {
    const MARKS: [&[u8]; 8] = [
        b"\x04\x22\x4D\x18",
        b"\x1F\x8B\x08",
        b"\x28\xB5\x2F\xFD",
        b"\xFD7zXZ\0",
        b"BZh",
        b"\xEF\xBB\xBF",
        b"\xFF\xFE",
        b"\xFE\xFF",
    ];
    let mut seen = 0;
    loop {
        let (bytes, is_all) = stored.arrived(MAGIC_LEN, seen)?;
        seen = bytes.len();
        let is_open = |mark: &&[u8]| mark.len() > seen && mark.starts_with(bytes);
        if is_all || seen == MAGIC_LEN || !(MARKS.iter().any(is_open) || bytes.starts_with(b"BZh"))
        {
            return Ok(&stored.buffered()[..seen]);
        }
    }
}

/// The fault for a decoder's `error`, which occurred after `decompressed` bytes of output.
fn explain(error: &io::Error, codec: Codec, decompressed: u64, window: &Reservation) -> Fault {
    let name = codec.name();
    if error.kind() == io::ErrorKind::OutOfMemory {
        let most = window.bytes() >> 20;
        let what = format!("the {name} window is over the {most} MiB that it may take");
        return Fault::Misfit(
            Message::new(what).fix("allow more memory").fix("unpack the file first"),
        );
    }
    let problem = Message::new(format!(
        "the {name} data is truncated or damaged after {decompressed} unpacked bytes ({error})"
    ));
    Fault::Damaged(problem.fix("fetch the file again").pass(
        "compression",
        "none",
        "if it is not compressed",
    ))
}
