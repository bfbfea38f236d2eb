//! Reads a whole stream into memory that is reserved from the budget.

use std::io::Read;

use bytes::Bytes;
use netfreq_core::{Budget, Reservation};

use crate::fault::Fault;

struct ReservedBytes {
    bytes: Vec<u8>,
    _reservation: Reservation,
}

impl AsRef<[u8]> for ReservedBytes {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

/// Ties `reservation` to `bytes`, so that it is released when the last slice of them is dropped.
pub(crate) fn with_reservation(bytes: Vec<u8>, reservation: Reservation) -> Bytes {
    Bytes::from_owner(ReservedBytes { bytes, _reservation: reservation })
}

/// Returns `start` followed by everything in `reader`.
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
            return Ok(with_reservation(bytes, reservation));
        }
    }
}
