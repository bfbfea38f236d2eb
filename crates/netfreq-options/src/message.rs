//! What an error or a notice says, before a front end's spelling is applied.

use std::fmt::Write;

use crate::options::{ReadOptions, Spelling};

/// What happened, perhaps on which line, and the things that a user can do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    pub what: String,
    pub line: Option<u64>,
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

    /// The same on `line`, unless it names one already.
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

    pub fn names(&self, option: &str) -> bool {
        self.remedies
            .iter()
            .any(|remedy| matches!(remedy, Remedy::Pass(name, ..) if *name == option))
    }

    /// The same with a new beginning.
    pub fn after(self, beginning: &str) -> Self {
        Self { what: format!("{beginning}{}", self.what), ..self }
    }

    pub fn without_remedies(self) -> Self {
        Self { remedies: Vec::new(), ..self }
    }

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
