//! Opens and checks an index.

use std::fs::File;
use std::ops::Range;
use std::path::Path;
use std::{fmt, io};

use bytes::Bytes;
use memmap2::Mmap;
use netfreq_core::{Corpus, Error, Monitor, Pages, Phase, Stats};

use super::checksum::{Fingerprint, checksum};
use super::error::IndexError;
use super::header::{
    ALIGNMENT, CORPUS_SECTIONS, Header, MAGIC, SECTION_NAMES, require_little_endian,
};
use crate::dictionary::Dictionary;

/// An open index: a corpus, and perhaps its statistics and its dictionary.
///
/// Opening checks the header and the file's length, in constant time. Damage elsewhere can make
/// lookups and [`scan`](crate::scan) give wrong answers, but never panic or hang;
/// [`verify`](Self::verify) finds it. Call [`verify_corpus`](Self::verify_corpus) before running an
/// engine on the corpus.
///
/// Clones, and clones of the corpus and the dictionary, share the mapping and keep it alive.
#[derive(Clone)]
pub struct Index {
    file: Bytes,
    header: Header,
    header_end: usize,
    sections: Vec<Range<usize>>,
    corpus: Corpus,
    dictionary: Option<Dictionary>,
}

impl Index {
    /// How many of a file's first bytes [`recognises`](Self::recognises) needs.
    pub const MAGIC_LEN: usize = MAGIC.len();

    /// Whether a file that begins with `prefix` is an index, of any version.
    pub fn recognises(prefix: &[u8]) -> bool {
        prefix.starts_with(&MAGIC)
    }

    /// Maps the index at `path`.
    ///
    /// The file must not be changed in place while it is open; as with any mapped file, cutting it
    /// short can end the process. Replacing it by a rename is harmless.
    ///
    /// # Errors
    /// If the file is unreadable, is no regular file or no index, has an unknown version, is cut
    /// short, or has a damaged header.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, IndexError> {
        // Checked first, because opening a pipe can block.
        if !path.as_ref().metadata()?.is_file() {
            let reason = "an index must be a regular file, not a directory or a pipe";
            return Err(io::Error::new(io::ErrorKind::InvalidInput, reason).into());
        }
        // SAFETY: the mapping is read-only, and index files are only ever replaced whole. Another
        // program writing into the file is the documented limit of mapping it.
        let map = unsafe { Mmap::map(&File::open(path)?) }?;
        Self::new(Bytes::from_owner(map))
    }

    /// Copies an index into aligned memory, for one that comes from a stream.
    ///
    /// # Errors
    /// As [`open`](Self::open), or if memory runs out.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, IndexError> {
        let mut copy = Pages::<u8>::zeroed(bytes.len())?;
        copy.copy_from_slice(bytes);
        Self::new(Bytes::from_owner(copy))
    }

    fn new(file: Bytes) -> Result<Self, IndexError> {
        require_little_endian()?;
        let (header, header_end) = Header::read(&file)?;
        let sections = place_sections(&header, header_end, file.len())?;
        let bytes_of = |index: usize| file.slice(sections[index].clone());
        let unit =
            header.content.unit.parse().map_err(|_| Error::Damaged("the unit is unknown"))?;
        let symbols = header.content.symbols.try_into().unwrap_or(usize::MAX);
        let corpus = Corpus::from_sections(unit, symbols, |section| {
            let index = CORPUS_SECTIONS.iter().position(|&stored| stored == section);
            index.map(bytes_of).unwrap_or_default()
        })?;
        let corpus = if header.has_both_strands { corpus.holding_both_strands()? } else { corpus };
        let dictionary = (header.dictionary)
            .map(|(layout, _)| {
                let parts = [0, 1].map(|index| bytes_of(CORPUS_SECTIONS.len() + index));
                Dictionary::from_parts(corpus.clone(), layout, parts)
            })
            .transpose()?;
        Ok(Self { file, header, header_end, sections, corpus, dictionary })
    }

    /// The corpus.
    pub fn corpus(&self) -> &Corpus {
        &self.corpus
    }

    /// The options that the corpus was read with, as names and values.
    pub fn options(&self) -> &[(String, String)] {
        &self.header.content.options
    }

    /// The totals over all rows, if they were stored.
    pub fn stats(&self) -> Option<Stats> {
        let [strings, occurrences, total_len, weighted_len] = self.header.stats?;
        Some(Stats::new(strings, occurrences, total_len, weighted_len))
    }

    /// The dictionary, unless the index holds the text alone.
    pub fn dictionary(&self) -> Option<&Dictionary> {
        self.dictionary.as_ref()
    }

    /// The fingerprint of the corpus and the options, from the header alone.
    pub fn fingerprint(&self) -> Fingerprint {
        self.header.content.fingerprint()
    }

    /// The length of the file.
    pub fn size_in_bytes(&self) -> usize {
        self.file.len()
    }

    /// Checks every byte that opening did not, on the threads of the current `rayon` pool.
    ///
    /// # Errors
    /// [`IndexError::Damaged`], naming the section, or a cancellation.
    pub fn verify(&self, monitor: &dyn Monitor) -> Result<(), IndexError> {
        self.verify_sections(self.sections.len(), monitor)?;
        Ok(self.dictionary.as_ref().map_or(Ok(()), Dictionary::validate)?)
    }

    /// Like [`verify`](Self::verify), without reading the dictionary.
    ///
    /// # Errors
    /// As `verify`.
    pub fn verify_corpus(&self, monitor: &dyn Monitor) -> Result<(), IndexError> {
        self.verify_sections(CORPUS_SECTIONS.len(), monitor)
    }

    fn verify_sections(&self, count: usize, monitor: &dyn Monitor) -> Result<(), IndexError> {
        let sections = &self.sections[..count];
        monitor.begin(Phase::Verifying, Some(sections.iter().map(|r| r.len() as u64).sum()));
        let mut end = self.header_end;
        for ((range, summary), name) in
            sections.iter().zip(self.header.summaries()).zip(SECTION_NAMES)
        {
            if let Some(at) = (end..range.start).find(|&at| self.file[at] != 0) {
                return Err(IndexError::Damaged(format!("the padding at byte {at} is not zero")));
            }
            if checksum(&self.file[range.clone()], monitor)? != summary.checksum {
                let Range { start, end } = range;
                let place =
                    format!("the {name} section, bytes {start} to {end}, fails its checksum");
                return Err(IndexError::Damaged(place));
            }
            end = range.end;
        }
        Ok(self.corpus.validate()?)
    }
}

/// The sections follow each other, aligned, and the last ends the file.
fn place_sections(
    header: &Header,
    header_end: usize,
    file_len: usize,
) -> Result<Vec<Range<usize>>, IndexError> {
    let (mut sections, mut end) = (Vec::new(), header_end as u64);
    for summary in header.summaries() {
        let start = end.checked_next_multiple_of(ALIGNMENT as u64).unwrap_or(u64::MAX);
        end = start.saturating_add(summary.len);
        sections.push(start as usize..end as usize);
    }
    match file_len as u64 {
        actual if actual < end => Err(IndexError::Truncated { expected: end, actual }),
        actual if actual > end => Err(IndexError::Damaged(format!("it should end at byte {end}"))),
        _ => Ok(sections),
    }
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Index").field("corpus", &self.corpus))
            .field("options", &self.options())
            .field("dictionary", &self.dictionary)
            .finish_non_exhaustive()
    }
}
