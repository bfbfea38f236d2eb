//! What FASTA and FASTQ share: record ids, upper-casing, gaps and the choice of an alphabet.

use std::borrow::Cow;

use encoding_rs::WINDOWS_1252;
use netfreq_core::DocumentName;
use netfreq_options::SequenceAlphabet;
use netfreq_options::message::Message;

use crate::fault::Fault;
use crate::feed::Feed;
use crate::records::Records;
use crate::stream::Source;

/// How many letters are examined to decide whether a file holds nucleotides.
const SAMPLE: usize = 1_000_000;

/// How many letters are collected before they go to the sink.
const BUFFER_LEN: usize = 1 << 14;

/// The byte that the sink reads as a gap.
const GAP: u8 = 0xFF;

/// Some programs write this where they could not call a base.
pub(super) const UNDERSCORE: u8 = b'_';

/// A longer id is probably a header whose line end is missing, so that the sequence follows it.
const MAX_ID: usize = 1 << 16;

#[inline]
pub(crate) fn is_sequence_letter(c: u8) -> bool {
    c.is_ascii_alphabetic() | matches!(c, b'-' | b'*' | b'.' | b'?' | b'~')
}

#[inline]
pub(crate) fn is_nucleotide(c: u8) -> bool {
    is_base(c & !0x20) | (c & !0x20 == b'N')
}

#[inline]
fn is_base(c: u8) -> bool {
    (c == b'A') | (c == b'C') | (c == b'G') | (c == b'T') | (c == b'U')
}

/// Tests 16 bytes at a time, so that it vectorizes. The last block overlaps the one before it.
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

/// The characters of a line without whitespace: `Ok` for a sequence letter, and `Err` otherwise.
fn characters(line: &[u8]) -> impl Iterator<Item = Result<u8, char>> {
    let all = line.utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().chain(chunk.invalid().first().map(|_| char::REPLACEMENT_CHARACTER))
    });
    let letter = |c: char| u8::try_from(c).ok().filter(|&c| is_sequence_letter(c)).ok_or(c);
    all.filter(|c| !c.is_whitespace()).map(letter)
}

/// The number of letters in a line, or the first character that is not a letter.
#[inline]
pub(super) fn count_letters(line: &[u8]) -> Result<usize, char> {
    if is_all_letters(line) {
        return Ok(line.len());
    }
    characters(line).try_fold(0, |count, c| c.map(|_| count + 1))
}

/// Appends the letters of a line, and a gap for any other character. The error is the first of
/// these, but an underscore only if there is no other.
#[inline]
pub(super) fn append_letters(line: &[u8], letters: &mut Vec<u8>) -> Result<(), char> {
    if is_all_letters(line) {
        letters.extend_from_slice(line);
        return Ok(());
    }
    letters.extend(characters(line).map(|c| c.unwrap_or(GAP)));
    let others = characters(line).filter_map(Result::err);
    others.min_by_key(|&c| c == char::from(UNDERSCORE)).map_or(Ok(()), Err)
}

pub(super) fn not_a_letter(c: char) -> Message {
    let problem = Message::new(format!("{c:?} is not a letter of a sequence"));
    problem.fix("mend the line").pass("input-format", "text", "")
}

/// Returns the alphabet from the options, or detects it from the first letters. `sample` gets the
/// start of the input and whether that is all of it, and appends the sequence letters in it.
pub(super) fn choose_alphabet(
    source: &mut Source<'_>,
    feed: &mut Feed<'_>,
    sample: impl Fn(&[u8], bool, &mut Vec<u8>),
) -> Result<SequenceAlphabet, Fault> {
    if let Some(alphabet) = feed.context.options.alphabet {
        return Ok(alphabet);
    }
    let (head, is_whole) = source.head()?;
    let mut wanted = if is_whole { head.len() + 1 } else { SAMPLE / 8 * 9 };
    let mut letters = Vec::new();
    loop {
        let _reservation =
            feed.reserve(netfreq_core::Budget::INPUT, wanted + wanted.min(SAMPLE))?;
        let (bytes, is_whole) = source.arrived(wanted, 0)?;
        letters.clear();
        sample(bytes, is_whole, &mut letters);
        if letters.len() >= SAMPLE || bytes.len() < wanted {
            break;
        }
        wanted *= 2;
    }
    letters.truncate(SAMPLE);
    // The dashes of an alignment do not count.
    let all = count(&letters, |c| c.is_ascii_alphabetic());
    let (alphabet, description) = if 10 * count(&letters, is_nucleotide) >= 9 * all {
        (SequenceAlphabet::Dna, "nucleotides (letters other than ACGTU are gaps)")
    } else {
        (SequenceAlphabet::Any, "not nucleotides (no letter is a gap)")
    };
    feed.context.detected.borrow_mut().alphabet = Some(description);
    Ok(alphabet)
}

/// Counts the letters that pass `test`. Summing small blocks in a `u8` vectorizes best.
fn count(letters: &[u8], test: impl Fn(u8) -> bool) -> usize {
    let in_block = |block: &[u8]| block.iter().fold(0, |count, &c| count + u8::from(test(c)));
    letters.chunks(128).map(|block| usize::from(in_block(block))).sum()
}

/// The first word of a header line, after its marker.
pub(super) fn id_of(header: &[u8]) -> Result<Cow<'_, str>, Message> {
    let header = header.trim_ascii_start();
    let word = header.split(u8::is_ascii_whitespace).next().unwrap_or_default();
    if word.len() > MAX_ID {
        return Err(Message::new("the id is over 64 KiB long").fix("add the missing line end"));
    }
    Ok(match str::from_utf8(word) {
        Ok(word) => word.split_whitespace().next().unwrap_or_default().into(),
        // Old databases have Latin-1 in their headers.
        Err(_) => WINDOWS_1252.decode_without_bom_handling(word).0,
    })
}

/// Begins the document of a sequence, which is stored from `start`.
pub(super) fn begin(id: &str, start: usize, records: &mut Records<'_>) -> Result<(), Fault> {
    match id {
        "" => {
            let place = DocumentName::at_line(records.input(), records.line.unwrap_or(1));
            records.begin(DocumentName::new(&place.to_string()), start)
        }
        id if records.options.qualify_names => {
            records.begin(DocumentName::new(&format!("{}:{id}", records.input())), start)
        }
        id => records.begin(DocumentName::new(id), start),
    }
}

/// Collects the lines of a sequence, so that they are converted in bulk.
pub(super) struct LetterBuffer {
    alphabet: SequenceAlphabet,
    letters: Vec<u8>,
}

impl LetterBuffer {
    pub(super) fn new(alphabet: SequenceAlphabet) -> Self {
        Self { alphabet, letters: Vec::new() }
    }

    #[inline]
    pub(super) fn push(&mut self, line: &[u8], records: &mut Records<'_>) -> Result<(), Fault> {
        match append_letters(line, &mut self.letters) {
            Ok(()) => {}
            Err(c) if c == char::from(UNDERSCORE) => {
                records.notice("each _ in the sequence was read as a gap")
            }
            Err(c) => records.malformed(crate::records::GAP, || not_a_letter(c))?,
        }
        if self.letters.len() >= BUFFER_LEN { self.flush(records) } else { Ok(()) }
    }

    pub(super) fn flush(&mut self, records: &mut Records<'_>) -> Result<(), Fault> {
        if self.letters.is_empty() {
            return Ok(());
        }
        if records.is_masking {
            let masked = |letter: u8| if letter.is_ascii_lowercase() { GAP } else { letter };
            self.letters.iter_mut().for_each(|letter| *letter = masked(*letter));
        }
        match self.alphabet {
            _ if records.is_verbatim => {}
            SequenceAlphabet::Dna => self.letters.iter_mut().for_each(|letter| {
                *letter = if is_base(*letter & !0x20) { *letter & !0x20 } else { GAP };
            }),
            _ => self.letters.make_ascii_uppercase(),
        }
        records.part.push_letters(&self.letters)?;
        self.letters.clear();
        Ok(())
    }
}
