//! The built-in stop lists: those of the crate `stop-words`, with a few corrections.

use super::Language;

/// Function words that a list lacks.
fn missing_words(language: Language) -> &'static str {
    match language.code {
        "en" => {
            "across along already also although among another cannot can't could e.g. either et etc even \
             ever every hence however i.e. let's many may might much must neither often onto per \
             rather several shall since still that's there's therefore though thus toward towards \
             unless upon us via whereas whether whose within without would yet"
        }
        "fr" => {
            "a afin ainsi alors après aussi autre autres avant avoir car ceci cela celle celles celui \
             cet cette ceux chaque chez comme contre depuis donc dont dès elles encore entre leurs \
             lors lorsque ni où parce parmi pendant peut peuvent plus plusieurs puis quand sans selon \
             si sous tel telle telles tels tous tout toute toutes très vers ça également être"
        }
        "nl" => {
            "alle alleen binnen daarom echter elk elke hen jij jullie moeten omdat tijdens tussen via \
             volgens waar waarbij waarin wanneer we wel welke werden wij zeer zoals zowel zullen"
        }
        "tr" => "ancak bir bunu göre kadar olan olarak olduğu onun sonra önce üzere",
        _ => "",
    }
}

/// The commonest numbers as words, for the lists that lack them.
fn number_words(language: Language) -> &'static str {
    match language.code {
        "de" => {
            "zwei drei vier fünf sechs sieben acht neun zehn hundert tausend millionen milliarden"
        }
        "en" => "one two three four five six seven eight nine ten hundred thousand million billion",
        "es" => "dos tres cuatro cinco seis siete ocho nueve diez cien mil millones",
        "fr" => "deux trois quatre cinq six sept huit dix cent mille millions milliards",
        "it" => "due tre quattro cinque sette otto nove dieci cento mille milioni miliardi",
        "nl" => "één twee drie vier vijf zes zeven acht negen tien honderd duizend miljoen miljard",
        "pt" => "dois duas três quatro cinco seis sete oito nove dez cem mil milhões",
        _ => "",
    }
}

/// Entries that are only there as the halves of contractions, which stay whole here. They would
/// cut terms such as `t cell` and `vitamin d`.
fn is_spurious(language: Language, word: &str) -> bool {
    language.code == "en"
        && "ain d don haven ll m ma o re s shan t ve won y".split(' ').any(|it| it == word)
}

impl Language {
    /// Its stop words, in lower case. `auto` and `none` have none.
    pub fn stop_words(self) -> Vec<String> {
        let listed = self.listed_words().filter(|word| !is_spurious(self, word));
        let elided = self.elided_words().iter();
        let elided = elided.flat_map(|word| [format!("{word}'"), format!("{word}\u{2019}")]);
        listed
            .chain(
                [missing_words(self), number_words(self)]
                    .into_iter()
                    .flat_map(str::split_whitespace),
            )
            .map(str::to_owned)
            .chain(elided)
            .collect()
    }

    pub(super) fn listed_words(self) -> impl Iterator<Item = &'static str> {
        stop_words::lookup(self.code).unwrap_or_default().iter().map(|word| word.trim())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_language_has_a_list() {
        assert!(Language::all().all(|language| language.stop_words().len() > 20));
        assert!(Language::NONE.stop_words().is_empty());
    }
}
