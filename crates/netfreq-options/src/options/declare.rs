//! The macros that generate the fields, setters and descriptions of `ReadOptions` from one list.

use netfreq_core::Unit;

use super::choices::InputFormat;

/// What a front end needs to know to offer a reading option.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct OptionInfo {
    pub(super) name: &'static str,
    pub(super) help: &'static str,
    pub(super) kind: Kind,
    pub(super) short: Option<char>,
    pub(super) value_name: Option<&'static str>,
    pub(super) default: Option<&'static str>,
    pub(super) stage: Stage,
    /// The units and the formats with which it has an effect.
    pub(super) units: &'static [Unit],
    pub(super) formats: &'static [InputFormat],
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    Switch,
    Choice(fn() -> Vec<&'static str>),
    Value,
    List,
    Names,
}

/// What an option acts on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stage {
    Files,
    Documents,
    Cleanup,
}

impl OptionInfo {
    /// The properties that an option has unless its declaration overrides them.
    pub(super) const DEFAULTS: Self = Self {
        name: "",
        help: "",
        kind: Kind::Value,
        short: None,
        value_name: None,
        default: None,
        stage: Stage::Files,
        units: Unit::ALL,
        formats: InputFormat::ALL,
    };

    /// The name that [`ReadOptions::set`](crate::ReadOptions::set) takes.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it does, in a sentence or two.
    pub fn help(&self) -> &'static str {
        self.help.trim_start()
    }

    /// The letter of its short flag.
    pub fn short(&self) -> Option<char> {
        self.short
    }

    /// The placeholder for its value in help, such as `NAME`. A switch has none.
    pub fn value_name(&self) -> Option<&'static str> {
        self.value_name
    }

    /// The values that it takes, if they are few.
    pub fn choices(&self) -> Option<Vec<&'static str>> {
        match self.kind {
            Kind::Choice(names) => Some(names()),
            _ => None,
        }
    }

    /// The value that is the same as not setting it.
    pub fn default_value(&self) -> Option<&'static str> {
        self.default
    }

    /// Whether it is set with `true` or `false`.
    pub fn is_switch(&self) -> bool {
        matches!(self.kind, Kind::Switch)
    }

    /// Whether it can have several values, which [`set_all`](crate::ReadOptions::set_all) takes.
    pub fn is_repeatable(&self) -> bool {
        matches!(self.kind, Kind::List | Kind::Names)
    }

    /// Whether it has no effect on documents from memory.
    pub fn is_for_files(&self) -> bool {
        self.stage == Stage::Files
    }

    /// Whether it rewrites the text of documents, and of queries too.
    pub fn is_cleanup(&self) -> bool {
        self.stage == Stage::Cleanup
    }
}

/// Generates the field type, the [`Kind`], the setter and the conversions for each kind of option:
///
/// * `switch()`;
/// * `choice(Enum)`, `number(Integer)` and `text()`, whose setters take any value of the type;
/// * `names()`, a list whose setter makes one name its only one;
/// * `checked(Type)` and `list(Type)`, whose setters take a string that may be refused.
macro_rules! by_kind {
    (field switch()) => { bool };
    (field text()) => { Option<String> };
    (field names()) => { Vec<String> };
    (field list($T:ty)) => { Vec<$T> };
    (field $other:ident($T:ty)) => { Option<$T> };

    (kind switch()) => { Kind::Switch };
    (kind choice($T:ty)) => { Kind::Choice(|| <$T>::ALL.iter().map(|value| value.name()).collect()) };
    (kind names()) => { Kind::Names };
    (kind list($T:ty)) => { Kind::List };
    (kind $other:ident($($T:ty)?)) => { Kind::Value };

    (values $field:expr, switch) => { $field.then_some(&true) };
    (values $field:expr, $other:ident) => { &$field };

    (set $options:ident.$name:ident, $value:ident, $invalid:ident, text) => { $options.$name($value) };
    (set $options:ident.$name:ident, $value:ident, $invalid:ident, names) => { $options.$name($value) };
    (set $options:ident.$name:ident, $value:ident, $invalid:ident, checked) => { $options.$name($value)? };
    (set $options:ident.$name:ident, $value:ident, $invalid:ident, list) => { $options.$name($value)? };
    (set $options:ident.$name:ident, $value:ident, $invalid:ident, choice) => {
        $options.$name($value.parse().map_err(|error| Error::Options(format!("{error}")))?)
    };
    (set $options:ident.$name:ident, $value:ident, $invalid:ident, $other:ident) => {
        $options.$name($value.parse().map_err(|_| $invalid)?)
    };

    (setter $(#[$doc:meta])* $name:ident switch()) => {
        $(#[$doc])* pub fn $name(self, yes: bool) -> Self { Self { $name: yes, ..self } }
    };
    (setter $(#[$doc:meta])* $name:ident text()) => {
        $(#[$doc])* pub fn $name(self, $name: impl Into<String>) -> Self {
            Self { $name: Some($name.into()), ..self }
        }
    };
    (setter $(#[$doc:meta])* $name:ident names()) => {
        $(#[$doc])* pub fn $name(self, $name: impl Into<String>) -> Self {
            Self { $name: vec![$name.into()], ..self }
        }
    };
    (setter $(#[$doc:meta])* $name:ident checked($T:ty)) => {
        $(#[$doc])*
        ///
        /// # Errors
        /// [`Error::Options`] if there is no such value.
        pub fn $name(self, value: &str) -> Result<Self, Error> {
            Ok(Self { $name: Some(value.parse()?), ..self })
        }
    };
    (setter $(#[$doc:meta])* $name:ident list($T:ty)) => {
        $(#[$doc])*
        ///
        /// # Errors
        /// [`Error::Options`] if the value is malformed.
        pub fn $name(mut self, value: &str) -> Result<Self, Error> {
            self.$name.push(value.parse()?);
            Ok(self)
        }
    };
    (setter $(#[$doc:meta])* $name:ident $other:ident($T:ty)) => {
        $(#[$doc])* pub fn $name(self, $name: $T) -> Self { Self { $name: Some($name), ..self } }
    };
}

/// Declares `ReadOptions` from entries of the form `field = "name": kind(Type) { overrides }`.
macro_rules! read_options {
    (
        $(#[$meta:meta])* pub struct ReadOptions;
        $(
            $(#[doc = $help:literal])+
            $field:ident = $name:literal: $kind:ident($($T:ty)?) { $($key:ident: $value:expr),* $(,)? }
        )*
    ) => {
        $(#[$meta])*
        pub struct ReadOptions {
            $(#[doc(hidden)] pub $field: by_kind!(field $kind($($T)?)),)*
            #[doc(hidden)]
            pub spelling: Spelling,
            /// Whether CSV and TSV with the default field are read as tables although no field is set.
            #[doc(hidden)]
            pub detects_tables: bool,
            /// See [`for_groups`](Self::for_groups).
            #[doc(hidden)]
            pub names_are_groups: bool,
        }

        impl ReadOptions {
            /// Every option, for front ends to offer.
            pub const ALL: &[OptionInfo] = &[$(OptionInfo {
                name: $name,
                help: concat!($($help),+),
                kind: by_kind!(kind $kind($($T)?)),
                $($key: $value,)*
                ..OptionInfo::DEFAULTS
            }),*];

            $(by_kind!(setter $(#[doc = $help])+ $field $kind($($T)?));)*

            /// Sets an option by the name of its flag, without the dashes. A switch is `true` or
            /// `false`.
            ///
            /// # Errors
            /// [`Error::Options`] for an unknown name or value.
            pub fn set(self, name: &str, value: &str) -> Result<Self, Error> {
                let option = self.spelling.of(name, None);
                let invalid = Error::Options(format!("{value:?} is no value of {option}"));
                Ok(match name {
                    $($name => by_kind!(set self.$field, value, invalid, $kind),)*
                    _ => return Err(Error::Options(format!("unknown reading option {name:?}"))),
                })
            }

            /// The options that are set, as [`set_all`](Self::set_all) takes them.
            pub fn pairs(&self) -> Vec<(String, String)> {
                let mut pairs = Vec::new();
                $(
                    let values = by_kind!(values self.$field, $kind).into_iter();
                    pairs.extend(values.map(|value| ($name.to_owned(), value.to_string())));
                )*
                pairs
            }
        }
    };
}

pub(super) use {by_kind, read_options};
