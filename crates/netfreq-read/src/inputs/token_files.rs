//! Reads a file of binary token ids, using its Megatron index if it has one.

use std::fs::File;
use std::path::Path;

use netfreq_core::{Budget, Reservation};
use netfreq_files::index_of;

use crate::detect;
use crate::fault::Fault;
use crate::feed::Feed;
use crate::formats::token_array::TokenArray;
use crate::formats::{megatron, tokens};
use crate::stream::Source;

pub(super) fn read(
    mut source: Source<'_>,
    path: Option<&Path>,
    is_member: bool,
    feed: &mut Feed<'_>,
) -> Result<(), Fault> {
    let (described, _reservation) = describe(path, feed.context.budget)?.unzip();
    let mut mistake = None;
    if described.is_none() {
        detect::check_ids(source.head()?.0, is_member, feed.context)?;
        mistake = detect::text_for_ids(source.head()?.0);
    }
    tokens::read(&mut source, described, feed).map_err(|fault| match (fault, mistake) {
        (Fault::Damaged(_), Some(problem)) => Fault::Damaged(problem),
        (fault, _) => fault,
    })
}

/// Reads the Megatron index next to the file `ids`, if there is one.
pub fn describe(
    ids: Option<&Path>,
    budget: &Budget,
) -> Result<Option<(TokenArray, Reservation)>, Fault> {
    let index = ids.and_then(index_of).and_then(|index| File::open(index).ok());
    index.map_or(Ok(None), |file| megatron::read_index(file, budget))
}
