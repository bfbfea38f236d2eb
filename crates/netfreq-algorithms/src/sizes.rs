//! The memory of the arrays that the algorithms build.

use netfreq_core::{Corpus, Position};

/// The bytes of one array of the narrowest positions.
pub(crate) fn array_size(corpus: &Corpus) -> usize {
    corpus.text_len() * if corpus.text_len() <= u32::MAX_LEN { 4 } else { 8 }
}
/// What sorting the suffixes and counting for the LF mapping take for the alphabet.
pub(crate) fn tables_size(corpus: &Corpus) -> usize {
    8 * corpus.alphabet().len()
}
