//! The anchors of some buckets, from all stripes.

use std::ops::Range;

use netfreq_core::Error;

use crate::anchor::Anchor;

/// The anchors of one stripe, by bucket and then in text order.
pub(crate) struct SortedStripe {
    start: usize,
    anchors: Vec<Anchor>,
    /// Where each bucket of the round starts, and where the last one ends.
    edges: Vec<u32>,
}

impl SortedStripe {
    /// The memory that a bucket of `len` anchors takes in so many `stripes`.
    pub(crate) fn size_for(len: usize, stripes: usize) -> usize {
        len * size_of::<Anchor>() + stripes * size_of::<u32>()
    }

    /// Sorts the `anchors` of some `buckets` of the stripe at `start`. `counts` are for all buckets.
    pub(crate) fn new(
        start: usize,
        anchors: &[Anchor],
        counts: Vec<u32>,
        buckets: Range<usize>,
    ) -> Result<Self, Error> {
        let (mut sorted, mut edges) = (Vec::new(), [&counts[buckets.clone()], &[0]].concat());
        let refused = |_| Error::OutOfMemory(size_of_val(anchors));
        sorted.try_reserve_exact(anchors.len()).map_err(refused)?;
        sorted.resize(anchors.len(), Anchor::default());
        (1..edges.len()).for_each(|bucket| edges[bucket] += edges[bucket - 1]);
        for &anchor in anchors.iter().rev() {
            let edge = &mut edges[anchor.bucket(counts.len()) - buckets.start];
            *edge -= 1;
            sorted[*edge as usize] = anchor;
        }
        Ok(Self { start, anchors: sorted, edges })
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.anchors[..]) + size_of_val(&self.edges[..])
    }

    fn bucket(&self, index: usize) -> &[Anchor] {
        &self.anchors[self.edges[index] as usize..self.edges[index + 1] as usize]
    }
}

/// Buckets count from the round's first.
pub(crate) struct Round(pub(crate) Vec<SortedStripe>);

impl Round {
    pub(crate) fn size_in_bytes(&self) -> usize {
        self.0.iter().map(SortedStripe::size_in_bytes).sum()
    }

    /// Each anchor in a bucket with its position, in text order.
    pub(crate) fn bucket(&self, index: usize) -> impl Iterator<Item = (Anchor, usize)> {
        self.0.iter().flat_map(move |stripe| {
            let anchors = stripe.bucket(index).iter();
            anchors.map(|&anchor| (anchor, stripe.start + anchor.position()))
        })
    }
}
