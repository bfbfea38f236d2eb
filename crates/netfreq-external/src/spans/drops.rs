//! Finds the documents that consist mostly of spans, so that a second search can leave them out.
//!
//! Otherwise a passage could be cut as a copy of one that is then dropped, and be lost altogether. In
//! the second search a dropped document keeps the spans of the first, which is why it is dropped.

use std::ops::Range;

use netfreq_core::Monitor;
use netfreq_files::Error;

use super::pages::SpanPages;
use crate::store::{Block, StageName};
use crate::text::Text;
use crate::varint::{put, take};

pub(crate) const STAGE: StageName = "drops";

/// Sends each document that is above `share` and begins in a `group` of pieces to the pieces that it
/// lies in. The summary is the number of those documents.
pub(crate) fn send(
    text: &Text,
    share: f64,
    group: usize,
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    let first = text.pieces.partition_point(|piece| piece.is_reference);
    let whole = text.whole.clone().expect("this is a second search");
    let pages = SpanPages::new(whole, false, first..text.pieces.len());
    let (mut writer, mut count) = (text.workspace.writer(STAGE, group)?, 0usize);
    for index in text.group(group, text.groups()).filter(|&index| index >= first) {
        monitor.check_cancelled()?;
        let Some(document) = text.pieces[index].new_documents().next() else { continue };
        for dropped in
            pages.page(document)?.documents_above(share, |range| pages.symbols_in(range))?
        {
            count += 1;
            for (piece, part) in text.owners(dropped, index) {
                writer.add(piece, 1, |out| {
                    put(part.start, out);
                    put(part.end, out);
                })?;
            }
        }
    }
    writer.finish(&count)
}

/// Whether any document is dropped, once that stage has run.
pub(crate) fn has_any(text: &Text) -> Result<bool, Error> {
    for group in 0..text.groups() {
        if text.workspace.store.file(STAGE, group)?.summary::<usize>()? > 0 {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The positions of dropped documents that a piece owns, in order. A first search has none.
pub(super) fn owned_by(text: &Text, piece: usize) -> Result<Vec<Range<usize>>, Error> {
    if text.whole.is_none() {
        return Ok(Vec::new());
    }
    Block::records(&text.workspace.store.blocks(STAGE, text.groups(), piece)?, |bytes| {
        take(bytes)..take(bytes)
    })
}
