//! Parses the option `field` into a path, such as `messages[].content`, and names its documents.

use netfreq_core::DocumentName;
use netfreq_options::ReadOptions;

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
    pub fn new(options: &ReadOptions) -> Self {
        let spelled = options.chosen_field().to_owned();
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
        Self { spelled, steps, is_default: options.field.is_none() }
    }

    /// The most lists that enclose one of its values.
    pub fn depth(&self) -> usize {
        self.steps.iter().filter(|step| !matches!(step, Step::Key(_))).count()
    }
}

/// The name `input:record`, or `input:record:element` for an element of a list. Both count from 1.
pub(crate) fn document_name<'a>(
    input: &'a str,
    record: u64,
    element: Option<u64>,
    scratch: &'a mut String,
) -> DocumentName<'a> {
    use std::fmt::Write;
    let Some(element) = element else { return DocumentName::at_line(input, record) };
    scratch.clear();
    let _ = write!(scratch, "{input}:{record}");
    DocumentName::at_line(scratch, element)
}
