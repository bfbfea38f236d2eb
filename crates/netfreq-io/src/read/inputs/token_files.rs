//! Files of binary ids, and the indexes that may stand beside them.

use std::collections::HashSet;
use std::fs::File;
use std::path::{Path, PathBuf};

use super::walk::Listed;
use crate::read::detect;
use crate::read::fault::Fault;
use crate::read::feed::Feed;
use crate::read::formats::{megatron, tokens};
use crate::read::stream::{Codec, Source};

pub(super) fn read(
    mut source: Source<'_>,
    path: Option<&Path>,
    is_member: bool,
    feed: &mut Feed<'_>,
) -> Result<(), Fault> {
    let index = path.and_then(index_of).and_then(|index| File::open(index).ok());
    let index = index.map(|file| megatron::read_index(file, feed.context.budget)).transpose()?;
    let (described, _hold) = index.flatten().unzip();
    if described.is_none() {
        detect::check_ids(source.head()?.0, is_member, feed.context)?;
    }
    tokens::read(&mut source, described, feed)
}

/// Where Megatron would keep the index of a file of ids.
fn index_of(ids: &Path) -> Option<PathBuf> {
    let is_packed = Codec::of_name(&ids.to_string_lossy()).is_some();
    let unpacked = if is_packed { ids.with_extension("") } else { ids.to_owned() };
    Some(unpacked.with_extension("idx"))
        .filter(|index| unpacked.extension() == Some("bin".as_ref()) && index.is_file())
}

/// Such an index is read along with its ids.
pub(super) fn drop_indexes_of_listed(files: &mut Vec<Listed>) {
    let indexes: HashSet<PathBuf> = files.iter().filter_map(|file| index_of(&file.path)).collect();
    files.retain(|file| !indexes.contains(&file.path));
}
