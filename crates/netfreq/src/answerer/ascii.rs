//! The fast way from an ASCII query to one-byte codes.
//!
//! A byte at a time, that takes as long as the dictionary's batched lookup. With AVX-512, one
//! instruction does 64 bytes, with no branch on the length.

use netfreq_core::Alphabet;
use netfreq_io::QueryCleaner;
use netfreq_kernel::{Chosen, Kernel, stage, with_kernel};

/// The code of each ASCII byte after clean-up, and 0 for one that does not occur.
#[derive(Debug)]
pub(crate) struct AsciiCodes {
    table: [u8; 128],
    kernel: Chosen,
}

impl AsciiCodes {
    /// `None` unless codes are bytes and a query's symbols are cleaned up one by one.
    pub(crate) fn new(alphabet: &Alphabet, cleaner: &QueryCleaner) -> Option<Self> {
        use netfreq_core::Unit::{Byte, Char};
        let applies = matches!(alphabet.unit(), Char | Byte) && cleaner.is_bytewise();
        let code_of = |byte: usize| {
            let cleaned = cleaner.clean_bytes(&[byte as u8])[0];
            alphabet.code_of_value(cleaned.into()).unwrap_or(0) as u8
        };
        let kernel = Chosen::current().ok()?;
        (applies && alphabet.len() <= u8::MAX.into())
            .then(|| Self { table: std::array::from_fn(code_of), kernel })
    }

    /// Appends the codes of `query`, and tells whether all occur. `None`, with nothing appended,
    /// if it is not ASCII.
    #[inline]
    pub(crate) fn encode(&self, query: &[u8], codes: &mut Vec<u8>) -> Option<bool> {
        with_kernel!(self.kernel, |kernel| stage!(kernel, || kernel.translate(
            query,
            &self.table,
            codes
        )))
    }
}

#[cfg(test)]
mod tests {
    use netfreq_core::{Corpus, Unit};
    use netfreq_io::ReadOptions;

    use super::*;

    #[test]
    fn all_kernels_agree_with_the_alphabet() {
        let letters: String = ('\0'..='\x7F').filter(|&c| c != 'q').collect();
        let corpus = Corpus::from_documents(Unit::Char, [&letters]).unwrap();
        let mut ascii =
            AsciiCodes::new(corpus.alphabet(), &QueryCleaner::new(&ReadOptions::new())).unwrap();
        let bytes: Vec<u8> = (0..=140).collect();
        for start in 0..bytes.len() {
            for query in (start..=bytes.len()).map(|end| &bytes[start..end]) {
                let mut expected = vec![9];
                let occurs =
                    query.is_ascii().then(|| corpus.alphabet().encode_bytes(query, &mut expected));
                for kernel in Chosen::available() {
                    ascii.kernel = kernel;
                    let mut codes = vec![9];
                    assert_eq!((ascii.encode(query, &mut codes), &codes), (occurs, &expected));
                }
            }
        }
    }
}
