//! The languages that have a built-in stop list, and their rules for words and case.

mod detect;
mod stop_list;

use std::fmt;
use std::str::FromStr;

use netfreq_files::Error;

/// Each ISO 639-1 code, with the English name of its language.
const NAMES: &str = "af Afrikaans,ar Arabic,az Azerbaijani,be Belarusian,bg Bulgarian,bn Bengali,\
br Breton,ca Catalan,cs Czech,da Danish,de German,el Greek,en English,eo Esperanto,es Spanish,\
et Estonian,eu Basque,fa Persian,fi Finnish,fr French,ga Irish,gl Galician,gu Gujarati,ha Hausa,\
he Hebrew,hi Hindi,hr Croatian,hu Hungarian,hy Armenian,id Indonesian,it Italian,ja Japanese,\
kk Kazakh,ko Korean,ku Kurdish,la Latin,lt Lithuanian,lv Latvian,mr Marathi,ms Malay,ne Nepali,\
nl Dutch,no Norwegian,pl Polish,pt Portuguese,ro Romanian,ru Russian,sk Slovak,sl Slovenian,\
so Somali,sq Albanian,st Sotho,sv Swedish,sw Swahili,ta Tamil,tg Tajik,th Thai,tl Tagalog,\
tr Turkish,uk Ukrainian,ur Urdu,uz Uzbek,vi Vietnamese,yo Yoruba,zh Chinese,zu Zulu";

/// A value of the option `language`. It is parsed from a code such as `en`, a name such as
/// `English`, `auto` or `none`, and displays as its code.
///
/// ```
/// use netfreq_options::Language;
///
/// assert_eq!(Language::detect("Le vent et la mer"), "French".parse()?);
/// # Ok::<(), netfreq_files::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Language {
    code: &'static str,
    name: &'static str,
}

impl Language {
    /// The language is to be detected.
    pub const AUTO: Self = Self { code: "auto", name: "auto" };

    /// No stop words, and no rules.
    pub const NONE: Self = Self { code: "none", name: "none" };

    /// Every language that has a stop list, in the order of the codes.
    pub fn all() -> impl Iterator<Item = Self> {
        NAMES.split(',').map(|entry| Self { code: &entry[..2], name: &entry[3..] })
    }

    /// Its ISO 639-1 code, or `auto` or `none`.
    pub fn code(self) -> &'static str {
        self.code
    }

    /// Its name in English.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// Whether it is written without spaces between words.
    #[doc(hidden)]
    pub fn is_unspaced(self) -> bool {
        matches!(self.code, "ja" | "th" | "zh")
    }

    /// The words that lose a vowel and join the next word with an apostrophe, without that.
    pub(crate) fn elided_words(self) -> &'static [&'static str] {
        match self.code {
            "ca" => &["d", "l", "m", "n", "s", "t"],
            "fr" => &[
                "c", "d", "j", "l", "m", "n", "s", "t", "qu", "jusqu", "lorsqu", "puisqu", "quoiqu",
            ],
            "it" => &[
                "c", "d", "l", "m", "n", "s", "t", "v", "un", "all", "coll", "dall", "dell",
                "nell", "sull", "agl", "dagl", "degl", "gl", "negl", "sugl", "anch", "com", "cos",
                "dov", "nessun", "quell", "quest", "senz", "tutt",
            ],
            _ => &[],
        }
    }

    /// Whether some of its words join the next one with an apostrophe.
    #[doc(hidden)]
    pub fn has_elision(self) -> bool {
        !self.elided_words().is_empty()
    }

    /// Whether `I` is the capital of `ı`, and `İ` that of `i`.
    pub(crate) fn has_dotless_i(self) -> bool {
        matches!(self.code, "az" | "tr")
    }

    /// Whether it changes the symbols of a text, besides giving stop words.
    pub(crate) fn has_rules(self) -> bool {
        self.has_dotless_i() || self.has_elision()
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.code)
    }
}

impl FromStr for Language {
    type Err = Error;

    fn from_str(given: &str) -> Result<Self, Error> {
        let is_meant =
            |known: &Self| [known.code, known.name].iter().any(|it| it.eq_ignore_ascii_case(given));
        Self::all().chain([Self::AUTO, Self::NONE]).find(is_meant).ok_or_else(|| {
            let codes = Vec::from_iter(Self::all().map(Self::code)).join(", ");
            Error::Options(format!("unknown language {given:?}: use auto, none, {codes}"))
        })
    }
}
