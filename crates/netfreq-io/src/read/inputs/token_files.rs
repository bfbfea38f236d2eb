//! Files of binary ids, and the indexes that may stand beside them.

use std::collections::HashSet;
use std::fs::File;
use std::path::{Path, PathBuf};

use super::walk::Listed;
use crate::read::budget::{Budget, Hold};
use crate::read::detect;
use crate::read::fault::Fault;
use crate::read::feed::Feed;
use crate::read::formats::token_array::TokenArray;
use crate::read::formats::{megatron, tokens};
use crate::read::stream::{Codec, Source};

pub(super) fn read(
    mut source: Source<'_>,
    path: Option<&Path>,
    is_member: bool,
    feed: &mut Feed<'_>,
) -> Result<(), Fault> {
    let (described, _hold) = describe(path, feed.context.budget)?.unzip();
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

/// What the Megatron index beside a file of ids says, if there is one.
pub(in crate::read) fn describe(
    ids: Option<&Path>,
    budget: &Budget,
) -> Result<Option<(TokenArray, Hold)>, Fault> {
    let index = ids.and_then(index_of).and_then(|index| File::open(index).ok());
    index.map_or(Ok(None), |file| megatron::read_index(file, budget))
}

fn unpacked_name(path: &Path) -> PathBuf {
    let is_packed = Codec::of_name(&path.to_string_lossy()).is_some();
    if is_packed { path.with_extension("") } else { path.to_owned() }
}

/// Where Megatron would keep the index of a file of ids.
pub(in crate::read) fn index_beside(ids: &Path) -> PathBuf {
    unpacked_name(ids).with_extension("idx")
}

/// The same, if it is a `.bin` and there is such a file.
pub(in crate::read) fn index_of(ids: &Path) -> Option<PathBuf> {
    let is_bin = unpacked_name(ids).extension() == Some("bin".as_ref());
    is_bin.then(|| index_beside(ids)).filter(|index| index.is_file())
}

/// Such an index is read along with its ids.
pub(in crate::read) fn drop_indexes_of_listed(files: &mut Vec<Listed>) {
    let indexes: HashSet<PathBuf> = files.iter().filter_map(|file| index_of(&file.path)).collect();
    files.retain(|file| !indexes.contains(&file.path));
}
