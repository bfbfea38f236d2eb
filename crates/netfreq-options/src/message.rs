//! The text of errors and notices. Options are stored by name, so that the command line can show
//! them as flags and Python as keywords.

use std::fmt::Write;

use crate::options::{ReadOptions, Spelling};

/// What happened, on which line if known, and what the user can do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    pub what: String,
    pub line: Option<u64>,
    remedies: Vec<Remedy>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Remedy {
    /// An action on the file, such as fetching it again.
    Do(&'static str),
    /// An option to pass: its name, its value, and the rest of the sentence.
    Pass(&'static str, String, &'static str),
    /// An option to remove: its name and its value.
    Drop(&'static str, String),
}

impl Remedy {
    fn is_about_field(&self) -> bool {
        matches!(self, Self::Pass("field", ..) | Self::Drop("field", _))
    }
}

impl Message {
    pub fn new(what: impl Into<String>) -> Self {
        Self { what: what.into(), line: None, remedies: Vec::new() }
    }

    pub fn at(self, line: u64) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Sets the line, unless one is set already.
    pub fn or_at(self, line: Option<u64>) -> Self {
        Self { line: self.line.or(line), ..self }
    }

    pub fn fix(mut self, action: &'static str) -> Self {
        self.remedies.push(Remedy::Do(action));
        self
    }

    /// Suggests an option. `value` and `purpose` may be empty.
    pub fn pass(mut self, option: &'static str, value: &str, purpose: &'static str) -> Self {
        debug_assert!(ReadOptions::ALL.iter().any(|info| info.name() == option));
        self.remedies.push(Remedy::Pass(option, value.to_owned(), purpose));
        self
    }

    pub fn drop(mut self, option: &'static str, value: &str) -> Self {
        self.remedies.push(Remedy::Drop(option, value.to_owned()));
        self
    }

    /// Whether it suggests passing `option`.
    pub fn names(&self, option: &str) -> bool {
        let is_it = |remedy: &Remedy| matches!(remedy, Remedy::Pass(name, ..) if *name == option);
        self.remedies.iter().any(is_it)
    }

    /// Puts `beginning` before the text.
    pub fn after(self, beginning: &str) -> Self {
        Self { what: format!("{beginning}{}", self.what), ..self }
    }

    pub fn without_remedies(self) -> Self {
        Self { remedies: Vec::new(), ..self }
    }

    /// The full sentence, with options written in a front end's `spelling`.
    pub fn spell(&self, spelling: Spelling) -> String {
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
        if spelling.is_for_reference && self.remedies.iter().any(Remedy::is_about_field) {
            let _ = write!(text, " (plain text takes {})", spelling.of("field", Some("")));
        }
        text
    }
}

/// The first few names of fields or columns, quoted.
pub fn list_names<N: AsRef<str>>(names: impl IntoIterator<Item = N>) -> String {
    const SHOWN: usize = 20;
    let quote = |name: N| format!("{:?}", name.as_ref().chars().take(60).collect::<String>());
    let mut quoted: Vec<String> = names.into_iter().take(SHOWN + 1).map(quote).collect();
    if let Some(one_too_many) = quoted.get_mut(SHOWN) {
        *one_too_many = "...".to_owned();
    }
    if quoted.is_empty() { "none".to_owned() } else { quoted.join(", ") }
}
