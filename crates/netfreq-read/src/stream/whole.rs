//! A stream that has to be in memory as a whole.

use std::io::Read;

use bytes::Bytes;
use netfreq_core::{Budget, Reservation};

use crate::fault::Fault;

struct Held {
    bytes: Vec<u8>,
    _reservation: Reservation,
}

impl AsRef<[u8]> for Held {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

/// Bytes that count against a budget for as long as any part of them is used.
pub fn held(bytes: Vec<u8>, reservation: Reservation) -> Bytes {
    Bytes::from_owner(Held { bytes, _reservation: reservation })
}

/// `start` and then all of `reader`.
pub fn read_whole(
    start: &[u8],
    mut reader: impl Read,
    consumer: &'static str,
    budget: &Budget,
) -> Result<Bytes, Fault> {
    let (mut bytes, mut reservation) = (start.to_vec(), budget.record(consumer, 0));
    loop {
        let step = (bytes.len() / 8).max(1 << 16);
        reservation.resize(bytes.len() + step)?;
        if reader.by_ref().take(step as u64).read_to_end(&mut bytes)? < step {
            reservation.record(bytes.len());
            return Ok(held(bytes, reservation));
        }
    }
}
