//! What an error or a notice says, before a front end's spelling is applied.

use std::fmt::Write;

use super::options::{ReadOptions, Spelling};

/// What happened, perhaps on which line, and the things that a user can do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Message {
    pub(super) what: String,
    pub(super) line: Option<u64>,
    remedies: Vec<Remedy>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Remedy {
    /// Something that is done to the file.
    Do(&'static str),
    /// An option, its value or nothing, and what follows it in the sentence.
    Pass(&'static str, String, &'static str),
    Drop(&'static str, String),
}

impl Message {
    pub(super) fn new(what: impl Into<String>) -> Self {
        Self { what: what.into(), line: None, remedies: Vec::new() }
    }

    pub(super) fn at(self, line: u64) -> Self {
        Self { line: Some(line), ..self }
    }

    /// The same on `line`, unless it names one already.
    pub(super) fn or_at(self, line: Option<u64>) -> Self {
        Self { line: self.line.or(line), ..self }
    }

    pub(super) fn fix(mut self, action: &'static str) -> Self {
        self.remedies.push(Remedy::Do(action));
        self
    }

    /// Suggests an option. `value` and `purpose` may be empty.
    pub(super) fn pass(mut self, option: &'static str, value: &str, purpose: &'static str) -> Self {
        debug_assert!(ReadOptions::ALL.iter().any(|info| info.name() == option));
        self.remedies.push(Remedy::Pass(option, value.to_owned(), purpose));
        self
    }

    pub(super) fn drop(mut self, option: &'static str, value: &str) -> Self {
        self.remedies.push(Remedy::Drop(option, value.to_owned()));
        self
    }

    pub(super) fn names(&self, option: &str) -> bool {
        self.remedies
            .iter()
            .any(|remedy| matches!(remedy, Remedy::Pass(name, ..) if *name == option))
    }

    /// The same with a new beginning.
    pub(super) fn after(self, beginning: &str) -> Self {
        Self { what: format!("{beginning}{}", self.what), ..self }
    }

    pub(super) fn without_remedies(self) -> Self {
        Self { remedies: Vec::new(), ..self }
    }

    pub(super) fn spell(&self, spelling: Spelling) -> String {
        let option = |name, value: &str| spelling.of(name, Some(value).filter(|v| !v.is_empty()));
        let (mut text, mut is_passing) = (self.what.clone(), false);
        for (index, remedy) in self.remedies.iter().enumerate() {
            text.push_str(if index == 0 { "; " } else { ", or " });
            let verb = if is_passing { "" } else { "pass " };
            let _ = match remedy {
                Remedy::Do(action) => write!(text, "{action}"),
                Remedy::Drop(name, value) => write!(text, "drop {}", option(name, value)),
                Remedy::Pass(name, value, "") => write!(text, "{verb}{}", option(name, value)),
                Remedy::Pass(name, value, purpose) => {
                    write!(text, "{verb}{} {purpose}", option(name, value))
                }
            };
            is_passing = matches!(remedy, Remedy::Pass(..));
        }
        text
    }
}

/// The first few names of fields or columns, quoted.
pub(super) fn list_names<N: AsRef<str>>(names: impl IntoIterator<Item = N>) -> String {
    const SHOWN: usize = 20;
    let quote = |name: N| format!("{:?}", name.as_ref().chars().take(60).collect::<String>());
    let mut quoted: Vec<String> = names.into_iter().take(SHOWN + 1).map(quote).collect();
    if let Some(one_too_many) = quoted.get_mut(SHOWN) {
        *one_too_many = "...".to_owned();
    }
    if quoted.is_empty() { "none".to_owned() } else { quoted.join(", ") }
}
