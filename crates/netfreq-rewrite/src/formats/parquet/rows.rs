//! Takes the entries of a Parquet column apart into rows and lists, and puts them together again.

use std::ops::Range;

use netfreq_read::formats::parquet::Entries;

/// Some consecutive entries: a row, a list in a row, or an element of a list.
pub(super) struct Slice<'a, T> {
    pub(super) definitions: &'a [i16],
    pub(super) repetitions: &'a [i16],
    pub(super) values: &'a [T],
    /// The definition level of an entry that has a value.
    max_definition: i16,
}

impl<T> Clone for Slice<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Slice<'_, T> {}

impl<'a, T: Clone> Slice<'a, T> {
    pub(super) fn new(entries: &'a Entries<T>, max_definition: i16) -> Self {
        let Entries { definitions, repetitions, values } = entries;
        Self { definitions, repetitions, values, max_definition }
    }

    /// Splits it before each entry whose repetition level is at most `level`. That gives the rows for
    /// level 0, and for a higher level the elements of the lists that are nested so deep.
    pub(super) fn split(mut self, level: usize) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let (_, later) = self.repetitions.split_first()?;
            let len =
                1 + later.iter().take_while(|&&repetition| repetition as usize > level).count();
            let definitions = self.definitions.split_off(..len)?;
            let count = definitions.iter().filter(|&&level| level == self.max_definition).count();
            let (repetitions, values) =
                (self.repetitions.split_off(..len)?, self.values.split_off(..count)?);
            Some(Self { definitions, repetitions, values, ..self })
        })
    }

    /// The lists of a row that `depth` others enclose, each with its place.
    pub(super) fn lists(
        self,
        row: usize,
        depth: usize,
    ) -> impl Iterator<Item = (Vec<usize>, Self)> {
        let mut place = vec![0; depth + 1];
        place[0] = row;
        self.split(depth).map(move |list| {
            if let level @ 1.. = list.repetitions[0] as usize {
                place[level] += 1;
                place[level + 1..].fill(0);
            }
            (place.clone(), list)
        })
    }

    pub(super) fn copy_to(self, out: &mut Entries<T>) {
        out.definitions.extend_from_slice(self.definitions);
        out.repetitions.extend_from_slice(self.repetitions);
        out.values.extend_from_slice(self.values);
    }

    /// Copies a list that `depth` others enclose, without some of its elements. From the definition
    /// level `element_level` on, an entry is in an element.
    pub(super) fn copy_without(
        self,
        removed: &[Range<usize>],
        depth: usize,
        element_level: i16,
        out: &mut Entries<T>,
    ) {
        let (first, mut removed) = (out.repetitions.len(), removed.iter().peekable());
        for (index, element) in self.split(depth + 1).enumerate() {
            removed.next_if(|range| range.end <= index);
            if removed.peek().is_none_or(|range| index < range.start) {
                element.copy_to(out);
            }
        }
        if out.repetitions.len() == first {
            out.definitions.push(element_level - 1);
            out.repetitions.push(0);
        }
        // The first entry that stays begins the list.
        out.repetitions[first] = self.repetitions[0];
    }
}

/// Appends one row of annotations, with a list of pairs for each of its values. Unless `has_several`,
/// the row has one value, and its list is not put into another.
pub(super) fn push_annotations(
    marked: &[Vec<Range<usize>>],
    has_several: bool,
    out: &mut Entries<i64>,
) {
    // Each optional list takes two definition levels: one for being there, and one for an element.
    let outer = i16::from(has_several);
    let mut push = |definition, repetition, value: Option<usize>| {
        out.definitions.push(definition);
        out.repetitions.push(repetition);
        out.values.extend(value.map(|value| value as i64));
    };
    if marked.is_empty() {
        push(1, 0, None);
    }
    for (index, ranges) in marked.iter().enumerate() {
        let mut repetition = i16::from(index > 0);
        if ranges.is_empty() {
            push(2 * outer + 1, repetition, None);
        }
        for range in ranges {
            push(2 * outer + 5, repetition, Some(range.start));
            push(2 * outer + 5, outer + 2, Some(range.end));
            repetition = outer + 1;
        }
    }
}
