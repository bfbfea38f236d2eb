//! How messages name an option.

/// How messages name an option. It plays no part in whether options are equal.
#[derive(Clone, Copy, Debug)]
pub(in crate::read) struct Spelling(pub(super) fn(&str, Option<&str>) -> String);

impl Spelling {
    pub(in crate::read) fn of(self, name: &str, value: Option<&str>) -> String {
        self.0(name, value)
    }
}

impl Default for Spelling {
    fn default() -> Self {
        Self(|name, value| match value {
            None | Some("true") => format!("--{name}"),
            Some(value) => format!("--{name} {value}"),
        })
    }
}

impl PartialEq for Spelling {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Spelling {}
