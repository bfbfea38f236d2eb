//! Heuristics for the line structure of plain text: whether it is a log, or hard-wrapped prose.

use std::collections::HashSet;

use netfreq_options::script::is_unspaced;

/// Whether the first line and most others have a time near their start. A table's header has none.
pub(super) fn is_log(text: &str) -> bool {
    let is_time = |window: &[u8]| {
        window.iter().zip(b"00:00:00").all(|(byte, &like)| match like {
            b':' => *byte == like,
            _ => byte.is_ascii_digit(),
        })
    };
    let has_time = |line: &&str| line.as_bytes().windows(8).take(60).any(is_time);
    text.trim_start().lines().next().is_some_and(|first| has_time(&first))
        && 2 * text.lines().filter(has_time).count() > text.lines().count()
}

/// Whether many lines are filled to a common width, and continue their sentence on the next line.
pub(super) fn is_hard_wrapped(text: &str) -> bool {
    let lines = Vec::from_iter(text.lines().map(str::trim_end));
    let mut widths =
        Vec::from_iter(lines.iter().map(|line| line.chars().count()).filter(|&len| len > 0));
    widths.sort_unstable();
    let Some(&width) =
        widths.get(widths.len() * 9 / 10).filter(|width| (30..=140).contains(*width))
    else {
        return false;
    };
    let (mut continued, mut overflowing, mut first_words) = (0, 0, HashSet::new());
    for pair in lines.windows(2) {
        let Some(next) = pair[1].split_whitespace().next() else { continue };
        // Allow some slack, since some programs balance lines and some wrap by pixels.
        let with_next = pair[0].chars().count() + 1 + next.chars().count();
        let is_full = 5 * with_next > 4 * width;
        overflowing += usize::from(with_next > width);
        if is_full
            && !pair[0].ends_with(['.', '!', '?'])
            && next.starts_with(|c: char| c.is_alphabetic() && !c.is_uppercase())
        {
            continued += 1;
            first_words.insert(next);
        }
    }
    // Log lines can have even lengths too, but they begin with only a few different words.
    let is_varied = first_words.len() >= (continued / 2).min(30);
    // So can titles, but they seldom have several clauses, and do not all fill the line.
    let has_clauses =
        |line: &&&str| [". ", ", ", "; ", "، ", "। "].iter().any(|end| line.contains(end));
    let is_prose = 10 * lines.iter().filter(has_clauses).count() >= widths.len();
    let is_even = 2 * widths[widths.len() * 97 / 100] <= 3 * width;
    is_varied
        && (is_prose || 3 * overflowing >= 2 * widths.len())
        && is_even
        && 4 * continued >= widths.len()
}

/// The same for a script without spaces, whose wrapped lines are all but equally wide, and end
/// between any two letters.
pub(super) fn is_hard_wrapped_unspaced(text: &str) -> bool {
    let width =
        |line: &str| line.chars().map(|c| if c < '\u{2E80}' { 1 } else { 2 }).sum::<usize>();
    let lines = Vec::from_iter(text.lines().filter(|line| !line.trim().is_empty()));
    let mut widths = Vec::from_iter(lines.iter().map(|line| width(line)));
    widths.sort_unstable();
    let Some(&full) = widths.get(widths.len() * 9 / 10).filter(|full| (20..=200).contains(*full))
    else {
        return false;
    };
    let is_continued =
        |line: &&&str| line.ends_with(is_unspaced) && width(line).abs_diff(full) <= 2 + full / 16;
    let continued = lines.iter().filter(is_continued).count();
    // Titles and lists can have even lengths too, but they have no sentences.
    let with_stop = lines.iter().filter(|line| line.contains(['。', '．', '！', '？'])).count();
    continued > 1 && 5 * continued >= 2 * lines.len() && 10 * with_stop >= lines.len()
}
