//! The net occurrences of Fibonacci words, as in the paper, and of Thue-Morse words.

use std::ops::Range;

use anyhow::{Result, ensure};
use netfreq_algorithms::{AllMethod, AllNf};
use netfreq_core::{Corpus, Unit};

use super::strings;
use crate::data::generate::{fibonacci, thue_morse};
use crate::progress::step;
use crate::report::{Cell, Section, Table};

pub fn section(quick: bool) -> Result<Section> {
    step("Fibonacci and Thue-Morse words");
    let (last_fibonacci, last_thue_morse) = if quick { (20, 12) } else { (30, 20) };
    let tables =
        vec![short_words()?, fibonacci_table(last_fibonacci)?, thue_morse_table(last_thue_morse)?];
    Ok(Section { title: "Fibonacci and Thue-Morse words".to_owned(), tables, ..Section::default() })
}

/// The paper's `f_order`.
fn fibonacci_number(order: usize) -> usize {
    (1..order).fold((1, 1), |(current, next), _| (next, current + next)).0
}

/// The net occurrences as positions in `word`, and `N`.
fn analyse(word: &[u8]) -> Result<(Vec<Range<usize>>, usize)> {
    let corpus = Corpus::from_documents(Unit::Char, [str::from_utf8(word)?])?;
    let by = |method| -> Result<Vec<_>> {
        let occurrences = AllNf::new(&corpus, method).occurrences()?;
        Ok(occurrences.iter().map(|range| range.start - 1..range.end - 1).collect())
    };
    let occurrences = by(AllMethod::Stack)?;
    ensure!(occurrences == by(AllMethod::Hash)?, "Algorithms 2 and 3 disagree on a word");
    Ok((occurrences, strings::find(&corpus)?.iter().map(|string| string.len as usize).sum()))
}

fn listed(ranges: &[Range<usize>]) -> Cell {
    Cell::text(ranges.iter().map(|range| format!("{range:?}")).collect::<Vec<_>>().join(", "))
}

fn weighted_len(occurrences: &[Range<usize>]) -> usize {
    occurrences.iter().map(Range::len).sum()
}

fn short_words() -> Result<Table> {
    let mut table = Table::new("first-words", "The first Fibonacci words").columns(&[
        "i",
        "length",
        "word",
        "net occurrences",
    ]);
    for order in 1..=10 {
        let word = if order == 1 { b"b".to_vec() } else { fibonacci(fibonacci_number(order)) };
        let places = listed(&analyse(&word)?.0);
        table.row([
            Cell::count(order),
            Cell::count(word.len()),
            Cell::text(str::from_utf8(&word)?),
            places,
        ]);
    }
    table.note("Positions are 0-based and half-open.");
    Ok(table)
}

fn fibonacci_table(last: usize) -> Result<Table> {
    let mut table = Table::new("fibonacci", "Net occurrences of Fibonacci words")
        .columns(&["i", "length", "net occurrences", "where", "N", "L"])
        .published(["net occurrences", "lower bound on N", "lower bound on L"].map(String::from));
    for order in 7..=last {
        let [len, previous, shorter] = [0, 1, 2].map(|back| fibonacci_number(order - back));
        let (occurrences, total_len) = analyse(&fibonacci(len))?;
        let described = [0..previous - 2, shorter..len - 2, previous..len];
        ensure!(
            occurrences == described,
            "F{order} has {occurrences:?}, not the paper's {described:?}"
        );
        let counts = [order, len, occurrences.len()].map(Cell::count).into_iter();
        let sums =
            [total_len, weighted_len(&occurrences), described.len(), len - 2, len + shorter - 2];
        table.row(counts.chain([listed(&occurrences)]).chain(sums.map(Cell::count)));
    }
    table.note("Each word has just the net occurrences that the paper describes: S(i) twice, and F(i-2) at the end.");
    Ok(table)
}

fn thue_morse_table(last: usize) -> Result<Table> {
    let mut table = Table::new("thue-morse", "Net occurrences of Thue-Morse words").columns(&[
        "order",
        "length",
        "net occurrences",
        "N",
        "L",
    ]);
    for order in 5..=last {
        let word = thue_morse(1 << (order - 1));
        let (occurrences, total_len) = analyse(&word)?;
        let counts = [order, word.len(), occurrences.len(), total_len, weighted_len(&occurrences)];
        table.row(counts.map(Cell::count));
    }
    table.note("Not from the paper. Guo and Kishi (CPM 2025) show that each has nine.");
    Ok(table)
}
