//! From one strand to both.

use bytes::Bytes;
use rayon::prelude::*;

use crate::alphabet::Alphabet;
use crate::corpus::Corpus;
use crate::documents::Documents;
use crate::error::Error;
use crate::pages::Pages;
use crate::sections::{ensure, share};
use crate::strands::Strands;
use crate::text::PADDING;
use crate::unit::Unit;

const CHUNK: usize = 1 << 16;

impl Corpus {
    /// The letters that [`with_both_strands`](Self::with_both_strands) takes.
    pub const BASES: &str = "ACGTUNacgtun";

    /// A copy of this corpus of DNA or RNA that has the reverse strand too: see [`Strands`].
    /// Lower case becomes upper case, and `N` a gap.
    ///
    /// ```
    /// use netfreq_core::{Corpus, Unit};
    ///
    /// let corpus = Corpus::from_documents(Unit::Char, ["gaTT"])?.with_both_strands()?;
    /// let strands = corpus.strands().unwrap();
    /// assert_eq!(corpus.string(strands.mirror(1..5)), "AATC");
    /// # Ok::<(), netfreq_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] unless its symbols are characters or bytes of
    /// [`BASES`](Self::BASES), or if it has both `T` and `U`. [`Error::OutOfMemory`].
    pub fn with_both_strands(&self) -> Result<Self, Error> {
        if self.strands().is_some() {
            return Ok(self.clone());
        }
        let refusal = Error::InvalidArgument("only DNA or RNA has two strands");
        let letters = upper_case_letters(self.alphabet()).ok_or(refusal.clone())?;
        let bases = paired_bases(&letters).ok_or(refusal)?;
        let code_of =
            |letter| bases.iter().position(|base| base == letter).map_or(0, |at| at as u8 + 1);
        let codes = Vec::from_iter([0].into_iter().chain(letters.iter().map(code_of)));
        let text = self.text_as::<u8>().expect("there are few letters").symbols();
        let (both, given_len) = doubled(text, &codes, bases.len() as u8)?;
        let entries = share(Vec::from_iter(bases.into_iter().map(u64::from)));
        let alphabet = Alphabet::new(self.unit(), entries, Bytes::new())?;
        Ok(Self::new(both, 2 * given_len, alphabet, self.documents().clone()).marked_as_double())
    }

    /// Has a corpus [`from_sections`](Self::from_sections) know that those hold both strands.
    ///
    /// # Errors
    /// [`Error::Damaged`] if they cannot.
    #[doc(hidden)]
    pub fn holding_both_strands(self) -> Result<Self, Error> {
        let letters = upper_case_letters(self.alphabet());
        let is_paired = letters.is_some_and(|letters| paired_bases(&letters) == Some(letters));
        let text_len = self.text_len();
        let has_halves = text_len > PADDING && text_len.is_multiple_of(2);
        ensure(is_paired && has_halves, "the text does not have two strands")?;
        let Documents { starts, runs, names, .. } = self.documents().clone();
        let documents = Documents::new(starts, runs, names, Strands::given_len(text_len))?;
        Ok(self.with_documents(documents).marked_as_double())
    }
}

/// The letter of each code from 1, if all are among [`Corpus::BASES`].
fn upper_case_letters(alphabet: &Alphabet) -> Option<Vec<u8>> {
    let letter = |code| {
        let value = u8::try_from(alphabet.value(code)?).ok()?;
        Corpus::BASES.as_bytes().contains(&value).then(|| value.to_ascii_uppercase())
    };
    let is_of_letters = matches!(alphabet.unit(), Unit::Char | Unit::Byte);
    (1..=alphabet.len()).map(letter).collect::<Option<_>>().filter(|_| is_of_letters)
}

/// The bases among `letters` and their complements, in order. `None` if `A` would have two.
fn paired_bases(letters: &[u8]) -> Option<Vec<u8>> {
    let has = |letter: u8| letters.contains(&letter);
    let last = if has(b'U') { b'U' } else { b'T' };
    let all = [b'A', b'C', b'G', last];
    let pairs = all.into_iter().zip(all.into_iter().rev());
    let present = pairs.filter(|&(base, complement)| has(base) || has(complement));
    (!(has(b'T') && has(b'U'))).then(|| present.map(|(base, _)| base).collect())
}

/// The padded text of both strands, and the symbols of one. `codes` has the new code of each old one.
fn doubled(text: &[u8], codes: &[u8], sigma: u8) -> Result<(Bytes, usize), Error> {
    let mut both = Pages::<u8>::zeroed(2 * (text.len() + PADDING))?;
    let (given, reverse) = both.split_at_mut(text.len() + PADDING);
    let targets =
        given[..text.len()].par_chunks_mut(CHUNK).zip(reverse[..text.len()].par_rchunks_mut(CHUNK));
    let are_same = codes.iter().zip(0..).all(|(&new, old)| new == old);
    // Each of these loops vectorises, but for the one with the table.
    let fill = |(old, (given, reverse)): (&[u8], (&mut [u8], &mut [u8]))| {
        given.copy_from_slice(old);
        if !are_same {
            given.iter_mut().for_each(|code| *code = codes[usize::from(*code)]);
        }
        for (complement, &code) in reverse.iter_mut().zip(&*given) {
            *complement = if code == 0 { 0 } else { (sigma + 1).wrapping_sub(code) };
        }
        reverse.reverse();
        given.iter().map(|&code| u32::from(code != 0)).sum::<u32>() as usize
    };
    let len = text.par_chunks(CHUNK).zip(targets).map(fill).sum();
    Ok((Bytes::from_owner(both), len))
}
