//! Warns about sequences that have the same id, since their results could not be told apart.

use std::hash::{DefaultHasher, Hash, Hasher};

use netfreq_core::Documents;
use netfreq_options::message::Message;
use rayon::prelude::*;

use crate::notice::Notices;

/// Needs 16 bytes per document, and skips the check if that is more than `room`.
pub(crate) fn note_repeated_ids(documents: &Documents, room: usize, notices: &mut Notices) {
    if documents.len() > room / size_of::<(u64, usize)>() {
        return;
    }
    let hashed = |document| {
        let mut hasher = DefaultHasher::new();
        documents.name(document).hash(&mut hasher);
        (hasher.finish(), document)
    };
    let mut all: Vec<(u64, usize)> = (0..documents.len()).into_par_iter().map(hashed).collect();
    all.par_sort_unstable();
    let name = |document| documents.name(document);
    let is_repeat = |pair: &&[(u64, usize)]| {
        pair[0].0 == pair[1].0
            && name(pair[0].1) == name(pair[1].1)
            && !name(pair[0].1).source().is_empty()
    };
    let repeats = || all.windows(2).filter(is_repeat).map(|pair| pair[1].1);
    let Some(first) = repeats().min().map(|document| name(document).to_string()) else { return };
    let message = Message::new("an earlier sequence has the same id");
    let message = message.pass("qualify-names", "", "to name each `path:id`");
    repeats().for_each(|_| notices.add_of_kind("repeated id", &first, || message.clone()));
}
