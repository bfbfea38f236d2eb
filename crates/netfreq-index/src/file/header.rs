//! The preamble and the header.

use bincode::config::{self, Config};
use netfreq_core::{Error, Section};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

use super::checksum::Fingerprint;
use super::error::IndexError;
use super::version::VERSION;
use crate::dictionary::Layout;

/// No text begins like this, and a transfer that changes line ends or drops the top bit breaks it.
pub(super) const MAGIC: [u8; 8] = *b"\x89NFQ\r\n\x1a\n";

/// Each section starts at a multiple of this: a cache line.
pub(super) const ALIGNMENT: usize = 64;

/// The magic number, the version, the header's length, and the checksum.
const PREAMBLE_LEN: usize = 24;
const CHECKSUM_AT: usize = 16;
const MAX_HEADER_LEN: usize = 1 << 16;

/// The sections of a corpus, in file order.
pub(super) const CORPUS_SECTIONS: [Section; 6] = [
    Section::Text,
    Section::Alphabet,
    Section::Words,
    Section::DocumentStarts,
    Section::NameRuns,
    Section::Names,
];

/// What messages call each section, in file order.
pub(super) const SECTION_NAMES: [&str; 8] =
    ["text", "alphabet", "words", "document starts", "name runs", "names", "buckets", "entries"];

/// The order of the fields of these types is the order of the file's bytes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Header {
    /// The version tells this.
    #[serde(skip)]
    pub(super) has_both_strands: bool,
    pub(super) content: Content,
    pub(super) stats: Option<[u64; 4]>,
    pub(super) dictionary: Option<(Layout, [Summary; 2])>,
}

/// The part of the header that the fingerprint covers.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Content {
    pub(super) unit: String,
    pub(super) symbols: u64,
    pub(super) options: Vec<(String, String)>,
    pub(super) sections: [Summary; 6],
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Summary {
    pub(super) len: u64,
    pub(super) checksum: u64,
}

fn encoding() -> impl Config {
    config::standard().with_little_endian().with_fixed_int_encoding().with_limit::<MAX_HEADER_LEN>()
}

fn encode(value: &impl Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(value, encoding()).expect("integers and strings always encode")
}

/// Sections are used in place, so their byte order must be the machine's.
pub(super) fn require_little_endian() -> Result<(), Error> {
    let refusal = Error::InvalidArgument("index files need a little-endian machine");
    cfg!(target_endian = "little").then_some(()).ok_or(refusal)
}

fn header_checksum(file: &[u8]) -> [u8; 8] {
    let mut hasher = Xxh3Default::new();
    hasher.update(&file[..CHECKSUM_AT]);
    hasher.update(&file[PREAMBLE_LEN..]);
    hasher.digest().to_le_bytes()
}

impl Content {
    pub(super) fn fingerprint(&self) -> Fingerprint {
        Fingerprint(xxh3_64(&encode(self)))
    }
}

impl Header {
    /// The sections that the file has, in order.
    pub(super) fn summaries(&self) -> impl Iterator<Item = &Summary> {
        self.content.sections.iter().chain(self.dictionary.iter().flat_map(|(_, pair)| pair))
    }

    /// The preamble and the header.
    pub(super) fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let body = encode(self);
        if body.len() > MAX_HEADER_LEN {
            return Err(Error::TooLarge("the options of an index must fit in 64 KiB"));
        }
        let version: u32 = if self.has_both_strands { 2 } else { 1 };
        let (version, len) = (version.to_le_bytes(), (body.len() as u32).to_le_bytes());
        let mut bytes = [&MAGIC[..], &version, &len, &[0; 8], &body].concat();
        let checksum = header_checksum(&bytes);
        bytes[CHECKSUM_AT..PREAMBLE_LEN].copy_from_slice(&checksum);
        Ok(bytes)
    }

    /// The header of a file, and where it ends.
    pub(super) fn read(file: &[u8]) -> Result<(Self, usize), IndexError> {
        if file.is_empty() || !MAGIC.starts_with(&file[..file.len().min(MAGIC.len())]) {
            return Err(IndexError::NotAnIndex);
        }
        let first = |len: usize| {
            let (expected, actual) = (len as u64, file.len() as u64);
            file.get(..len).ok_or(IndexError::Truncated { expected, actual })
        };
        let (numbers, _) = first(PREAMBLE_LEN)?[MAGIC.len()..].as_chunks();
        let (version, len) =
            (u32::from_le_bytes(numbers[0]), u32::from_le_bytes(numbers[1]) as usize);
        if !(1..=VERSION).contains(&version) {
            return Err(IndexError::UnknownVersion(version));
        }
        if len > MAX_HEADER_LEN {
            return Err(Error::Damaged("the header is too long").into());
        }
        let bytes = first(PREAMBLE_LEN + len)?;
        if header_checksum(bytes) != bytes[CHECKSUM_AT..PREAMBLE_LEN] {
            return Err(Error::Damaged("the header fails its checksum").into());
        }
        match bincode::serde::decode_from_slice(&bytes[PREAMBLE_LEN..], encoding()) {
            Ok((header, read)) if read == len => {
                Ok((Self { has_both_strands: version == 2, ..header }, bytes.len()))
            }
            _ => Err(Error::Damaged("the header is unreadable").into()),
        }
    }
}
