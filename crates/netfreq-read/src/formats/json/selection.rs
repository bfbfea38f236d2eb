//! Finds the values of a field in one JSON record.

use std::ops::Range;

use netfreq_options::message::Message;

use super::problems::{describe, kind_of, with_remedies};
use super::scanner::{Invalid, Scanner, unescaped};
use crate::formats::field::{Field, Step};

/// The byte ranges of a field's values. An empty range means that a value is missing.
#[derive(Default)]
pub struct Selection {
    pub values: Vec<Range<usize>>,
    /// Whether they are elements of a list.
    pub is_list: bool,
    has_key_twice: bool,
}

impl Selection {
    /// Finds `field` in the record `bytes[start..]`, replacing the previous selection.
    pub(super) fn of(&mut self, field: &Field, bytes: &[u8], start: usize) -> Result<(), Message> {
        let mut scanner = Scanner::new(bytes, start);
        self.values.clear();
        (self.is_list, self.has_key_twice) = (false, false);
        let scanned = match bytes[start] {
            b'{' => self.select(&mut scanner, &field.steps, Some(&field.spelled)),
            b'"' if field.is_default => self.select(&mut scanner, &[], None),
            _ if is_value(&bytes[start..]) => {
                let what = format!("the record is {}, not an object", kind_of(&bytes[start..]));
                return Err(with_remedies(Message::new(what)));
            }
            _ => scanner.value().and(Err(Invalid::Expected("an object", start))),
        };
        scanned.map_err(|invalid| describe(invalid, bytes))?;
        if scanner.peek().is_ok() {
            return Err(describe(Invalid::Expected("the line's end", scanner.at), bytes));
        } else if self.has_key_twice {
            let what = format!("the record has the field {:?} twice", field.spelled);
            return Err(with_remedies(Message::new(what)));
        }
        Ok(())
    }

    /// The value of each document that the field gives. An empty list gives one, which is missing.
    pub fn documents(&self) -> impl Iterator<Item = &Range<usize>> {
        self.values.iter().chain(self.values.is_empty().then_some(&(0..0)))
    }

    pub(super) fn has_field(&self) -> bool {
        self.values.iter().any(|value| !value.is_empty())
    }

    /// Follows `steps`. A key that equals the `whole` path, dots included, takes precedence.
    fn select(
        &mut self,
        scanner: &mut Scanner<'_>,
        steps: &[Step],
        whole: Option<&str>,
    ) -> Result<(), Invalid> {
        match (steps, scanner.peek()?) {
            ([], _) => self.values.push(scanner.value()?),
            ([Step::EachList], _) if !is_list_of_lists(&scanner.bytes[scanner.at..]) => {
                self.values.push(scanner.value()?);
            }
            ([Step::Each | Step::EachList, rest @ ..], b'[') => {
                self.is_list = true;
                scanner.elements(|scanner| self.select(scanner, rest, None))?;
            }
            ([Step::Key(wanted), rest @ ..], b'{') => {
                let (mut is_found, mut exact) = (false, None);
                scanner.members(|scanner, key| match &*unescaped(key) {
                    key if key == wanted.as_bytes() => {
                        self.has_key_twice |= std::mem::replace(&mut is_found, true);
                        self.select(scanner, rest, None)
                    }
                    key if Some(key) == whole.map(str::as_bytes) => {
                        scanner.value().map(|value| exact = Some(value))
                    }
                    _ => scanner.value().map(drop),
                })?;
                if let Some(exact) = exact {
                    (self.values, self.is_list) = (vec![exact], false);
                } else if !is_found {
                    self.values.push(0..0);
                }
            }
            _ => self.values.push(scanner.value().map(|_| 0..0)?),
        }
        Ok(())
    }
}

/// Finds each of the `fields` in the record `bytes[start..]`. `selections` gets one for each.
pub fn select_all(
    fields: &[Field],
    bytes: &[u8],
    start: usize,
    selections: &mut Vec<Selection>,
) -> Result<(), Message> {
    selections.resize_with(fields.len(), Selection::default);
    fields
        .iter()
        .zip(selections)
        .try_for_each(|(field, selection)| selection.of(field, bytes, start))
}

fn is_list_of_lists(value: &[u8]) -> bool {
    value.strip_prefix(b"[").is_some_and(|inside| inside.trim_ascii_start().starts_with(b"["))
}

fn is_value(bytes: &[u8]) -> bool {
    Scanner::new(&[bytes, b" "].concat(), 0).value().is_ok_and(|value| value.end == bytes.len())
}
