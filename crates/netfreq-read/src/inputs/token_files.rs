//! Reads a file of binary token ids, using its index if it has one.

use std::fs;
use std::path::Path;

use netfreq_core::Reservation;
use netfreq_files::{Codec, TokenIndex, open_regular};
use netfreq_options::message::Message;

use crate::context::{Context, Setting};
use crate::detect;
use crate::fault::Fault;
use crate::feed::Feed;
use crate::formats::token_array::TokenArray;
use crate::formats::{datatrove, megatron, tokens};
use crate::stream::{Source, decompress};

/// What the index of a token file says.
pub struct Described {
    pub kind: TokenIndex,
    pub array: TokenArray,
    pub memory: Reservation,
}

/// With `will_be_cut`, an id that ends every document of the index is left out, so that it stays.
pub(super) fn read(
    mut source: Source<'_>,
    path: Option<&Path>,
    is_member: bool,
    will_be_cut: bool,
    feed: &mut Feed<'_>,
) -> Result<(), Fault> {
    let context = feed.context;
    let described = path.map_or(Ok(None), |path| describe(path, **context))?;
    let (Some(Described { array, memory: _memory, .. }), Some(path)) = (described, path) else {
        detect::check_ids(source.head()?.0, is_member, context)?;
        let mistake = detect::text_for_ids(source.head()?.0);
        return tokens::read(&mut source, None, false, feed).map_err(|fault| {
            match (fault, mistake) {
                (Fault::Damaged(_), Some(problem)) => Fault::Damaged(problem),
                (fault, _) => fault,
            }
        });
    };
    let mut has_end_marks = false;
    if will_be_cut
        && context.options.separator.is_none()
        && let Some(id) = common_last_id(path, &array, context)
    {
        let what = format!("every document ends in the id {id}, so that separator is never cut");
        context.notice(Message::new(what));
        has_end_marks = true;
    }
    tokens::read(&mut source, Some(array), has_end_marks, feed)
}

/// An error is left for the reading that follows, which meets it too.
fn common_last_id(path: &Path, array: &TokenArray, context: &Context<'_>) -> Option<u64> {
    let context = &Context::new(**context, context.input);
    let stored = Source::new(open_regular(path).ok()?, context.monitor);
    array.common_last_id(decompress(stored, context).ok()?.0).ok()?
}

/// Reads the index next to the file `ids`, if there is one.
pub fn describe(ids: &Path, setting: Setting<'_>) -> Result<Option<Described>, Fault> {
    let Some((kind, index)) = TokenIndex::of(ids) else { return Ok(None) };
    let (index, budget) = (open_regular(index)?, setting.budget);
    let parsed = match kind {
        TokenIndex::Megatron => megatron::read_index(index, budget)?,
        TokenIndex::Datatrove => {
            let is_plain = Codec::of_name(&ids.to_string_lossy()).is_none();
            let ids_len = is_plain.then_some(fs::metadata(ids)?.len());
            let width = tokens::width_of(setting.options.chosen_unit());
            Some(datatrove::read_index(index, ids_len, width, budget)?)
        }
    };
    Ok(parsed.map(|(array, memory)| Described { kind, array, memory }))
}
