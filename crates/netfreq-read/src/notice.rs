//! Notices, which tell the user what was detected, replaced or skipped in reading.

use std::fmt;

use netfreq_options::Spelling;
use netfreq_options::message::Message;

/// Something that was detected, replaced or skipped in reading. Events of the same kind share one
/// notice, which names the first place and counts the others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    first_place: String,
    count: u64,
    text: String,
}

impl Notice {
    /// A notice about the inputs at `place` as a whole.
    #[doc(hidden)]
    pub fn about(place: impl Into<String>, text: impl Into<String>) -> Self {
        Self { first_place: place.into(), count: 1, text: text.into() }
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.count - 1 {
            0 => write!(f, "{}: {}", self.first_place, self.text),
            others => write!(f, "{} and {others} more: {}", self.first_place, self.text),
        }
    }
}

#[derive(Clone, Debug)]
struct Events {
    kind: String,
    first_input: String,
    first: Message,
    count: u64,
}

/// The notices so far, in the order of their first events.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notices(Vec<Events>);

impl Notices {
    /// Records an event, grouping it with others that have the same text.
    pub(crate) fn add(&mut self, input: &str, message: Message) {
        self.add_of_kind(&message.what.clone(), input, || message);
    }

    /// Records an event of this `kind`. Only the first event of a kind calls `first` for its text.
    pub(crate) fn add_of_kind(&mut self, kind: &str, input: &str, first: impl FnOnce() -> Message) {
        match self.0.iter_mut().find(|events| events.kind == kind) {
            Some(events) => events.count += 1,
            None => {
                let (kind, first_input) = (kind.to_owned(), input.to_owned());
                self.0.push(Events { kind, first_input, first: first(), count: 1 });
            }
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn append(&mut self, later: Self) {
        for later in later.0 {
            match self.0.iter_mut().find(|events| events.kind == later.kind) {
                Some(events) => events.count += later.count,
                None => self.0.push(later),
            }
        }
    }

    pub(crate) fn spell(self, spelling: Spelling) -> Vec<Notice> {
        let spell = |Events { first_input, first, count, .. }| {
            let line = first.line.map_or(String::new(), |line| format!(":{line}"));
            Notice { first_place: first_input + &line, count, text: first.spell(spelling) }
        };
        self.0.into_iter().map(spell).collect()
    }
}
