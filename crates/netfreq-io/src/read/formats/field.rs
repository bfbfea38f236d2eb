//! The path that the option `field` spells, and the names of the documents at its end.

use netfreq_core::DocumentName;

use crate::read::options::ReadOptions;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Step {
    Key(String),
    /// `[]`: each element of a list.
    Each,
}

#[derive(Clone, Debug)]
pub(super) struct Field {
    pub(super) spelled: String,
    pub(super) steps: Vec<Step>,
}

impl Field {
    pub(super) fn new(options: &ReadOptions) -> Self {
        let spelled = options.chosen_field().to_owned();
        let mut steps = Vec::new();
        for part in spelled.split('.') {
            let key = part.trim_end_matches("[]");
            steps.push(Step::Key(key.to_owned()));
            steps.extend(vec![Step::Each; (part.len() - key.len()) / 2]);
        }
        // Ids are a list in any case.
        steps.pop_if(|last| *last == Step::Each && options.chosen_unit().is_token());
        Self { spelled, steps }
    }
}

/// `input:record`, or for an element of a list in it `input:record:element`. Both count from 1.
pub(super) fn document_name<'a>(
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
