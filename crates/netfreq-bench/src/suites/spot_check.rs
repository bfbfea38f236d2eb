//! Samples the lines of a long output, and works net occurrences out from their definition.

use std::iter::successors;

use fastrand::Rng;
use memchr::memmem::Finder;

/// A uniform sample of a stream.
pub struct Reservoir {
    pub rows: Vec<String>,
    pub seen: usize,
    size: usize,
}

impl Reservoir {
    pub fn new(size: usize) -> Self {
        Self { rows: Vec::new(), seen: 0, size }
    }

    pub fn offer(&mut self, row: &str, rng: &mut Rng) {
        self.seen += 1;
        if self.rows.len() < self.size {
            self.rows.push(row.to_owned());
        } else if let Some(kept) = self.rows.get_mut(rng.usize(..self.seen)) {
            row.clone_into(kept);
        }
    }
}

pub fn starts_of(text: &[u8], string: &[u8]) -> Vec<usize> {
    let finder = Finder::new(string);
    let find_from = |from: usize| Some(from + finder.find(text.get(from..)?)?);
    successors(find_from(0), |start| find_from(start + 1)).collect()
}

/// Which of all the `starts` of a string of `len` bytes are net. A `gap` equals nothing.
pub fn net_starts(text: &[u8], starts: &[usize], len: usize, gap: Option<u8>) -> Vec<usize> {
    let neighbours = |start: usize| {
        [start.wrapping_sub(1), start + len]
            .map(|at| text.get(at).filter(|&&byte| Some(byte) != gap))
    };
    let mut counts = [[0_usize; 256]; 2];
    for &start in starts {
        for (side, neighbour) in counts.iter_mut().zip(neighbours(start)) {
            neighbour.into_iter().for_each(|&byte| side[usize::from(byte)] += 1);
        }
    }
    let is_net = |&start: &usize| {
        let mut sides = counts.iter().zip(neighbours(start));
        sides.all(|(side, neighbour)| neighbour.is_none_or(|&byte| side[usize::from(byte)] == 1))
    };
    starts.iter().copied().filter(|start| starts.len() > 1 && is_net(start)).collect()
}
