//! Unpacks UCSC's `.2bit` format to FASTA, with its unknown bases as `N` and its masked ones in lower case.
//!
//! The file has a header, an index of names and offsets, and a record for each sequence: its length, its
//! blocks of `N`, its masked blocks, and four bases in each byte. Records are read in the order of their
//! offsets, so the file may come from a pipe.

use std::io::{self, BufRead, Read};
use std::ops::Range;

use netfreq_core::{Budget, Reservation};
use netfreq_options::message::Message;

use crate::fault::Fault;

pub(crate) const LITTLE_ENDIAN: &[u8] = b"\x43\x27\x41\x1A";
pub(crate) const BIG_ENDIAN: &[u8] = b"\x1A\x41\x27\x43";

/// The bases that are unpacked at one time. It is a multiple of 4.
const STEP: usize = if cfg!(test) { 8 } else { 1 << 16 };

pub(super) fn recognise(head: &[u8]) -> bool {
    [LITTLE_ENDIAN, BIG_ENDIAN].iter().any(|magic| head.starts_with(magic))
}

pub(super) struct TwoBit<R> {
    stream: R,
    position: u64,
    is_big_endian: bool,
    /// The offset and the name of each sequence that is still to come, the last first.
    index: Vec<(u64, Vec<u8>)>,
    index_size: usize,
    /// The bases of the current sequence that are still packed, and its blocks that do not end before those.
    bases: Range<usize>,
    unknown: Vec<Range<usize>>,
    masked: Vec<Range<usize>>,
    fasta: io::Cursor<Vec<u8>>,
    memory: Reservation,
}

impl<R: BufRead> TwoBit<R> {
    /// Reads the header and the index.
    pub(super) fn new(stream: R, budget: &Budget) -> Result<Self, Fault> {
        let (index, unknown, masked, fasta) = Default::default();
        let memory = budget.record("the index of a 2bit file", 0);
        let mut file = Self {
            stream,
            position: 0,
            is_big_endian: false,
            index,
            index_size: 0,
            bases: 0..0,
            unknown,
            masked,
            fasta,
            memory,
        };
        file.is_big_endian = file.next_bytes(4)? == BIG_ENDIAN;
        let [version, count, _reserved] = [file.number(4)?, file.number(4)?, file.number(4)?];
        if version > 1 {
            let problem = Message::new(format!("this 2bit file has the unknown version {version}"));
            return Err(Fault::Unsupported(problem.fix("convert it with twoBitToFa")));
        }
        for _ in 0..count {
            let name_len = file.number(1)? as usize;
            let name = file.next_bytes(name_len)?;
            // Version 1 is for files of over 4 GB.
            let offset = file.number(if version == 0 { 4 } else { 8 })?;
            file.index.push((offset, name));
            file.index_size += 96 + name_len;
            file.memory.resize(file.index_size)?;
        }
        file.index.sort_by(|a, b| b.cmp(a));
        Ok(file)
    }

    fn next_bytes(&mut self, len: usize) -> Result<Vec<u8>, Fault> {
        let mut bytes = Vec::with_capacity(len.min(STEP));
        self.position += (&mut self.stream).take(len as u64).read_to_end(&mut bytes)? as u64;
        if bytes.len() < len { Err(self.damaged("ends too early")) } else { Ok(bytes) }
    }

    fn number(&mut self, len: usize) -> Result<u64, Fault> {
        self.next_bytes(len).map(|bytes| number_of(&bytes, self.is_big_endian))
    }

    fn damaged(&self, what: &str) -> Fault {
        let problem = Message::new(format!("the 2bit file {what}, at byte {}", self.position));
        Fault::Damaged(problem.fix("fetch the file again"))
    }

    /// Reads a list of blocks in a sequence of `len` bases, and returns it with the last first.
    fn blocks(&mut self, len: usize) -> Result<Vec<Range<usize>>, Fault> {
        let count = self.number(4)? as usize;
        if count > len {
            return Err(self.damaged("has more blocks than bases"));
        }
        self.memory.resize(self.memory.bytes() + 32 * count)?;
        let (starts, lens) = (self.next_bytes(4 * count)?, self.next_bytes(4 * count)?);
        let [starts, lens] = [&starts, &lens]
            .map(|all| all.chunks(4).map(|it| number_of(it, self.is_big_endian) as usize));
        let mut blocks = Vec::from_iter(starts.zip(lens).map(|(start, len)| start..start + len));
        blocks.sort_unstable_by_key(|block| std::cmp::Reverse(block.start));
        let is_sound = blocks.first().is_none_or(|last| last.end <= len)
            && blocks.windows(2).all(|pair| pair[1].end <= pair[0].start);
        if is_sound {
            Ok(blocks)
        } else {
            Err(self.damaged("has blocks that overlap, or leave their sequence"))
        }
    }

    /// Reads the start of a record, and writes its header line.
    fn begin_sequence(
        &mut self,
        offset: u64,
        name: &[u8],
        fasta: &mut Vec<u8>,
    ) -> Result<(), Fault> {
        if offset < self.position {
            return Err(self.damaged("has sequences that overlap"));
        }
        while self.position < offset {
            self.next_bytes((offset - self.position).min(STEP as u64) as usize)?;
        }
        self.memory.resize(self.index_size)?;
        self.bases = 0..self.number(4)? as usize;
        self.unknown = self.blocks(self.bases.end)?;
        self.masked = self.blocks(self.bases.end)?;
        self.number(4)?;
        fasta.push(b'>');
        fasta.extend(name.iter().map(|&byte| if byte.is_ascii_control() { b' ' } else { byte }));
        fasta.push(b'\n');
        Ok(())
    }

    /// Unpacks the next line of bases.
    fn unpack(&mut self, fasta: &mut Vec<u8>) -> Result<(), Fault> {
        let line = self.bases.start..self.bases.end.min(self.bases.start + STEP);
        let unpacked = |byte: u8| [6, 4, 2, 0].map(|shift| b"TCAG"[usize::from(byte >> shift & 3)]);
        fasta.extend(self.next_bytes(line.len().div_ceil(4))?.into_iter().flat_map(unpacked));
        fasta.truncate(line.len());
        take_blocks(&mut self.unknown, &line, |part| fasta[part].fill(b'N'));
        take_blocks(&mut self.masked, &line, |part| fasta[part].make_ascii_lowercase());
        fasta.push(b'\n');
        self.bases.start = line.end;
        Ok(())
    }
}

fn number_of(bytes: &[u8], is_big_endian: bool) -> u64 {
    let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
    if is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
}

/// Calls `visit` with the part of each block that is in `line`, counted from the start of that.
fn take_blocks(
    blocks: &mut Vec<Range<usize>>,
    line: &Range<usize>,
    mut visit: impl FnMut(Range<usize>),
) {
    while let Some(block) = blocks.last().filter(|block| block.start < line.end).cloned() {
        visit(block.start.max(line.start) - line.start..block.end.min(line.end) - line.start);
        if block.end > line.end {
            return;
        }
        blocks.pop();
    }
}

impl<R: BufRead> Read for TwoBit<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.fasta.fill_buf()?.is_empty() {
            let mut fasta = std::mem::take(&mut self.fasta).into_inner();
            fasta.clear();
            if !self.bases.is_empty() {
                self.unpack(&mut fasta)?;
            } else if let Some((offset, name)) = self.index.pop() {
                self.begin_sequence(offset, &name, &mut fasta)?;
            }
            self.fasta = io::Cursor::new(fasta);
        }
        self.fasta.read(out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The file for some sequences, as the format's description has it.
    fn pack(sequences: &[String], version: u64, is_big_endian: bool) -> Vec<u8> {
        let field = |number: usize, len: usize| {
            let bytes = (number as u64).to_le_bytes().into_iter().take(len);
            if is_big_endian { bytes.rev().collect() } else { Vec::from_iter(bytes) }
        };
        let blocks = |sequence: &str, is_such: fn(&u8) -> bool| {
            let runs = sequence
                .as_bytes()
                .chunk_by(|a, b| is_such(a) == is_such(b))
                .filter(|run| is_such(&run[0]));
            let starts = Vec::from_iter(
                runs.clone().map(|run| run.as_ptr().addr() - sequence.as_ptr().addr()),
            );
            let numbers = [starts.len()].into_iter().chain(starts).chain(runs.map(<[u8]>::len));
            Vec::from_iter(numbers.flat_map(|number| field(number, 4)))
        };
        let (offset_len, mut records) = (4 << version, Vec::new());
        let mut file = [0x1A41_2743, version as usize, sequences.len(), 0]
            .map(|number| field(number, 4))
            .concat();
        for (sequence, name) in sequences.iter().zip(b'a'..) {
            file.extend(
                [1, name].into_iter().chain(field(
                    16 + (2 + offset_len) * sequences.len() + records.len(),
                    offset_len,
                )),
            );
            let masks = [
                blocks(sequence, |base| b"Nn".contains(base)),
                blocks(sequence, u8::is_ascii_lowercase),
            ];
            records.extend([field(sequence.len(), 4), masks.concat(), field(0, 4)].concat());
            let code = |(base, shift): (&u8, u8)| {
                ("TCAG".find(char::from(base.to_ascii_uppercase())).unwrap_or(0) as u8) << shift
            };
            records.extend(
                sequence
                    .as_bytes()
                    .chunks(4)
                    .map(|bases| bases.iter().zip([6, 4, 2, 0]).map(code).sum::<u8>()),
            );
        }
        [file, records].concat()
    }

    fn unpack(file: &[u8]) -> io::Result<Vec<u8>> {
        let mut fasta = Vec::new();
        TwoBit::new(file, &Budget::new(1 << 24, 0))?.read_to_end(&mut fasta).map(|_| fasta)
    }

    #[test]
    fn every_variant_gives_its_sequences_and_damage_gives_no_panic() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..200 {
            let mut sequence = |_| {
                String::from_iter(
                    (0..rng.usize(..6))
                        .map(|_| ["ACG", "T", "acgtt", "NNNNNNNNN", "nn"][rng.usize(..5)]),
                )
            };
            let sequences = Vec::from_iter((0..3).map(&mut sequence));
            let mut file = pack(&sequences, round % 2, round % 4 > 1);
            let expected = String::from_iter(
                sequences.iter().zip('a'..).map(|(bases, name)| format!(">{name}{bases}")),
            );
            assert_eq!(
                String::from_utf8(unpack(&file).unwrap()).unwrap().replace('\n', ""),
                expected
            );
            assert!(unpack(&file[..rng.usize(4..file.len())]).is_err());
            let at = rng.usize(4..file.len());
            file[at] = rng.u8(..);
            drop(unpack(&file));
        }
    }
}
