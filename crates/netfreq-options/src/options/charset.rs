//! Parses the value of the option `encoding`.

use std::fmt;
use std::str::FromStr;

use encoding_rs::Encoding;
use netfreq_files::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Charset {
    Auto,
    Named(&'static Encoding),
}

impl FromStr for Charset {
    type Err = Error;

    /// Takes a label of the WHATWG Encoding Standard, or a common other spelling of one.
    fn from_str(name: &str) -> Result<Self, Error> {
        let dashed = name.to_ascii_lowercase().replace('_', "-");
        let alias = match &*dashed {
            "auto" => return Ok(Self::Auto),
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            "utf-8-sig" => "utf-8",
            "utf16" | "utf16le" | "utf-16-le" => "utf-16le",
            "utf16be" | "utf-16-be" => "utf-16be",
            "macroman" | "mac-roman" => "macintosh",
            other => other,
        };
        let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
        let found = find(name).or_else(|| find(alias)).or_else(|| find(&alias.replace('-', "")));
        found.map(Self::Named).ok_or_else(|| {
            Error::Options(format!(
                "unknown encoding {name:?}: use auto, or a name such as utf-16le, windows-1252, \
                 gbk, big5 or shift_jis"
            ))
        })
    }
}

impl fmt::Display for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Auto => "auto",
            Self::Named(encoding) => encoding.name(),
        })
    }
}
