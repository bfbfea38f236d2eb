//! gzip, zstd, xz and bzip2, with all members of a stream.

use std::io::{self, BufRead, Read};

use super::gzip::GzipMembers;
use super::source::Source;
use super::zstd::ZstdFrames;
use crate::read::budget::{Budget, Hold};
use crate::read::context::Context;
use crate::read::fault::Fault;
use crate::read::message::Message;
use crate::read::options::Compression;

/// The bytes that [`Codec::of_content`] looks at.
const MAGIC_LEN: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::read) enum Codec {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

impl Codec {
    pub(in crate::read) fn of_content(head: &[u8]) -> Option<Self> {
        match head {
            [0x1F, 0x8B, 8, ..] => Some(Self::Gzip),
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // The first four bytes alone could be prose. A block or the stream's end follows them.
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
                if rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17\x72\x45\x38\x50\x90") =>
            {
                Some(Self::Bzip2)
            }
            _ => None,
        }
    }

    pub(in crate::read) fn of_name(name: &str) -> Option<Self> {
        match &*name.rsplit_once('.')?.1.to_ascii_lowercase() {
            "gz" | "bgz" | "tgz" => Some(Self::Gzip),
            "zst" | "zstd" => Some(Self::Zstd),
            "xz" => Some(Self::Xz),
            "bz2" => Some(Self::Bzip2),
            _ => None,
        }
    }

    pub(in crate::read) fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
        }
    }

    /// The contents of `stored`, and what they were packed with.
    pub(in crate::read) fn unpack<'a>(
        mut stored: Source<'a>,
        context: &'a Context<'a>,
    ) -> Result<(Source<'a>, Option<Self>), Fault> {
        let codec = match context.options.compression {
            Some(Compression::None) => None,
            // Any bytes are valid ids.
            _ if context.options.has_binary_ids() => Self::of_name(context.input),
            _ => Self::of_content(first_bytes(&mut stored)?),
        };
        let Some(codec) = codec else { return Ok((stored, None)) };
        let on_cut = || {
            let what = "the bgzip data has no end block, so it may be truncated";
            context.notice(Message::new(what).fix("fetch the file again if so"));
        };
        let live = stored.live();
        let decoder = codec.decoder(stored, context.budget, on_cut)?;
        Ok((Source::new(decoder, context.monitor).paced_by(live), Some(codec)))
    }

    /// `on_cut` is called if the data ends soundly, but not as its format says it should.
    pub(in crate::read) fn decoder<'a>(
        self,
        packed: impl BufRead + 'a,
        budget: &Budget,
        on_cut: impl Fn() + 'a,
    ) -> Result<impl Read + 'a, Fault> {
        let hold = budget.hold(match self {
            Self::Gzip | Self::Zstd => 0,
            Self::Bzip2 => 4 << 20,
            // It does not tell how much of this it takes.
            Self::Xz => (budget.limit() / 3).min(u32::MAX as usize),
        })?;
        let window = (hold.bytes() >> 10) as u32;
        let decoder: Box<dyn Read> = match self {
            Self::Gzip => Box::new(GzipMembers::new(packed, on_cut)),
            Self::Zstd => Box::new(ZstdFrames::new(packed, budget.empty_hold())),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(packed)),
            Self::Xz => Box::new(lzma_rust2::XzReader::new_mem_limit(packed, true, window)),
        };
        Ok(Explained { codec: self, decoder, unpacked: 0, hold })
    }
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
    hold: Hold,
}

impl Explained<'_> {
    fn explain(&self, error: &io::Error) -> Message {
        let (name, unpacked) = (self.codec.name(), self.unpacked);
        if error.kind() == io::ErrorKind::OutOfMemory {
            let most = self.hold.bytes() >> 20;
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
