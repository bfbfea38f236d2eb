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
    pub(super) holds_integers: bool,
    pub(super) is_in_list: bool,
}

/// The columns that the options `field` and `id-field` name.
pub struct Chosen<T> {
    pub fields: Vec<T>,
    pub id: Option<T>,
}

pub(super) fn choose_leaves(
    leaves: &[Leaf],
    is_member: bool,
    options: &ReadOptions,
) -> Result<Chosen<usize>, Fault> {
    let content = if options.chosen_unit().is_token() { Content::IdLists } else { Content::Text };
    let choose = |name, content| choose_leaf(leaves, name, content, is_member);
    Ok(Chosen {
        fields: options
            .chosen_fields()
            .map(|name| choose(name, content))
            .collect::<Result<_, _>>()?,
        id: options.id_field.as_deref().map(|name| choose(name, Content::Names)).transpose()?,
    })
}

/// What a column must hold.
#[derive(Clone, Copy, PartialEq)]
enum Content {
    Text,
    IdLists,
    Names,
}

fn choose_leaf(
    leaves: &[Leaf],
    field: &str,
    content: Content,
    is_member: bool,
) -> Result<usize, Fault> {
    let has_ids = content == Content::IdLists;
    let option = if content == Content::Names { "id-field" } else { "field" };
    let is_field = |&(_, leaf): &(usize, &Leaf)| {
        leaf.path == field || (has_ids && leaf.path.strip_suffix("[]") == Some(field))
    };
    let matching = || leaves.iter().enumerate().filter(is_field);
    let refuse = |what: String| {
        let names = list_names(leaves.iter().map(|leaf| &leaf.path));
        Err(Fault::bad_option(
            option,
            Message::new(format!("{what} (the file has {names})")),
            is_member,
        ))
    };
    // A column whose own name has the dots takes precedence over a nested one.
    let chosen = matching().find(|(_, leaf)| leaf.root == field).or(matching().next());
    let Some((index, leaf)) = chosen else {
        return refuse(format!("there is no column {field:?}"));
    };
    let (fits, wanted) = match content {
        Content::Text => (leaf.holds_text, "strings"),
        Content::IdLists => (
            leaf.holds_integers && leaf.is_in_list && leaf.path.ends_with("[]"),
            "lists of integers",
        ),
        Content::Names => (
            (leaf.holds_text || leaf.holds_integers) && !leaf.is_in_list,
            "single strings or integers",
        ),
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
