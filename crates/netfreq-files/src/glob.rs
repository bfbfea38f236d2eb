//! The patterns of the option `glob`. The syntax is that of `.gitignore`, but a match selects a
//! file, and `!` excludes it.

use std::fmt;
use std::str::FromStr;

use crate::error::Error;

/// A pattern that selects files in directories and archives, or with `!` excludes them.
#[derive(Clone, Debug)]
pub struct Glob {
    pattern: String,
    #[cfg(feature = "glob")]
    matcher: globset::GlobMatcher,
}

impl Glob {
    pub(crate) fn excludes(&self) -> bool {
        self.pattern.starts_with('!')
    }

    /// Whether it matches a relative path with `/` between its parts.
    #[cfg(feature = "glob")]
    pub(crate) fn matches(&self, path: &str, is_directory: bool) -> bool {
        (is_directory || !self.pattern.ends_with('/')) && self.matcher.is_match(path)
    }

    /// This build only parses patterns, so that it can open an index that was built with them.
    #[cfg(not(feature = "glob"))]
    pub(crate) fn matches(&self, _: &str, _: bool) -> bool {
        unreachable!("a reader refuses the option")
    }
}

#[cfg(feature = "glob")]
fn compile(pattern: &str) -> Result<globset::GlobMatcher, Error> {
    let body = pattern.strip_prefix('!').unwrap_or(pattern).trim_end_matches('/');
    let anchored = if body.contains('/') {
        body.trim_start_matches("./").trim_start_matches('/').to_owned()
    } else {
        format!("**/{body}")
    };
    match globset::GlobBuilder::new(&anchored).literal_separator(true).build() {
        Ok(glob) => Ok(glob.compile_matcher()),
        Err(error) => Err(Error::Options(format!("{pattern:?} is no pattern: {}", error.kind()))),
    }
}

impl FromStr for Glob {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Self, Error> {
        Ok(Self {
            pattern: pattern.to_owned(),
            #[cfg(feature = "glob")]
            matcher: compile(pattern)?,
        })
    }
}

impl fmt::Display for Glob {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.pattern)
    }
}

impl PartialEq for Glob {
    fn eq(&self, other: &Self) -> bool {
        self.pattern == other.pattern
    }
}

impl Eq for Glob {}
