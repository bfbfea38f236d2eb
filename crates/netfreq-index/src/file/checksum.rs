//! Checksums of sections, and the fingerprint made from them.

use std::fmt;

use netfreq_core::{Error, Monitor};
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

/// Blocks are hashed apart, so that threads can share a section.
const BLOCK: usize = 1 << 20;

/// The XXH3 hash of the XXH3 hashes of a section's blocks.
pub(super) fn checksum(section: &[u8], monitor: &dyn Monitor) -> Result<u64, Error> {
    let hash_block = |block: &[u8]| {
        monitor.advance(block.len() as u64);
        monitor.check_cancelled().map(|()| xxh3_64(block).to_le_bytes())
    };
    let hashes: Vec<[u8; 8]> =
        section.par_chunks(BLOCK).map(hash_block).collect::<Result<_, _>>()?;
    Ok(xxh3_64(hashes.as_flattened()))
}

/// Identifies a corpus, with its document names, and the options that it was read with.
///
/// It is the same on every machine and in every version, with or without a dictionary. It guards
/// against accidents, not against forgery. It displays as 16 hexadecimal digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fingerprint(pub(super) u64);

impl From<Fingerprint> for u64 {
    fn from(fingerprint: Fingerprint) -> Self {
        fingerprint.0
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}
