//! Checks that options agree with each other, and with the options of an index.

use netfreq_core::Unit;
use netfreq_files::Error;

use super::choices::SequenceAlphabet;
use super::declare::OptionInfo;
use super::{ReadOptions, SEQUENCES, TABLES};
use crate::language::Language;

fn info(name: &str) -> &'static OptionInfo {
    ReadOptions::ALL.iter().find(|info| info.name == name).expect("every pair is of an option")
}

fn is_default((name, value): &(String, String)) -> bool {
    info(name).default == Some(value)
}

/// Whether the option decides which symbols a text has.
fn affects_symbols(pair: &(String, String)) -> bool {
    match &*pair.0 {
        "unit" => true,
        "language" => pair.1.parse().is_ok_and(Language::has_rules),
        name => info(name).is_cleanup() && !is_default(pair),
    }
}

impl ReadOptions {
    /// These options, with the unit, the clean-up and the strands of `other`.
    ///
    /// # Errors
    /// [`Error::Options`] if these options set one of them differently.
    #[doc(hidden)]
    pub fn with_symbols_of(&self, other: &Self) -> Result<Self, Error> {
        let own = self.pairs();
        let is_unset = |pair: &(String, String)| own.iter().all(|(name, _)| *name != pair.0);
        let pairs = other.pairs().into_iter().filter(affects_symbols).filter(is_unset);
        let options = Self { language: other.language, ..self.clone().set_all(pairs)? };
        other.check_comparable(&options)?;
        Ok(options.both_strands(self.both_strands || other.both_strands))
    }

    /// Checks that a `reference` has the unit and the clean-up of a corpus with these options.
    ///
    /// # Errors
    /// [`Error::Options`], naming the first that differs.
    #[doc(hidden)]
    pub fn check_comparable(&self, reference: &Self) -> Result<(), Error> {
        let [own, other] = [self, reference].map(|options| {
            // Ids are the same in either width.
            let unit = Some(options.chosen_unit()).filter(|unit| !unit.is_token());
            let options = options.clone().unit(unit.unwrap_or(Unit::U32));
            Vec::from_iter(options.pairs().into_iter().filter(affects_symbols))
        });
        let sides = [("reference", &other, &own), ("corpus", &own, &other)];
        for (side, pairs, others) in sides {
            if let Some((name, value)) = pairs.iter().find(|pair| !others.contains(pair)) {
                let value = Some(&**value).filter(|_| !info(name).is_switch());
                return Err(Error::Options(format!(
                    "only the {side} was read with {}; read the corpus and the reference alike",
                    self.spelling.of(name, value)
                )));
            }
        }
        Ok(())
    }

    /// Checks that every option set here holds for a corpus that was read with `used`.
    ///
    /// # Errors
    /// [`Error::Options`], naming the first that does not.
    pub fn check_against(&self, used: &Self) -> Result<(), Error> {
        let used = used.pairs();
        for (name, value) in (Self { input_format: self.forced_format(), ..self.clone() }).pairs() {
            let mut values = used.iter().filter(|pair| pair.0 == name).map(|pair| &*pair.1);
            let first = values.next().or(info(&name).default);
            if first == Some(&value) || values.any(|other| other == value) {
                continue;
            }
            let spell = |value| self.spelling.of(&name, Some(value));
            return Err(Error::Options(format!(
                "{} contradicts the index, which was built {}; drop it, or build the index again",
                spell(&value),
                first.map_or("without it".to_owned(), |first| format!("with {}", spell(first)))
            )));
        }
        Ok(())
    }

    /// Checks that these options allow duplicates to be cut from the documents.
    ///
    /// # Errors
    /// [`Error::Options`] with `unique-docs`, which empties copies before they can be found.
    #[doc(hidden)]
    pub fn check_for_cutting(&self) -> Result<(), Error> {
        let option = self.spelling.of("unique-docs", None);
        let problem = format!("{option} would keep copied documents from being cut; drop it");
        if self.unique_docs { Err(Error::Options(problem)) } else { Ok(()) }
    }

    /// Unsets options that have their default value, so that equivalent options compare equal.
    #[doc(hidden)]
    pub fn without_defaults(&self) -> Result<Self, Error> {
        let unset = Self { spelling: self.spelling, ..Self::new() };
        let is_one_of_several = |pair: &(String, String)| pair.0 == "field" && self.field.len() > 1;
        unset.set_all(
            self.pairs()
                .iter()
                .filter(|pair| !is_default(pair) || is_one_of_several(pair))
                .cloned(),
        )
    }

    /// The name of the first clean-up option that is set.
    #[doc(hidden)]
    pub fn first_cleanup(&self) -> Option<&'static str> {
        let is_cleanup = |pair: &(String, String)| match &*pair.0 {
            "language" => affects_symbols(pair),
            name => info(name).is_cleanup(),
        };
        self.pairs().into_iter().find(is_cleanup).map(|(name, _)| info(&name).name)
    }

    /// Refuses options that contradict each other or could have no effect.
    #[doc(hidden)]
    pub fn validate(&self) -> Result<(), Error> {
        let (unit, format) = (self.chosen_unit(), self.forced_format());
        let spell = |name, value| self.spelling.of(name, value);
        let refuse = |option: String, other: &str, value: &str| {
            let other = self.spelling.of(other, Some(value));
            Err(Error::Options(format!("{option} does not go with {other}; drop one")))
        };
        if let Some(format) = format.filter(|format| unit.is_token() && !TABLES.contains(format)) {
            return refuse(spell("input-format", Some(format.name())), "unit", unit.name());
        }
        // `--docs file` is accepted with every format, even one whose documents are records.
        // So is `--language none` with every unit.
        let is_neutral =
            |pair: &(String, String)| matches!(&*pair.0, "docs" | "language") && is_default(pair);
        for pair in self.pairs().iter().filter(|pair| !is_neutral(pair)) {
            let info = info(&pair.0);
            if let [only] = info.units
                && *only != unit
            {
                let (option, unit) = (spell(info.name, None), spell("unit", Some(only.name())));
                return Err(Error::Options(format!("{option} needs {unit}")));
            } else if !info.units.contains(&unit) {
                return refuse(spell(info.name, None), "unit", unit.name());
            } else if let Some(format) = format.filter(|format| !info.formats.contains(format)) {
                return refuse(spell(info.name, None), "input-format", format.name());
            }
        }
        if let Some(format) = format.filter(|format| SEQUENCES.contains(format)) {
            let words = (unit == Unit::Word).then(|| spell("unit", Some(unit.name())));
            if let Some(option) = words.or_else(|| Some(spell(self.first_cleanup()?, None))) {
                return refuse(option, "input-format", format.name());
            }
        }
        if self.both_strands && self.alphabet == Some(SequenceAlphabet::Any) {
            return refuse(spell("both-strands", None), "alphabet", "any");
        } else if let Some(cleanup) = self.first_cleanup().filter(|_| self.masks_lower_case()) {
            return refuse(spell(cleanup, None), "soft-masked", "gap");
        } else if self.ignore_punctuation && self.break_at_punctuation {
            return refuse(spell("ignore-punctuation", None), "break-at-punctuation", "true");
        }
        let mut fields = self.field.iter().enumerate();
        let repeated = fields.find(|&(index, name)| self.field[..index].contains(name));
        let problem = if unit == Unit::U16 && self.separator > Some(u16::MAX.into()) {
            format!("{} is over 65535, the largest u16", spell("separator", None))
        } else if let Some((_, name)) = repeated {
            format!("{} is given twice", spell("field", Some(name)))
        } else if !self.glob.is_empty() && !cfg!(feature = "glob") {
            format!("{} needs a build with the Cargo feature `glob`", spell("glob", None))
        } else {
            return Ok(());
        };
        Err(Error::Options(problem))
    }
}
