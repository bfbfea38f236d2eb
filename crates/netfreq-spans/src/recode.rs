//! One corpus in the codes of another, so that their texts can be compared.

use netfreq_core::{Corpus, Error, Pages, Symbol, Text, Unit, parallel, with_text};
use rayon::prelude::*;

/// The padded text of `corpus` in the codes of `model`. A symbol that `model` lacks can match
/// nothing there, and becomes a boundary.
pub(crate) fn recode<S: Symbol>(corpus: &Corpus, model: &Corpus) -> Result<Pages<S>, Error> {
    let (own, other) = (corpus.alphabet(), model.alphabet());
    let code_of = |code| match own.unit() {
        Unit::Word => other.code_of_word(own.word(code)?),
        _ => other.code_of_value(own.value(code)?),
    };
    let codes: Vec<S> = (0..own.len() + 1)
        .into_par_iter()
        .map(|code| code_of(code).map_or(S::BOUNDARY, S::from_usize))
        .collect();
    with_text!(corpus, |text| translate(text, &codes))
}

fn translate<From: Symbol, To: Symbol>(
    text: Text<'_, From>,
    codes: &[To],
) -> Result<Pages<To>, Error> {
    const STEP: usize = 1 << 16;
    let mut recoded = Pages::zeroed(text.padded().len())?;
    parallel::map(recoded.chunks_mut(STEP).zip(text.padded().chunks(STEP)), |(to, from)| {
        to.iter_mut().zip(from).for_each(|(to, from)| *to = codes[from.to_usize()]);
    });
    Ok(recoded)
}
