//! A stream that has to be in memory as a whole.

use std::io::Read;

use bytes::Bytes;

use crate::read::budget::{Budget, Hold};
use crate::read::fault::Fault;

struct Held {
    bytes: Vec<u8>,
    _hold: Hold,
}

impl AsRef<[u8]> for Held {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

/// Bytes that count against a budget for as long as any part of them is used.
pub(in crate::read) fn held(bytes: Vec<u8>, hold: Hold) -> Bytes {
    Bytes::from_owner(Held { bytes, _hold: hold })
}

/// `start` and then all of `reader`.
pub(in crate::read) fn read_whole(
    start: &[u8],
    mut reader: impl Read,
    budget: &Budget,
) -> Result<Bytes, Fault> {
    let (mut bytes, mut hold) = (start.to_vec(), budget.empty_hold());
    loop {
        let step = (bytes.len() / 8).max(1 << 16);
        hold.resize(bytes.len() + step)?;
        if reader.by_ref().take(step as u64).read_to_end(&mut bytes)? < step {
            hold.force(bytes.len());
            return Ok(held(bytes, hold));
        }
    }
}
