//! The path that the option `field` spells, and the names of the documents at its end.

use netfreq_core::DocumentName;
use netfreq_options::ReadOptions;

#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    Key(String),
    /// `[]`: each element of a list.
    Each,
    /// A final `[]` before ids: each list in a list, or else the list itself.
    EachList,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub spelled: String,
    pub steps: Vec<Step>,
    /// Whether none was asked for, so that a record which is a string will do.
    pub is_default: bool,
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
}

/// `input:record`, or for an element of a list in it `input:record:element`. Both count from 1.
pub fn document_name<'a>(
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
