//! The fast way from an ASCII query to one-byte codes.
//!
//! A byte at a time, that takes as long as the dictionary's batched lookup. One vector instruction
//! does 64 bytes, with no branch on the length.

use netfreq_core::Alphabet;
use netfreq_io::QueryCleaner;

/// The code of each ASCII byte after clean-up, and 0 for one that does not occur.
#[derive(Debug)]
pub(super) struct AsciiCodes {
    table: [u8; 128],
    #[cfg(target_arch = "x86_64")]
    has_vectors: bool,
}

impl AsciiCodes {
    /// `None` unless codes are bytes and a query's symbols are cleaned up one by one.
    pub(super) fn new(alphabet: &Alphabet, cleaner: &QueryCleaner) -> Option<Self> {
        use netfreq_core::Unit::{Byte, Char};
        let applies = matches!(alphabet.unit(), Char | Byte) && cleaner.is_bytewise();
        let code_of = |byte: usize| {
            let cleaned = cleaner.clean_bytes(&[byte as u8])[0];
            alphabet.code_of_value(cleaned.into()).unwrap_or(0) as u8
        };
        (applies && alphabet.len() <= u8::MAX.into()).then(|| Self {
            table: std::array::from_fn(code_of),
            #[cfg(target_arch = "x86_64")]
            has_vectors: is_x86_feature_detected!("avx512vbmi")
                && is_x86_feature_detected!("avx512bw"),
        })
    }

    /// Appends the codes of `query`, and tells whether all occur. `None`, with nothing appended,
    /// if it is not ASCII.
    #[inline]
    pub(super) fn encode(&self, query: &[u8], codes: &mut Vec<u8>) -> Option<bool> {
        #[cfg(target_arch = "x86_64")]
        if self.has_vectors && query.len() < 64 {
            // SAFETY: the processor has the features, and the query is short enough.
            return unsafe { self.encode_short(query, codes) };
        }
        self.encode_portably(query, codes)
    }

    fn encode_portably(&self, query: &[u8], codes: &mut Vec<u8>) -> Option<bool> {
        query.is_ascii().then(|| {
            let start = codes.len();
            codes.extend(query.iter().map(|&byte| self.table[usize::from(byte & 0x7F)]));
            codes[start..].iter().fold(true, |all, &code| all & (code != 0))
        })
    }

    /// # Safety
    /// `query` must have fewer than 64 bytes.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx512vbmi,avx512bw")]
    unsafe fn encode_short(&self, query: &[u8], codes: &mut Vec<u8>) -> Option<bool> {
        use std::arch::x86_64::*;
        let lanes = (1u64 << query.len()) - 1;
        codes.reserve(64);
        // SAFETY: the masked load reads only the query's bytes, and the table has two vectors. The
        // store is within the reserved room, and initialises all that the new length takes in.
        unsafe {
            let bytes = _mm512_maskz_loadu_epi8(lanes, query.as_ptr().cast());
            if _mm512_movepi8_mask(bytes) != 0 {
                return None;
            }
            let [low, high] = [0, 64].map(|at| self.table.as_ptr().add(at).cast());
            let translated =
                _mm512_permutex2var_epi8(_mm512_loadu_si512(low), bytes, _mm512_loadu_si512(high));
            _mm512_storeu_si512(codes.as_mut_ptr().add(codes.len()).cast(), translated);
            codes.set_len(codes.len() + query.len());
            Some(_mm512_mask_testn_epi8_mask(lanes, translated, translated) == 0)
        }
    }
}

#[cfg(test)]
mod tests {
    use netfreq_core::{Corpus, Unit};
    use netfreq_io::ReadOptions;

    use super::*;

    #[test]
    fn both_ways_agree_with_the_alphabet() {
        let letters: String = ('\0'..='\x7F').filter(|&c| c != 'q').collect();
        let corpus = Corpus::from_documents(Unit::Char, [&letters]).unwrap();
        let ascii =
            AsciiCodes::new(corpus.alphabet(), &QueryCleaner::new(&ReadOptions::new())).unwrap();
        let bytes: Vec<u8> = (0..=140).collect();
        for start in 0..bytes.len() {
            for query in (start..=bytes.len()).map(|end| &bytes[start..end]) {
                let mut expected = vec![9];
                let occurs =
                    query.is_ascii().then(|| corpus.alphabet().encode_bytes(query, &mut expected));
                for encode in [AsciiCodes::encode, AsciiCodes::encode_portably] {
                    let mut codes = vec![9];
                    assert_eq!((encode(&ascii, query, &mut codes), &codes), (occurs, &expected));
                }
            }
        }
    }
}
