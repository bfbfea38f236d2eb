//! The groups that documents belong to, and a sink that reads them from the documents' names.

use std::collections::HashMap;

use netfreq_core::Error as CoreError;
use netfreq_files::Error;

use crate::sink::{Part, Record, Sink};

/// Each group is searched on its own and counted in the whole corpus, so many would take very long.
pub const MOST_GROUPS: usize = 1000;

/// The group of each document.
#[derive(Clone, Debug, Default)]
pub struct Groups {
    numbers: HashMap<String, u32>,
    /// `None` for a document without a label.
    of_documents: Vec<Option<u32>>,
}

impl Groups {
    /// Adds a document. With an empty label it is in no group.
    fn push(&mut self, label: &str) {
        // One more than the most is enough to refuse them.
        if !label.is_empty() && self.len() <= MOST_GROUPS && !self.numbers.contains_key(label) {
            self.numbers.insert(label.to_owned(), self.numbers.len() as u32);
        }
        self.of_documents.push(self.numbers.get(label).copied());
    }

    /// The number of groups, or any number over [`MOST_GROUPS`] if there are more.
    #[expect(clippy::len_without_is_empty, reason = "nothing asks for that")]
    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    pub fn documents(&self) -> usize {
        self.of_documents.len()
    }

    /// Whether a document has this label.
    pub fn has(&self, document: usize, label: &str) -> bool {
        self.of_documents[document].is_some_and(|number| self.numbers.get(label) == Some(&number))
    }

    pub(crate) fn unlabelled(&self) -> usize {
        self.of_documents.iter().filter(|group| group.is_none()).count()
    }

    /// Each label with its documents. If all labels are numbers, they are in numerical order.
    pub fn sorted(&self) -> Vec<(&str, Vec<usize>)> {
        let mut groups = vec![("", Vec::new()); self.len()];
        self.numbers.iter().for_each(|(label, &number)| groups[number as usize].0 = label);
        for (document, number) in self.of_documents.iter().enumerate() {
            if let Some(number) = *number {
                groups[number as usize].1.push(document);
            }
        }
        groups.retain(|(_, documents)| !documents.is_empty());
        groups.sort_unstable();
        let value = |label: &str| label.parse::<f64>().unwrap_or(f64::NAN);
        if groups.iter().all(|(label, _)| !value(label).is_nan()) {
            groups.sort_by(|a, b| value(a.0).total_cmp(&value(b.0)));
        }
        groups
    }

    pub fn size_in_bytes(&self) -> usize {
        size_of_val(&self.of_documents[..]) + self.numbers.keys().map(String::len).sum::<usize>()
    }
}

impl<L: AsRef<str>> FromIterator<L> for Groups {
    fn from_iter<I: IntoIterator<Item = L>>(labels: I) -> Self {
        let mut groups = Self::default();
        labels.into_iter().for_each(|label| groups.push(label.as_ref()));
        groups
    }
}

/// The labels of some consecutive documents.
#[derive(Default)]
pub struct Labels(Vec<String>);

impl Part for Labels {
    fn is_verbatim(&self) -> bool {
        true
    }

    fn begin(&mut self, record: Record<'_>) -> Result<(), CoreError> {
        // A record without the field is named by its line.
        let label = if record.name.line().is_some() { "" } else { record.name.source() };
        self.0.push(label.to_owned());
        Ok(())
    }

    fn push_str(&mut self, _: &str) -> Result<(), CoreError> {
        Ok(())
    }

    fn push_bytes(&mut self, _: &[u8]) -> Result<(), CoreError> {
        Ok(())
    }

    fn push_letters(&mut self, _: &[u8]) -> Result<(), CoreError> {
        Ok(())
    }

    fn push_ids(&mut self, _: &[u64]) -> Result<(), CoreError> {
        Ok(())
    }

    fn push_gap(&mut self) -> Result<(), CoreError> {
        Ok(())
    }
}

impl Sink for Groups {
    type Part = Labels;
    /// The number of documents.
    type Checkpoint = usize;

    fn new_part(&self) -> Result<Labels, CoreError> {
        Ok(Labels::default())
    }

    fn append(&mut self, part: &mut Labels, _: usize) -> Result<(), Error> {
        part.0.drain(..).for_each(|label| self.push(&label));
        Ok(())
    }

    fn size_in_bytes(&self) -> usize {
        self.size_in_bytes()
    }

    fn checkpoint(&mut self) -> usize {
        self.documents()
    }

    fn roll_back(&mut self, documents: usize) -> Result<(), Error> {
        self.of_documents.truncate(documents);
        Ok(())
    }
}
