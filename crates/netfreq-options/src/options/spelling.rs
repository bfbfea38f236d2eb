//! How messages name an option: as a flag, or as a Python keyword.

/// How messages name an option. It is ignored when two sets of options are compared.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    pub(super) spell: fn(&str, Option<&str>) -> String,
    /// Whether these options are for the `--against` inputs, whose fields have their own flags.
    pub(crate) is_for_reference: bool,
    /// Whether the field that names the documents is that of `--group-by`.
    pub(crate) is_for_groups: bool,
}

impl Spelling {
    /// The option `name`, with a `value` or without one, as the user would write it.
    pub fn of(self, name: &str, value: Option<&str>) -> String {
        let name = match name {
            "field" if self.is_for_reference => "against-field",
            "id-field" if self.is_for_reference => "against-id-field",
            "id-field" if self.is_for_groups => "group-by",
            _ => name,
        };
        (self.spell)(name, value)
    }
}

impl Default for Spelling {
    fn default() -> Self {
        let spell = |name: &str, value: Option<&str>| match value {
            None | Some("true") => format!("--{name}"),
            Some("") => format!("--{name} ''"),
            Some(value) => format!("--{name} {value}"),
        };
        Self { spell, is_for_reference: false, is_for_groups: false }
    }
}

impl PartialEq for Spelling {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Spelling {}
