//! Shrinks cuts to whole words, sentences or lines, so that what is left reads well.

use std::borrow::Cow;
use std::ops::Range;

use crate::boundaries::{Segments, are_one_word, is_line_break};
use crate::edits::CutAt;

/// An empty line, which is two line breaks, is the strongest separation between paragraphs.
const PARAGRAPH: usize = 2;

/// `bytes` as a string of the same length, with a control character for each invalid byte.
pub(crate) fn as_text(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = simdutf8::basic::from_utf8(bytes) {
        return text.into();
    }
    let parts = bytes.utf8_chunks();
    parts.map(|part| part.valid().to_owned() + &"\u{1A}".repeat(part.invalid().len())).collect()
}

/// The whole segments that each of the sorted `cuts` covers, without white space at their ends.
/// Passages that only white space separates are joined.
pub(crate) fn whole_passages(text: &str, cuts: &[Range<usize>], kind: CutAt) -> Vec<Range<usize>> {
    let (mut segments, mut passages) = (Segments::new(text, kind), Vec::<Range<usize>>::new());
    for cut in cuts {
        let (start, end) = (after_space(text, cut.start), before_space(text, cut.end));
        let start = first_start(text, start..end, kind, &mut segments);
        if start >= end {
            continue;
        }
        let end = last_end(text, end, &mut segments);
        match passages.last_mut() {
            _ if start >= end => {}
            Some(last) if after_space(text, last.end) == start => last.end = end,
            _ => passages.push(start..end),
        }
    }
    // Between Latin words, a cut of Chinese may have no space to leave behind.
    passages.retain(|passage| !would_fuse(text, passage.clone()));
    passages
}

/// The first position in `range` where the visible text of a segment begins, or else `range.end`.
fn first_start(text: &str, range: Range<usize>, kind: CutAt, segments: &mut Segments<'_>) -> usize {
    let mut start = range.start;
    while start < range.end {
        let before = before_space(text, start);
        if before == 0 || text[before..start].contains(is_line_break) {
            break;
        }
        let segment = segments.around(start);
        // Punctuation belongs to the word that it follows.
        let is_attached = kind == CutAt::Word
            && before == start
            && !text[start..].starts_with(char::is_alphanumeric);
        if before <= segment.start && !is_attached {
            break;
        }
        start = after_space(text, segment.end);
    }
    start
}

/// The last position up to `end` where the visible text of a segment ends.
fn last_end(text: &str, end: usize, segments: &mut Segments<'_>) -> usize {
    let after = after_space(text, end);
    if after == text.len() || text[end..after].contains(is_line_break) {
        return end;
    }
    let segment = segments.around(end - 1);
    if segment.end <= after { end } else { before_space(text, segment.start) }
}

/// Appends to `cuts` what goes with a `passage`: it and the white space after it, but for the line
/// breaks that keep the paragraphs on its two sides apart.
pub(crate) fn add_cuts(text: &str, passage: Range<usize>, cuts: &mut Vec<Range<usize>>) {
    let space_before = before_space(text, passage.start)..passage.start;
    let space_after = passage.end..after_space(text, passage.end);
    let is_at_start = space_before.start == 0;
    let (breaks_before, breaks_after) =
        (last_breaks(text, space_before), last_breaks(text, space_after.clone()));

    // Whole lines go with their own indentation, and leave that of the next line.
    let mut cut = passage.start..breaks_after.last().map_or(space_after.end, |last| last.end);
    if !breaks_after.is_empty() && (is_at_start || !breaks_before.is_empty()) {
        cut.start = breaks_before.last().map_or(0, |last| last.end);
    } else if would_fuse(text, cut.clone()) {
        cut.end = passage.end;
    }

    let present = if is_at_start { PARAGRAPH } else { breaks_before.len() };
    let mut strongest = breaks_after;
    let mut unsearched = if space_after.end < text.len() { passage } else { 0..0 };
    while present.max(strongest.len()) < PARAGRAPH
        && let Some(at) = text[unsearched.clone()].rfind(is_line_break)
    {
        let at = unsearched.start + at;
        unsearched.end = before_space(text, at);
        let breaks = last_breaks(text, unsearched.end..after_space(text, at));
        if breaks.len() > strongest.len() {
            strongest = breaks;
        }
    }
    let (kept_start, kept_end) = match strongest.get(present..).unwrap_or_default() {
        [] => (cut.end, cut.end),
        missing => (missing[0].start, missing[missing.len() - 1].end),
    };
    cuts.extend(
        [cut.start..kept_start, kept_end..cut.end].into_iter().filter(|cut| !cut.is_empty()),
    );
}

/// The last line breaks in some white space, at most [`PARAGRAPH`] of them. CRLF is one.
fn last_breaks(text: &str, mut space: Range<usize>) -> Vec<Range<usize>> {
    let mut breaks = Vec::new();
    while breaks.len() < PARAGRAPH
        && let Some((at, found)) = text[space.clone()].rmatch_indices(is_line_break).next()
    {
        let end = space.start + at + found.len();
        space.end = end - if text[..end].ends_with("\r\n") { 2 } else { found.len() };
        breaks.insert(0, space.end..end);
    }
    breaks
}

fn would_fuse(text: &str, cut: Range<usize>) -> bool {
    let neighbours = text[..cut.start].chars().next_back().zip(text[cut.end..].chars().next());
    neighbours.is_some_and(|(left, right)| are_one_word(left, right))
}

fn before_space(text: &str, at: usize) -> usize {
    text[..at].trim_end().len()
}

fn after_space(text: &str, at: usize) -> usize {
    text.len() - text[at..].trim_start().len()
}

/// The last complete line of `text` that has visible characters and none of the sorted `cuts`. The
/// cuts before it can be shrunk without the text after it, and the other way round.
pub(crate) fn last_untouched_line(text: &str, cuts: &[Range<usize>]) -> Option<Range<usize>> {
    let mut end = text.rfind('\n')?;
    loop {
        let start = text[..end].rfind('\n').map_or(0, |before| before + 1);
        let next_cut = cuts.get(cuts.partition_point(|cut| cut.end <= start));
        if next_cut.is_none_or(|cut| cut.start >= end) && !text[start..end].trim_start().is_empty()
        {
            return Some(start..end);
        }
        end = start.checked_sub(1)?;
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use unicode_segmentation::UnicodeSegmentation;

    use super::*;
    use crate::cuts::without;

    /// What is left of a text in which brackets mark the spans.
    fn tidied(marked: &str, kind: CutAt) -> String {
        let (mut text, mut spans, mut cuts) = (String::new(), Vec::new(), Vec::new());
        for (index, part) in marked.split(['[', ']']).enumerate() {
            spans.extend((index % 2 == 1).then(|| text.len()..text.len() + part.len()));
            text += part;
        }
        for passage in whole_passages(&text, &spans, kind) {
            add_cuts(&text, passage, &mut cuts);
        }
        String::from_utf8(without(text.as_bytes(), &cuts)).unwrap()
    }

    #[test]
    fn a_cut_takes_whole_segments_and_keeps_paragraphs_apart() {
        use CutAt::{Line, Sentence, Word};
        for (kind, marked, expected) in [
            (Word, "They re[saw the big red bar]rel.", "They resaw barrel."),
            (Word, "He said[, the red barn ]was old", "He said, was old"),
            (Word, "It is [not so, don]'t go", "It is don't go"),
            (Word, "我们[看到了]红色", "我们红色"),
            (Word, "abc[看到了]def", "abc看到了def"),
            (Word, "abc[看到了 ]def", "abc def"),
            (Word, "one [two\nthree] four", "one \nfour"),
            (Sentence, "It i[s A. Dup one. Dup two. I]t is B.", "It is A. It is B."),
            (Sentence, "Keep. [Dup.]\n\nNext.", "Keep. \n\nNext."),
            (Sentence, "Keep.\n[Dup.]\n\nNext.", "Keep.\n\nNext."),
            (Sentence, "Keep.\r\n\r\n[Dup.]\r\n\r\nNext.", "Keep.\r\n\r\nNext."),
            (Sentence, "Keep. [Dup.\n\nDup.\nDup.] Next.", "Keep. \n\nNext."),
            (Sentence, "Keep. [Dup.\n\nDup.]", "Keep. "),
            (Sentence, "Keep. [Dup.]\n", "Keep. \n"),
            (Sentence, "[Dup.]\n\nNext.", "Next."),
            (Sentence, "Keep. [Dup.] [Dup.]\nNext.", "Keep. \nNext."),
            (Sentence, "好。[重复。重]来。", "好。重来。"),
            (Sentence, "No [whole sentence. I]s here.", "No whole sentence. Is here."),
            (Line, "if [a:\n    b()\n    c()\n  d]()", "if a:\n  d()"),
            (Line, "a\n  [b]\n\tc", "a\n\tc"),
        ] {
            assert_eq!(tidied(marked, kind), expected, "{marked:?} at {kind}");
        }
    }

    #[test]
    fn a_segment_found_from_nearby_is_that_of_the_whole_text() {
        let atoms =
            Vec::from_iter("a|Bc|é|中|ｶ|ﾞ|3|.|.|!|'|\"|,| | | |\n|\r\n|\u{301}|🇩".split('|'));
        let rng = &mut Rng::with_seed(1);
        for _ in 0..1500 {
            let common = &atoms[..rng.usize(2..=atoms.len())];
            let text = String::from_iter((0..150).map(|_| *rng.choice(common).unwrap()));
            let all = [
                (CutAt::Word, Vec::from_iter(text.split_word_bound_indices())),
                (CutAt::Sentence, Vec::from_iter(text.split_sentence_bound_indices())),
            ];
            for (kind, expected) in all {
                let mut segments = Segments::new(&text, kind);
                for position in (0..text.len()).filter(|_| rng.u8(..90) == 0) {
                    let (start, found) =
                        expected.iter().rfind(|(start, _)| *start <= position).unwrap();
                    assert_eq!(segments.around(position), *start..start + found.len(), "{text:?}");
                }
            }
        }
    }
}
