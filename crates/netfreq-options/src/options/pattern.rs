//! The regular expressions of the option `break-at`.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;
use std::sync::{Mutex, PoisonError};

use netfreq_files::Error;
use regex::Regex;

#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Pattern(Regex);

/// Every distinct list of patterns used so far. They are leaked so that `Cleanup` can be `Copy`.
static LISTS: Mutex<Vec<&'static [Pattern]>> = Mutex::new(Vec::new());

impl Pattern {
    /// Returns a `'static` copy of `patterns`, reusing an earlier one if possible.
    pub(crate) fn keep(patterns: &[Self]) -> &'static [Self] {
        if patterns.is_empty() {
            return &[];
        }
        let mut lists = LISTS.lock().unwrap_or_else(PoisonError::into_inner);
        lists.iter().copied().find(|&list| list == patterns).unwrap_or_else(|| {
            lists.push(patterns.to_vec().leak());
            lists[lists.len() - 1]
        })
    }

    /// The matches that are not empty.
    pub(crate) fn matches(&self, line: &str) -> impl Iterator<Item = Range<usize>> {
        self.0.find_iter(line).map(|found| found.range()).filter(|range| !range.is_empty())
    }
}

impl FromStr for Pattern {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Self, Error> {
        Regex::new(pattern).map(Self).map_err(|error| {
            // Only the last line says what is wrong. The others repeat the pattern.
            let message = error.to_string();
            let problem =
                message.lines().next_back().unwrap_or_default().trim_start_matches("error: ");
            Error::Options(format!("{pattern:?} is no regular expression: {problem}"))
        })
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.as_str())
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_str() == other.0.as_str()
    }
}

impl Eq for Pattern {}
