//! The flat arrays that a corpus consists of.

use bytemuck::Pod;
use bytes::Bytes;

use crate::error::Error;

/// One of the flat, native-endian arrays that a [`Corpus`](crate::Corpus) consists of. A file
/// stores them as they are, each aligned to 8 bytes, and maps them back without parsing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Section {
    /// The padded [`Text`](crate::Text), in the narrowest symbol type that holds the alphabet.
    Text,
    /// One `u64` for each code from 1: the symbol's value, or where its word ends in `Words`.
    Alphabet,
    /// The words in code order, as UTF-8 with nothing between them.
    Words,
    /// One `u64` for each document: the text position at which it starts.
    DocumentStarts,
    /// Three `u64` for each run of documents that share a name: the first document, its line (0 for
    /// none; later documents count up from it), and where the name ends in `Names`.
    NameRuns,
    /// The names of the runs, as UTF-8 with nothing between them.
    Names,
}

struct Owner<T>(Vec<T>);

impl<T: Pod> AsRef<[u8]> for Owner<T> {
    fn as_ref(&self) -> &[u8] {
        bytemuck::cast_slice(&self.0)
    }
}

pub(crate) fn share<T: Pod + Send>(values: Vec<T>) -> Bytes {
    Bytes::from_owner(Owner(values))
}

/// The elements of an array that [`check_layout`] has passed.
#[inline]
pub(crate) fn view<T: Pod>(bytes: &Bytes) -> &[T] {
    // An empty `Bytes` need not be aligned.
    bytemuck::try_cast_slice(bytes).unwrap_or(&[])
}

pub(crate) fn check_layout<T: Pod>(bytes: &Bytes) -> Result<(), Error> {
    ensure(size_of_val(view::<T>(bytes)) == bytes.len(), "a section is misaligned or cut short")
}

pub(crate) fn ensure(holds: bool, otherwise: &'static str) -> Result<(), Error> {
    holds.then_some(()).ok_or(Error::Damaged(otherwise))
}

/// The string between two stored offsets, if they are sound.
pub(crate) fn stored_str(bytes: &[u8], start: u64, end: u64) -> Option<&str> {
    str::from_utf8(bytes.get(start as usize..end as usize)?).ok()
}
