//! Cleans up documents and queries: Unicode normalization, case folding, whitespace, ignored
//! characters, and gaps at punctuation and patterns. A gap is a position that no repeated string can span.

mod ascii;
mod ignored;
mod segment;
mod terms;

use std::borrow::Cow;
use std::iter::once;
use std::ops::Range;

use netfreq_core::Unit;
use unicase::UniCase;
use unicode_normalization::char::{
    canonical_combining_class, decompose_canonical, decompose_compatible, is_combining_mark,
};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick, is_nfkc_quick};
use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};

use self::ascii::replace_non_ascii;
use self::ignored::{is_invisible, is_sign, signs_as_spaces, without_invisible};
pub use self::segment::Segment;
use self::segment::WordRules;
use self::terms::{
    APOSTROPHES, HYPHENS, is_inside_term, is_letter_or_mark, is_title_or_initial, last_word,
    split_at_elisions,
};
use crate::lines::lines;
use crate::options::{Normalization, Pattern, ReadOptions, Words};
use crate::script::is_unspaced;

/// Bytes of text that are cleaned up at one time.
const STEP: usize = if cfg!(test) { 1 << 4 } else { 1 << 16 };

/// The clean-up that a set of options asks for. It has three stages: split the text at the
/// [`breaks`](Self::breaks), [`rewrite`](Self::rewrite) each part, and [`segment`](Self::segment)
/// the result into text and gaps.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cleanup {
    break_at: &'static [Pattern],
    normalize: Option<Normalization>,
    lowercase: bool,
    casefold: bool,
    squeeze_space: bool,
    break_at_punctuation: bool,
    ignore_punctuation: bool,
    ignore_invisible: bool,
    join_lines: bool,
    has_dotless_i: bool,
    word_rules: WordRules,
    in_words: bool,
    in_unicode_words: bool,
}

impl Cleanup {
    pub fn new(options: &ReadOptions) -> Self {
        let (language, in_words) = (options.chosen_language(), options.chosen_unit() == Unit::Word);
        let elided_words = if in_words { language.elided_words() } else { &[] };
        Self {
            break_at: Pattern::keep(&options.break_at),
            normalize: options.normalize,
            lowercase: options.lowercase,
            casefold: options.casefold,
            squeeze_space: options.squeeze_space,
            break_at_punctuation: options.break_at_punctuation,
            ignore_punctuation: options.ignore_punctuation,
            ignore_invisible: options.ignore_invisible,
            join_lines: options.join_lines,
            has_dotless_i: language.has_dotless_i() && (options.lowercase || options.casefold),
            word_rules: WordRules { join_terms: options.join_terms, elided_words },
            in_words,
            in_unicode_words: options.words == Some(Words::Unicode),
        }
    }

    #[inline]
    pub fn is_off(self) -> bool {
        self.break_at.is_empty()
            & self.word_rules.elided_words.is_empty()
            & !(self.normalize.is_some()
                | self.lowercase
                | self.casefold
                | self.squeeze_space
                | self.break_at_punctuation
                | self.ignore_punctuation
                | self.ignore_invisible
                | self.join_lines
                | self.in_unicode_words)
    }

    /// Splits `text` at the matches of the `break-at` patterns, merging matches that overlap.
    /// Yields each stretch between matches, with the number of gaps that follow it.
    pub fn breaks(self, text: &str) -> impl Iterator<Item = (Range<usize>, usize)> {
        let lines = lines(if self.break_at.is_empty() { &[] } else { text.as_bytes() });
        let matches = lines.flat_map(move |line| {
            let found =
                self.break_at.iter().flat_map(|pattern| pattern.matches(&text[line.clone()]));
            let mut found =
                Vec::from_iter(found.map(|at| line.start + at.start..line.start + at.end));
            found.sort_unstable_by_key(|found| found.start);
            found.dedup_by(|later, earlier| {
                let overlaps = later.start < earlier.end;
                earlier.end = if overlaps { earlier.end.max(later.end) } else { earlier.end };
                overlaps
            });
            found
        });
        let mut start = 0;
        matches.chain(once(text.len()..text.len())).map(move |found| {
            let characters = text[found.clone()].chars().count();
            let gaps = if self.in_words { characters.min(1) } else { characters };
            (std::mem::replace(&mut start, found.end)..found.start, gaps)
        })
    }

    /// Applies all changes to the characters of `text`. It adds no gaps.
    pub fn rewrite(self, text: &str) -> Cow<'_, str> {
        let mut text = Cow::from(text);
        if self.join_lines && text.contains('\n') {
            text = String::from_iter(text.split_inclusive('\n').map(without_wrapping)).into();
        }
        if self.ignore_invisible {
            text = replace_non_ascii(text, without_invisible);
        }
        if let Some(form) = self.normalize {
            text = replace_non_ascii(text, |run| normalized(run, form));
        }
        if self.has_dotless_i && text.contains(['I', 'İ']) {
            text = text.replace('I', "ı").replace('İ', "i").into();
        }
        if self.lowercase {
            text = text.to_lowercase().into();
        }
        if self.casefold {
            text = fold_case(text).into();
        }
        if self.ignore_punctuation {
            text = signs_as_spaces(text).into();
        }
        if self.squeeze_space {
            let mut squeezed = String::with_capacity(text.len());
            squeeze(&text, &mut false, &mut squeezed);
            text = squeezed.into();
        }
        text
    }

    /// The extra memory needed to normalize one of the [`steps`](Self::steps). The text may grow
    /// elevenfold, and a run of combining marks is sorted as a whole.
    pub fn normalizing_bytes(self, step: &str) -> usize {
        const COPIES: usize = 3;
        const BYTES_PER_MARK: usize = 24;
        let Some(form) = self.normalize.filter(|_| step.len() > 2 * STEP) else { return 0 };
        let (mut len, mut run, mut longest_run) = (0, 0, 0);
        let mut count = |c: char| {
            len += c.len_utf8();
            run = if canonical_combining_class(c) == 0 { 0 } else { run + 1 };
            longest_run = longest_run.max(run);
        };
        step.chars().for_each(|c| match form {
            Normalization::Nfc => decompose_canonical(c, &mut count),
            Normalization::Nfkc => decompose_compatible(c, &mut count),
        });
        COPIES * len.saturating_sub(step.len()) + BYTES_PER_MARK * longest_run
    }

    /// The smallest ranges that [`rewrite`](Self::rewrite) changes, each with its new length. An
    /// ASCII character that becomes another ASCII character is not reported.
    pub fn changes(self, text: &str) -> impl Iterator<Item = (Range<usize>, usize)> {
        let pairs = text.char_indices().skip(1).zip(text.chars());
        let ends = pairs.filter(move |&((_, right), left)| !self.joins(left, right));
        let mut start = 0;
        ends.map(|((end, _), _)| end).chain([text.len()]).filter_map(move |end| {
            let range = std::mem::replace(&mut start, end)..end;
            let cluster = Some(&text[range.clone()])
                .filter(|cluster| cluster.len() > 1 || self.has_dotless_i && *cluster == "I")?;
            Some(self.rewrite(cluster)).filter(|new| new != cluster).map(|new| (range, new.len()))
        })
    }

    /// Whether `right` may be rewritten together with `left`.
    fn joins(self, left: char, right: char) -> bool {
        let mut first = None;
        match self.normalize.filter(|_| !right.is_ascii()) {
            Some(Normalization::Nfc) => decompose_canonical(right, |c| first = first.or(Some(c))),
            Some(Normalization::Nfkc) => decompose_compatible(right, |c| first = first.or(Some(c))),
            None => {}
        }
        let combines =
            |c| canonical_combining_class(c) != 0 || is_nfc_quick(once(c)) != IsNormalized::Yes;
        first.is_some_and(combines)
            || (self.join_lines && right == '\n' && is_unspaced(left))
            || (self.ignore_invisible && is_invisible(right))
            || self.may_be_squeezed(left, first.unwrap_or(right))
            || self.may_be_squeezed(left, right)
    }

    /// Whether two neighbours may end up in one run of spaces that is squeezed.
    fn may_be_squeezed(self, left: char, right: char) -> bool {
        let may_become_space = |c: char| {
            let mut is_ignored = self.ignore_invisible && is_invisible(c);
            if self.ignore_punctuation {
                // A mark may be the end of a symbol, as in a decomposed `≠`.
                is_ignored |= is_sign(c) || is_combining_mark(c);
                decompose_compatible(c, |part| is_ignored |= is_sign(part) || part == ' ');
            }
            c.is_whitespace() || is_ignored
        };
        self.squeeze_space && may_become_space(left) && may_become_space(right)
    }

    /// Calls `visit` with the segments of rewritten text, in order.
    #[inline]
    pub fn segment<E>(
        self,
        text: &str,
        mut visit: impl FnMut(Segment) -> Result<(), E>,
    ) -> Result<(), E> {
        let elided_words = self.word_rules.elided_words;
        let mut visit = |segment| match segment {
            Segment::Text(range) if !elided_words.is_empty() => {
                split_at_elisions(text, range, elided_words)
                    .try_for_each(|part| visit(Segment::Text(part)))
            }
            other => visit(other),
        };
        if self.in_unicode_words {
            return segment::unicode_words(text, self.word_rules, visit);
        }
        let mut start = 0;
        while let Some((before, after)) = self.split_at_gap(&text[start..]) {
            let gap = start + before.len()..text.len() - after.len();
            visit(Segment::Text(std::mem::replace(&mut start, gap.end)..gap.start))?;
            visit(Segment::Gap(gap))?;
        }
        visit(Segment::Text(start..text.len()))
    }

    /// The segment as the corpus stores it: in Unicode words, curly apostrophes become straight.
    #[inline]
    pub fn spell(self, segment: &str) -> Cow<'_, str> {
        if self.in_unicode_words && !segment.is_ascii() && segment.contains('\u{2019}') {
            return segment.replace('\u{2019}', "'").into();
        }
        segment.into()
    }

    /// Applies the whole clean-up, or returns `None` if that would create a gap. The text is copied
    /// only if it changes or is split into Unicode words.
    pub(crate) fn without_gaps(self, text: &str) -> Option<Cow<'_, str>> {
        if self.breaks(text).nth(1).is_some() {
            return None;
        }
        let rewritten = self.rewrite(text);
        if !self.in_unicode_words && self.word_rules.elided_words.is_empty() {
            return self.split_at_gap(&rewritten).is_none().then_some(rewritten);
        }
        let mut joined = String::new();
        let segmented = self.segment(&rewritten, |segment| match segment {
            Segment::Text(range) => {
                if !joined.is_empty() {
                    joined.push(' ');
                }
                joined += &self.spell(&rewritten[range]);
                Ok(())
            }
            Segment::Gap(_) => Err(()),
        });
        segmented.ok().map(|()| joined.into())
    }

    /// The text before and the text after the first character that becomes a gap.
    fn split_at_gap(self, text: &str) -> Option<(&str, &str)> {
        if !self.break_at_punctuation {
            return None;
        }
        text.char_indices().filter(|&(_, c)| is_punctuation(c)).find_map(|(at, c)| {
            let (before, after) = (&text[..at], &text[at + c.len_utf8()..]);
            (!self.keeps_sign(before, c, after)).then_some((before, after))
        })
    }

    /// Whether a punctuation mark stays in spite of `break-at-punctuation`.
    fn keeps_sign(self, before: &str, sign: char, after: &str) -> bool {
        let is_inside_word = self.in_words
            && (APOSTROPHES.contains(&sign) || HYPHENS.contains(&sign))
            && before.ends_with(is_letter_or_mark)
            && after.starts_with(char::is_alphabetic);
        let ends_title = || self.in_words && sign == '.' && is_title_or_initial(last_word(before));
        is_inside_word
            || self.word_rules.join_terms && (is_inside_term(before, sign, after) || ends_title())
    }

    /// The last offset at which `text` can be split without changing its symbols. It never follows
    /// a line end, because that may turn out to be a final one, which is dropped.
    pub fn last_cut(self, text: &str) -> Option<usize> {
        let can_split = |left: char, right: char| {
            let follows_line_end = matches!(left, '\n' | '\r');
            if !self.in_words && self.is_off() {
                !follows_line_end
            } else if self.may_be_squeezed(left, right)
                || (self.join_lines && matches!(right, '\n' | '\r') && is_unspaced(left))
                || (self.ignore_invisible && (is_invisible(left) || is_invisible(right)))
            {
                false
            } else if !self.break_at.is_empty() {
                // A pattern may match anywhere in a line, so only cut before a line end.
                matches!(right, '\n' | '\r') && !follows_line_end
            } else if left.is_whitespace() || right.is_whitespace() {
                !left.is_whitespace()
            } else if !self.in_words {
                is_context_free(left) && is_context_free(right)
            } else if self.in_unicode_words {
                matches!(right, '。' | '、')
            } else {
                (self.break_at_punctuation || self.ignore_punctuation)
                    && matches!(right, ',' | '，' | '。' | '、')
            }
        };
        let mut pairs = text.char_indices().rev().zip(text.chars().rev().skip(1));
        pairs.find(|&((_, right), left)| can_split(left, right)).map(|((at, _), _)| at)
    }

    /// Splits a long text into parts that can be cleaned separately, to keep the copies small.
    pub fn steps(self, mut text: &str) -> impl Iterator<Item = &str> {
        std::iter::from_fn(move || {
            let lens = (0..).map(|doublings| STEP << doublings).take_while(|&len| len < text.len());
            let mut starts = lens.filter_map(|len| (len..len + 4).find_map(|end| text.get(..end)));
            let cut = starts.find_map(|start| self.last_cut(start));
            let step;
            (step, text) = text.split_at(cut.unwrap_or(text.len()));
            (!step.is_empty()).then_some(step)
        })
    }
}

/// A line without its end, if that follows a letter of a script without spaces.
fn without_wrapping(line: &str) -> &str {
    line.strip_suffix('\n').filter(|text| text.ends_with(is_unspaced)).unwrap_or(line)
}

/// `text` in the normalization `form`, or `None` if it is known to have that already.
fn normalized(text: &str, form: Normalization) -> Option<String> {
    let is_unsure = |quick: IsNormalized| quick != IsNormalized::Yes;
    match form {
        Normalization::Nfc => is_unsure(is_nfc_quick(text.chars())).then(|| text.nfc().collect()),
        Normalization::Nfkc => {
            is_unsure(is_nfkc_quick(text.chars())).then(|| text.nfkc().collect())
        }
    }
}

fn fold_case(text: Cow<'_, str>) -> String {
    // The table lookup is slow, and most text is ASCII or has no case.
    let is_simple =
        |c: char| matches!(c, '\0'..='\x7F' | '\u{2000}'..='\u{20FF}' | '\u{3000}'..='\u{9FFF}');
    let fold =
        |run: &str| (!run.chars().all(is_simple)).then(|| UniCase::unicode(run).to_folded_case());
    let mut folded = replace_non_ascii(text, fold).into_owned();
    folded.make_ascii_lowercase();
    folded
}

/// Appends `text` with each run of whitespace as one space.
pub fn squeeze(text: &str, after_space: &mut bool, squeezed: &mut String) {
    for c in text.chars() {
        let is_space = c.is_whitespace();
        if !(is_space && *after_space) {
            squeezed.push(if is_space { ' ' } else { c });
        }
        *after_space = is_space;
    }
}

#[inline]
fn is_punctuation(c: char) -> bool {
    match c {
        '$' | '+' | '<' | '=' | '>' | '^' | '`' | '|' | '~' | '\u{4E00}'..='\u{9FFF}' => false,
        '\0'..='\x7F' => c.is_ascii_punctuation(),
        _ => c.general_category_group() == GeneralCategoryGroup::Punctuation,
    }
}

/// Whether `c` never combines with what precedes it, and plays no part in the rule for a final
/// sigma, which looks through marks, modifiers and some punctuation.
fn is_context_free(c: char) -> bool {
    use GeneralCategory::*;
    let plain = matches!(
        c.general_category(),
        UppercaseLetter | LowercaseLetter | OtherLetter | DecimalNumber | OtherSymbol | Control
    );
    plain
        && c != 'Σ'
        && canonical_combining_class(c) == 0
        && is_nfkc_quick(once(c)) == IsNormalized::Yes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortcuts_agree_with_the_unicode_table() {
        for c in '\0'..='\u{FFFF}' {
            let listed = c.general_category_group() == GeneralCategoryGroup::Punctuation;
            assert_eq!(is_punctuation(c), listed, "{c:?}");
            let text = format!("é{c}");
            assert_eq!(fold_case((&text).into()), UniCase::unicode(&text).to_folded_case());
        }
    }

    #[test]
    fn the_changes_add_up_to_the_rewritten_text() {
        let letters: Vec<char> =
            "aEΣ' \n\u{A0}¨\u{301}\u{323}ﬁ\u{1100}\u{1161}\u{11A8}가ｶﾞİ\u{212A}ﷺ\u{B47}\u{B3E}\u{AD}=\u{338}⑴™“I中"
                .chars()
                .collect();
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..20_000 {
            let text: String = (0..6).map(|_| letters[rng.usize(..letters.len())]).collect();
            let cleanup = random_cleanup(&mut rng);
            let mut len = text.len();
            for (range, new_len) in cleanup.changes(&text) {
                len = len + new_len - range.len();
                let up_to_here = len + range.end - text.len();
                assert_eq!(cleanup.rewrite(&text[..range.end]).len(), up_to_here, "{text:?}");
            }
            assert_eq!(cleanup.rewrite(&text).len(), len, "{text:?} with {cleanup:?}");
        }
    }

    #[test]
    fn normalizing_runs_equals_normalizing_the_whole() {
        let letters = Vec::from_iter("ae= \u{301}\u{338}\u{323}ﬁ\u{1100}\u{1161}é".chars());
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..3000 {
            let used = &letters[..rng.usize(1..=letters.len())];
            let text =
                String::from_iter((0..rng.usize(..90)).map(|_| used[rng.usize(..used.len())]));
            let cleanup = Cleanup { normalize: Some(Normalization::Nfkc), ..Cleanup::default() };
            assert_eq!(cleanup.rewrite(&text), text.nfkc().collect::<String>());
        }
    }

    fn random_cleanup(rng: &mut fastrand::Rng) -> Cleanup {
        Cleanup {
            normalize: [None, Some(Normalization::Nfc), Some(Normalization::Nfkc)][rng.usize(..3)],
            lowercase: rng.bool(),
            squeeze_space: rng.bool(),
            break_at_punctuation: rng.bool(),
            in_words: rng.bool(),
            casefold: rng.bool(),
            ignore_punctuation: rng.bool(),
            ignore_invisible: rng.bool(),
            join_lines: rng.bool(),
            has_dotless_i: rng.bool(),
            ..Cleanup::default()
        }
    }

    #[test]
    fn a_cut_changes_nothing() {
        let letters: Vec<char> =
            "aeΑΣσ'.- \n\u{A0}\u{301}\u{323}ﬁ\u{1100}\u{1161}\u{11A8}가中，ʰİ\u{AD}\u{115F}©I"
                .chars()
                .collect();
        let mut rng = fastrand::Rng::with_seed(1);
        let mut cuts = 0;
        for _ in 0..20_000 {
            let text: String = (0..6).map(|_| letters[rng.usize(..letters.len())]).collect();
            let cleanup = random_cleanup(&mut rng);
            let Some(cut) = cleanup.last_cut(&text) else { continue };
            let apart = [&text[..cut], &text[cut..]].map(|s| cleanup.rewrite(s));
            assert_eq!(apart.concat(), cleanup.rewrite(&text), "{text:?} at {cut}");
            cuts += 1;
        }
        assert!(cuts > 10_000);
    }
}
