//! Joins the parts of the rows, folds the strands, and applies the filter.

use std::cmp::Ordering;
use std::ops::Range;

use netfreq_core::{Monitor, Row};
use netfreq_files::Error;

use super::nets;
use super::parts::Part;
use super::plan::Plan;
use super::sorted::merge;
use crate::spelling::{count_symbols, whole_symbols};
use crate::store::{Block, Shelf};
use crate::text::Text;
use crate::varint::{put, take};

pub(super) const SHELF: Shelf = "occurrences";

/// A row of the result. It starts at twice its position, plus 1 for the reverse strand.
pub(crate) struct Found<'a> {
    pub(crate) spelled: &'a [u8],
    pub(crate) row: Row,
}

/// Visits the rows of a partition in order.
pub(crate) fn for_each_row(
    text: &Text,
    plan: &Plan,
    task: (usize, &dyn Monitor),
    mut visit: impl FnMut(Found<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut visit = |spelled: &[u8], row: &Row| match fold(text, plan, spelled, row) {
        Some((row, order)) if order.is_le() => visit(Found { spelled, row }),
        _ => Ok(()),
    };
    let mut sum = Sum::default();
    merge_parts(text, task, false, |string, part| {
        if let Some(row) = sum.row.filter(|_| sum.string != string) {
            visit(&sum.string, &row)?;
        }
        sum.add(text, string, part);
        Ok(())
    })?;
    sum.row.map_or(Ok(()), |row| visit(&sum.string, &row))
}

pub(super) fn send_occurrences(
    text: &Text,
    plan: &Plan,
    partition: usize,
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    let (mut outbox, mut sum) = (text.workspace.outbox(SHELF, partition)?, Sum::default());
    merge_parts(text, (partition, monitor), true, |string, part| {
        let Part::Occurrence(place) = part else {
            sum.add(text, string, part);
            return Ok(());
        };
        let Some((row, _)) = sum.row.and_then(|row| fold(text, plan, string, &row)) else {
            return Ok(());
        };
        outbox.add(text.owner(place / 2, 0), 1, |out| {
            [place / 2, row.len()].into_iter().for_each(|number| put(number, out))
        })
    })?;
    outbox.finish(&())
}

/// The net occurrences that start in a piece, in text order.
pub(crate) fn occurrences_in(
    text: &Text,
    plan: &Plan,
    piece: usize,
) -> Result<Vec<Range<usize>>, Error> {
    let blocks = text.workspace.store.blocks(SHELF, plan.partitions, piece)?;
    let mut ranges = Vec::with_capacity(blocks.iter().map(Block::label).sum());
    Block::for_each_record(&blocks, |bytes| {
        let (start, len) = (take(bytes), take(bytes));
        ranges.push(start..start + len);
        Ok(())
    })?;
    ranges.sort_unstable_by_key(|range| range.start);
    Ok(ranges)
}

fn merge_parts(
    text: &Text,
    (partition, monitor): (usize, &dyn Monitor),
    has_occurrences: bool,
    mut visit: impl FnMut(&[u8], Part) -> Result<(), Error>,
) -> Result<(), Error> {
    let store = &text.workspace.store;
    let blocks = [
        store.parcel(nets::SHELF, 0)?.blocks(partition)?,
        store.parcel(nets::SHELF, 1 + partition)?.blocks(0)?,
    ];
    let memory = text.workspace.sizes.memory / 3;
    merge(
        &text.workspace,
        blocks.concat(),
        (memory, has_occurrences),
        monitor,
        |string, payload| visit(string, Part::take(payload)),
    )
}

/// The counts of the latest string.
#[derive(Default)]
struct Sum {
    string: Vec<u8>,
    row: Option<Row>,
}

impl Sum {
    #[inline]
    fn add(&mut self, text: &Text, string: &[u8], part: Part) {
        let Part::Counts { nf, place, freq } = part else { return };
        self.row = Some(match self.row.filter(|_| self.string == string) {
            Some(row) => Row::new(row.start().min(place), row.len(), row.nf() + nf, freq),
            None => {
                string.clone_into(&mut self.string);
                Row::new(place, count_symbols(text.unit, string), nf, freq)
            }
        });
    }
}

/// The row as it counts on the given strand, if the filter keeps it, and how its string compares
/// with its reverse complement.
#[inline]
fn fold(text: &Text, plan: &Plan, string: &[u8], row: &Row) -> Option<(Row, Ordering)> {
    let starts_symbol = |at: usize| whole_symbols(text.unit, string, at) == at;
    if !plan.filter.accepts(row)
        || !plan.lists.keeps_split(string.len(), |at| string[at].into(), starts_symbol)
    {
        return None;
    } else if !text.has_both_strands {
        return Some((*row, Ordering::Less));
    }
    match string.iter().copied().cmp(reverse_complement(text, string)) {
        Ordering::Equal => Some((plan.filter.fold_palindrome(row)?, Ordering::Equal)),
        order => Some((*row, order)),
    }
}

/// Letters that are no bases of the text have none.
pub(crate) fn reverse_complement(text: &Text, bases: &[u8]) -> impl Iterator<Item = u8> {
    let all = if text.is_rna { b"ACGU" } else { b"ACGT" };
    bases
        .iter()
        .rev()
        .map(|base| all.iter().position(|known| known == base).map_or(b'?', |index| all[3 - index]))
}
