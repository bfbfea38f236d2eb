//! Parses the option `field` into a path, such as `messages[].content`, and names its documents.

use std::fmt::Write;

use netfreq_core::DocumentName;
use netfreq_options::ReadOptions;

use crate::records::Records;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Step {
    Key(String),
    /// `[]`: each element of a list.
    Each,
    /// A final `[]` for token ids: each inner list of a list of lists, or else the list itself.
    EachList,
}

#[derive(Clone, Debug)]
pub struct Field {
    /// The path as the user wrote it.
    pub(crate) spelled: String,
    pub(crate) steps: Vec<Step>,
    /// Whether the option was not set. A record that is just a string is then accepted too.
    pub(crate) is_default: bool,
}

impl Field {
    /// The fields that hold the documents.
    pub fn all(options: &ReadOptions) -> Vec<Self> {
        options.chosen_fields().map(|name| Self::new(name, options)).collect()
    }

    pub(crate) fn new(name: &str, options: &ReadOptions) -> Self {
        let spelled = name.to_owned();
        let mut steps = Vec::new();
        for part in spelled.split('.') {
            let key = part.trim_end_matches("[]");
            steps.push(Step::Key(key.to_owned()));
            steps.extend(vec![Step::Each; (part.len() - key.len()) / 2]);
        }
        if let Some(last @ Step::Each) =
            steps.last_mut().filter(|_| options.chosen_unit().is_token())
        {
            *last = Step::EachList;
        }
        Self { spelled, steps, is_default: options.field.is_empty() }
    }

    /// The most lists that enclose one of its values.
    pub fn depth(&self) -> usize {
        self.steps.iter().filter(|step| !matches!(step, Step::Key(_))).count()
    }
}

/// Where in its input a document is. Records and elements count from 1.
#[derive(Clone, Copy)]
pub(crate) struct Address<'a> {
    pub(crate) record: u64,
    /// What the record has in the `id-field`.
    pub(crate) id: Option<&'a str>,
    /// An index into the option `field`.
    pub(crate) field: usize,
    pub(crate) element: Option<u64>,
}

impl<'a> Address<'a> {
    /// The name `input:record` or the id. The field follows if there are several, and then the
    /// element of a list.
    #[inline]
    pub(crate) fn name<'r: 'a>(
        self,
        records: &Records<'r>,
        scratch: &'a mut String,
    ) -> DocumentName<'a> {
        let record =
            self.id.map_or(DocumentName::at_line(records.input(), self.record), DocumentName::new);
        let fields = &records.options.field;
        if fields.len() <= 1 && self.element.is_none() || records.options.names_are_groups {
            return record;
        }
        scratch.clear();
        let _ = write!(scratch, "{record}");
        if fields.len() > 1 {
            scratch.extend([":", &fields[self.field]]);
        }
        DocumentName::at_line(scratch, self.element.unwrap_or(0))
    }
}

/// A value of the `id-field` as a name, unless it is blank.
pub(crate) fn id_of(value: &[u8]) -> Option<String> {
    Some(String::from_utf8_lossy(value).trim().to_owned()).filter(|id| !id.is_empty())
}
