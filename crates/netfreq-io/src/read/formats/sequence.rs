//! What FASTA and FASTQ share: record ids, upper-casing, and gaps.

use netfreq_core::DocumentName;

use crate::Error;
use crate::read::SequenceAlphabet;
use crate::read::sink::Sink;

/// The letters that decide whether a file holds nucleotides.
const SAMPLE: usize = 1_000_000;

/// Letters that go to the corpus at one time, once that is decided.
const STAGE: usize = 1 << 15;

/// What the builder takes for a gap.
const GAP: u8 = 0xFF;

/// Longer ids are no ids, and would have to be buffered without limit.
const MAX_ID: usize = 1 << 16;

#[inline]
pub(in crate::read) fn is_sequence_letter(c: u8) -> bool {
    c.is_ascii_alphabetic() | matches!(c, b'-' | b'*' | b'.' | b'?' | b'~')
}

pub(in crate::read) fn is_nucleotide(c: u8) -> bool {
    matches!(c.to_ascii_uppercase(), b'A' | b'C' | b'G' | b'T' | b'U' | b'N')
}

/// Tests whole vectors, the last of which overlaps the others.
#[inline]
fn is_all_letters(line: &[u8]) -> bool {
    let Some(last) = line.last_chunk::<16>() else {
        return line.iter().all(u8::is_ascii_alphabetic);
    };
    let mut farthest = last.map(|c| (c | 0x20).wrapping_sub(b'a'));
    for block in line.as_chunks::<16>().0 {
        farthest = std::array::from_fn(|i| farthest[i].max((block[i] | 0x20).wrapping_sub(b'a')));
    }
    farthest.iter().fold(0, |most, &letter| letter.max(most)) < 26
}

/// Collects records and adds them to the corpus in bulk.
pub(super) struct Sequences<'a> {
    name: &'a str,
    /// The current line, counted from 1.
    pub(super) line: u64,
    pub(super) alphabet: Option<SequenceAlphabet>,
    letters: Vec<u8>,
    /// Where each record that begins in `letters` does so, and where its id ends in `ids`.
    records: Vec<(usize, usize)>,
    ids: String,
    id: String,
    id_ended: bool,
}

impl<'a> Sequences<'a> {
    pub(super) fn new(name: &'a str, alphabet: Option<SequenceAlphabet>) -> Self {
        let (letters, records, ids, id) = Default::default();
        Self { name, line: 1, alphabet, letters, records, ids, id, id_ended: false }
    }

    pub(super) fn malformed(&self, problem: impl Into<String>) -> Error {
        Error::malformed(self.name, Some(self.line), problem)
    }

    /// Takes part of a header line, after its marker. The id is the first word.
    pub(super) fn push_header(&mut self, part: &str) -> Result<(), Error> {
        if !self.id_ended {
            let part = if self.id.is_empty() { part.trim_start() } else { part };
            let end = part.find(char::is_whitespace);
            self.id.push_str(&part[..end.unwrap_or(part.len())]);
            self.id_ended = end.is_some();
        }
        if self.id.len() > MAX_ID {
            return Err(self.malformed("the id is over 64 KiB long; is a line end missing?"));
        }
        Ok(())
    }

    /// Ends a header line, and begins its record.
    pub(super) fn end_header(&mut self, sink: &mut Sink) -> Result<(), Error> {
        if self.id.is_empty() {
            self.id = DocumentName::at_line(self.name, self.line).to_string();
        }
        self.ids.push_str(&self.id);
        self.records.push((self.letters.len(), self.ids.len()));
        self.id.clear();
        self.id_ended = false;
        let held = self.ids.len() + size_of_val(&self.records[..]);
        match self.alphabet {
            Some(_) if held >= STAGE => self.flush(sink),
            Some(_) => Ok(()),
            None => Ok(sink.account_for(held)?),
        }
    }

    /// Takes part of a sequence line, and returns how many letters it had.
    #[inline]
    pub(super) fn push_letters(&mut self, part: &str, sink: &mut Sink) -> Result<usize, Error> {
        let before = self.letters.len();
        if is_all_letters(part.as_bytes()) {
            self.letters.extend_from_slice(part.as_bytes());
        } else {
            self.push_mixed(part)?;
        }
        let added = self.letters.len() - before;
        if self.letters.len() >= if self.alphabet.is_some() { STAGE } else { SAMPLE } {
            self.flush(sink)?;
        }
        Ok(added)
    }

    fn push_mixed(&mut self, part: &str) -> Result<(), Error> {
        for c in part.chars().filter(|c| !c.is_whitespace()) {
            if !(c.is_ascii() && is_sequence_letter(c as u8)) {
                return Err(self.malformed(format!(
                    "{c:?} is not a letter of a sequence; mend the line, or pass --input-format text"
                )));
            }
            self.letters.push(c as u8);
        }
        Ok(())
    }

    /// Adds all that has been collected to the corpus.
    pub(super) fn flush(&mut self, sink: &mut Sink) -> Result<(), Error> {
        match self.alphabet.get_or_insert_with(|| detect_alphabet(&self.letters)) {
            SequenceAlphabet::Any => self.letters.make_ascii_uppercase(),
            SequenceAlphabet::Dna => self.letters.iter_mut().for_each(|letter| {
                let c = *letter & !0x20;
                let is_base = (c == b'A') | (c == b'C') | (c == b'G') | (c == b'T') | (c == b'U');
                *letter = if is_base { c } else { GAP };
            }),
        }
        let (mut start, mut id_start) = (0, 0);
        for (end, id_end) in self.records.drain(..) {
            if start < end {
                sink.builder.push_sequence(&self.letters[start..end])?;
            }
            sink.begin(DocumentName::new(&self.ids[id_start..id_end]))?;
            (start, id_start) = (end, id_end);
        }
        if start < self.letters.len() {
            sink.builder.push_sequence(&self.letters[start..])?;
        }
        self.letters.clear();
        self.ids.clear();
        Ok(())
    }
}

fn detect_alphabet(letters: &[u8]) -> SequenceAlphabet {
    let sample = &letters[..letters.len().min(SAMPLE)];
    // The dashes of an alignment are no letters.
    let all = sample.iter().filter(|c| c.is_ascii_alphabetic()).count();
    let nucleotides = sample.iter().filter(|&&c| is_nucleotide(c)).count();
    if 10 * nucleotides >= 9 * all { SequenceAlphabet::Dna } else { SequenceAlphabet::Any }
}
