//! gzip, zstd, xz and bzip2, with all members of a stream.

use std::io::{self, BufRead, Read};

use netfreq_core::{Budget, Reservation};
use netfreq_files::Codec;
use netfreq_options::Compression;
use netfreq_options::message::Message;

use super::gzip::GzipMembers;
use super::source::Source;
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
        // The first four bytes alone could be prose. A block or the stream's end follows them.
        [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
            if rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17\x72\x45\x38\x50\x90") =>
        {
            Some(Codec::Bzip2)
        }
        _ => None,
    }
}

/// The contents of `stored`, and what they were packed with.
pub fn decompress<'a>(
    mut stored: Source<'a>,
    context: &'a Context<'a>,
) -> Result<(Source<'a>, Option<Codec>), Fault> {
    let codec = match context.options.compression {
        Some(Compression::None) => None,
        // Any bytes are valid ids.
        _ if context.options.has_binary_ids() => Codec::of_name(context.input),
        _ => codec_of_content(first_bytes(&mut stored)?),
    };
    let Some(codec) = codec else { return Ok((stored, None)) };
    let on_cut = || {
        let what = "the bgzip data has no end block, so it may be truncated";
        context.notice(Message::new(what).fix("fetch the file again if so"));
    };
    let live = stored.live();
    let decoder = decoder(codec, stored, context.budget, on_cut)?;
    Ok((Source::new(decoder, context.monitor).paced_by(live), Some(codec)))
}

/// `on_cut` is called if the data ends soundly, but not as its format says it should.
pub(crate) fn decoder<'a>(
    codec: Codec,
    packed: impl BufRead + 'a,
    budget: &Budget,
    on_cut: impl Fn() + 'a,
) -> Result<impl Read + 'a, Fault> {
    let reservation = budget.reserve(
        Budget::INPUT,
        match codec {
            Codec::Gzip | Codec::Zstd => 0,
            Codec::Bzip2 => 4 << 20,
            // It does not tell how much of this it takes.
            Codec::Xz => (budget.limit() / 3).min(u32::MAX as usize),
        },
    )?;
    let window = (reservation.bytes() >> 10) as u32;
    let decoder: Box<dyn Read> = match codec {
        Codec::Gzip => Box::new(GzipMembers::new(packed, on_cut)),
        Codec::Zstd => Box::new(ZstdFrames::new(packed, budget.record("the zstd window", 0))),
        Codec::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(packed)),
        Codec::Xz => Box::new(lzma_rust2::XzReader::new_mem_limit(packed, true, window)),
    };
    Ok(Explained { codec, decoder, unpacked: 0, reservation })
}

/// Enough to tell a compression or a byte-order mark, although a live stream may pause within one.
fn first_bytes<'a>(stored: &'a mut Source<'_>) -> Result<&'a [u8], Fault> {
    const MARKS: [&[u8]; 7] = [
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

/// A decoder whose errors are faults.
struct Explained<'a> {
    codec: Codec,
    decoder: Box<dyn Read + 'a>,
    unpacked: u64,
    reservation: Reservation,
}

impl Explained<'_> {
    fn explain(&self, error: &io::Error) -> Message {
        let (name, unpacked) = (self.codec.name(), self.unpacked);
        if error.kind() == io::ErrorKind::OutOfMemory {
            let most = self.reservation.bytes() >> 20;
            return Message::new(format!(
                "the {name} window is over the {most} MiB that it may take"
            ))
            .fix("allow more memory")
            .fix("unpack the file first");
        }
        Message::new(format!(
            "the {name} data is truncated or damaged after {unpacked} unpacked bytes ({error})"
        ))
        .fix("fetch the file again")
        .pass("compression", "none", "if it is not compressed")
    }
}

impl Read for Explained<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        match self.decoder.read(out) {
            Ok(len) => {
                self.unpacked += len as u64;
                Ok(len)
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => Err(error),
            Err(error) => {
                Err(Fault::of_decoder(error, |error| Fault::Damaged(self.explain(&error))).into())
            }
        }
    }
}
