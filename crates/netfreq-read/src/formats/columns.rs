//! What the readers of Parquet and Arrow share: the choice of a column, and guarded library calls.

use std::panic::{AssertUnwindSafe, catch_unwind};

use netfreq_options::ReadOptions;
use netfreq_options::message::{Message, list_names};

use crate::fault::Fault;

/// A column that holds values, as opposed to a list or a struct of columns.
pub(super) struct Leaf {
    /// Its path as the option `field` spells it, such as `messages[].content`.
    pub(super) path: String,
    /// The name of the top-level column that it is in.
    pub(super) root: String,
    pub(super) holds_text: bool,
    pub(super) holds_id_lists: bool,
}

/// The index of the leaf that the option `field` names.
pub(super) fn choose_leaf(
    leaves: &[Leaf],
    is_member: bool,
    options: &ReadOptions,
) -> Result<usize, Fault> {
    let (field, has_ids) = (options.chosen_field(), options.chosen_unit().is_token());
    let is_field = |&(_, leaf): &(usize, &Leaf)| {
        leaf.path == field || (has_ids && leaf.path.strip_suffix("[]") == Some(field))
    };
    let matching = || leaves.iter().enumerate().filter(is_field);
    let refuse = |what: String| {
        let names = list_names(leaves.iter().map(|leaf| &leaf.path));
        Err(Fault::bad_field(Message::new(format!("{what} (the file has {names})")), is_member))
    };
    // A column whose own name has the dots takes precedence over a nested one.
    let chosen = matching().find(|(_, leaf)| leaf.root == field).or(matching().next());
    let Some((index, leaf)) = chosen else {
        return refuse(format!("there is no column {field:?}"));
    };
    let (fits, wanted) = if has_ids {
        (leaf.holds_id_lists && leaf.path.ends_with("[]"), "lists of integers")
    } else {
        (leaf.holds_text, "strings")
    };
    if fits { Ok(index) } else { refuse(format!("the column {field:?} holds no {wanted}")) }
}

/// Runs `call`, in which a library may panic if `what`, such as "the Parquet file", is damaged.
pub(super) fn catch_panics<T>(
    what: &str,
    call: impl FnOnce() -> Result<T, Fault>,
) -> Result<T, Fault> {
    catch_unwind(AssertUnwindSafe(call))
        .unwrap_or_else(|_| Err(Fault::damaged(what, "it cannot be decoded")))
}
