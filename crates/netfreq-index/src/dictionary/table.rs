//! Sorts records into buckets, in two stable counting passes that each stay in the cache.
//!
//! The first groups each segment's records by *part*, a range of keys. The second gathers one part
//! from all segments and lays out its buckets and entries.

use bytes::Bytes;
use netfreq_core::{Error, Pages, prefetch};
use rayon::prelude::*;

use super::layout::{BUCKET_LOAD, Bucket, ENTRY_PADDING, Layout, first_entry};
use super::record::{Record, entry_of, key_of};

/// The records of a segment: one huge page.
const SEGMENT: usize = 1 << 17;
const SEGMENT_BYTES: usize = SEGMENT * size_of::<Record>();

/// The records that a part should have, while there are at most [`MAX_PARTS`].
const PART: usize = 1 << 14;
const MAX_PARTS: usize = 1 << 10;

/// Consecutive records.
pub(super) struct Segment {
    records: Pages<Record>,
    len: usize,
    /// Where each part starts and the last one ends, once they are grouped.
    bounds: Vec<u32>,
}

impl Segment {
    pub(super) fn new() -> Result<Self, Error> {
        Ok(Self { records: Pages::zeroed(SEGMENT)?, len: 0, bounds: Vec::new() })
    }

    pub(super) fn is_full(&self) -> bool {
        self.len == SEGMENT
    }

    /// Takes as many records as fit, and returns the rest.
    pub(super) fn fill_from<'a>(&mut self, records: &'a [Record]) -> &'a [Record] {
        let (taken, rest) = records.split_at(records.len().min(SEGMENT - self.len));
        self.records[self.len..][..taken.len()].copy_from_slice(taken);
        self.len += taken.len();
        rest
    }

    /// Groups the records into `spare`, and swaps the two.
    fn group(&mut self, parts: usize, spare: &mut Pages<Record>) {
        let records = &self.records[..self.len];
        // Shifted by one, a part's cursor ends as the start of the next.
        self.bounds = vec![0; parts + 1];
        let cursors = &mut self.bounds[1..];
        records.iter().for_each(|&record| cursors[key_of(record).range_among(parts)] += 1);
        cursors.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        for &record in records {
            let cursor = &mut cursors[key_of(record).range_among(parts)];
            spare[*cursor as usize] = record;
            *cursor += 1;
        }
        std::mem::swap(&mut self.records, spare);
    }

    #[inline]
    fn part(&self, part: usize) -> &[Record] {
        &self.records[self.bounds[part] as usize..self.bounds[part + 1] as usize]
    }
}

/// The number of parts, and of buckets in each.
fn shape(strings: usize) -> (usize, usize) {
    let parts = strings.div_ceil(PART).clamp(1, MAX_PARTS);
    (parts, strings.div_ceil(parts * BUCKET_LOAD).max(1))
}

pub(super) fn segments_size(strings: usize) -> usize {
    strings.div_ceil(SEGMENT).saturating_mul(SEGMENT_BYTES + 4 * (MAX_PARTS + 1))
}

/// The table, rounded up to huge pages, and each thread's scratch space.
pub(super) fn building_size(strings: usize, layout: Layout) -> usize {
    let (parts, buckets) = shape(strings);
    let table = parts * buckets * size_of::<Bucket>() + strings * layout.width();
    let scratch = SEGMENT_BYTES + 2 * strings.div_ceil(parts) * size_of::<Record>();
    table + 2 * SEGMENT_BYTES + rayon::current_num_threads().min(parts) * scratch
}

/// The buckets and the entries.
pub(super) fn build(mut segments: Vec<Segment>, layout: Layout) -> Result<[Bytes; 2], Error> {
    let strings = segments.iter().map(|segment| segment.len).sum();
    let (parts, part_buckets) = shape(strings);
    let share = segments.len().div_ceil(rayon::current_num_threads()).max(1);
    segments.par_chunks_mut(share).try_for_each(|segments| {
        let mut spare = Pages::zeroed(SEGMENT)?;
        segments.iter_mut().for_each(|segment| segment.group(parts, &mut spare));
        Ok(())
    })?;

    let mut bucket_bytes = Pages::<u8>::zeroed((parts * part_buckets + 1) * size_of::<Bucket>())?;
    let mut entry_bytes = Pages::<u8>::zeroed(strings * layout.width() + ENTRY_PADDING)?;
    let buckets: &mut [Bucket] = bytemuck::cast_slice_mut(&mut bucket_bytes);
    buckets[parts * part_buckets][1] = (strings as u64) << 32;
    let (mut rest, mut first) = (&mut entry_bytes[..], 0);
    let mut jobs = Vec::with_capacity(parts);
    for (index, buckets) in buckets.chunks_exact_mut(part_buckets).take(parts).enumerate() {
        let len: usize = segments.iter().map(|segment| segment.part(index).len()).sum();
        let entries;
        (entries, rest) = rest.split_at_mut(len * layout.width());
        jobs.push(Part { index, first, buckets, entries });
        first += len;
    }
    (jobs.into_par_iter())
        .for_each_init(Vec::new, |sorted, part| part.lay_out(&segments, parts, layout, sorted));
    Ok([bucket_bytes, entry_bytes].map(Bytes::from_owner))
}

/// One part's share of the table.
struct Part<'a> {
    index: usize,
    /// The index of its first entry.
    first: usize,
    buckets: &'a mut [Bucket],
    entries: &'a mut [u8],
}

impl Part<'_> {
    fn lay_out(self, segments: &[Segment], parts: usize, layout: Layout, sorted: &mut Vec<u128>) {
        const ONE_ENTRY: u64 = 1 << 32;
        let Self { index, first, buckets, entries } = self;
        let (all, before) = (parts * buckets.len(), index * buckets.len());
        for (at, segment) in segments.iter().enumerate() {
            if let Some(next) = segments.get(at + 1).map(|segment| segment.part(index)) {
                (0..next.len()).step_by(4).for_each(|offset| prefetch(next, offset));
            }
            for key in segment.part(index).iter().map(|&record| key_of(record)) {
                let (bucket, bits) =
                    (&mut buckets[key.range_among(all) - before], key.filter_bits());
                *bucket = [bucket[0] | bits[0], (bucket[1] | bits[1]) + ONE_ENTRY];
            }
        }
        // Each bucket gets its end, and is filled backwards down to its start.
        buckets.iter_mut().fold(first, |start, bucket| {
            bucket[1] += start as u64 * ONE_ENTRY;
            first_entry(*bucket)
        });
        sorted.resize(entries.len() / layout.width(), 0);
        for segment in segments.iter().rev() {
            for &record in segment.part(index).iter().rev() {
                let bucket = &mut buckets[key_of(record).range_among(all) - before];
                bucket[1] -= ONE_ENTRY;
                sorted[first_entry(*bucket) - first] = entry_of(record, layout);
            }
        }
        write_entries(sorted, layout.width(), entries);
    }
}

fn write_entries(sorted: &[u128], width: usize, bytes: &mut [u8]) {
    for (index, entry) in sorted.iter().map(|entry| entry.to_le_bytes()).enumerate() {
        let rest = &mut bytes[index * width..];
        // A store of fixed size is much faster, and the next entry overwrites its excess.
        match rest.first_chunk_mut() {
            Some(wide) => *wide = entry,
            None => rest[..width].copy_from_slice(&entry[..width]),
        }
    }
}
