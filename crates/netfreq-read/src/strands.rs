//! Adds the reverse complement strand to a corpus, or explains why it is not DNA or RNA.

use netfreq_core::{Budget, Corpus};
use netfreq_files::Error;
use netfreq_options::ReadOptions;
use netfreq_options::message::Message;

/// The corpus is copied, so it must fit in `budget` together with the new one.
pub(crate) fn with_both_strands(
    corpus: &Corpus,
    has_sequences: bool,
    options: &ReadOptions,
    budget: &Budget,
) -> Result<Corpus, Error> {
    if let Some((position, problem)) = first_problem(corpus, has_sequences) {
        let (document, offset) = corpus.documents().locate(position);
        let name = match corpus.documents().name(document).to_string() {
            name if name.is_empty() => format!("document {document}"),
            name => name,
        };
        let problem = problem.after(&format!("at {offset}, ")).drop("both-strands", "");
        return Err(Error::malformed(&name, None, problem.spell(options.spelling)));
    }
    let size = corpus.size_in_bytes() + 2 * corpus.text_len();
    budget.check(Budget::INPUT, size).map_err(netfreq_core::Shortage::into_error)?;
    Ok(corpus.with_both_strands()?)
}

/// The first text position that keeps the corpus from being DNA or RNA.
fn first_problem(corpus: &Corpus, has_sequences: bool) -> Option<(usize, Message)> {
    let letter = |code| corpus.alphabet().value(code).and_then(char::from_u32);
    let occurs = |is_wanted: &dyn Fn(char) -> bool| {
        (1..=corpus.alphabet().len()).filter_map(letter).any(is_wanted)
    };
    let first = |is_wanted: &dyn Fn(char) -> bool| {
        let mut letters = corpus.codes(0..corpus.text_len()).map(letter);
        occurs(is_wanted).then(|| letters.position(|c| c.is_some_and(is_wanted)))?
    };
    if let Some(position) = first(&|c| !Corpus::BASES.contains(c)) {
        let symbol = letter(corpus.codes(position..position + 1).next()?)?;
        let problem = Message::new(format!("{symbol:?} is no base of DNA or RNA"));
        let problem = match symbol {
            '\n' | '\r' => problem.pass("docs", "line", "if each line is a sequence"),
            _ if has_sequences => problem.pass("alphabet", "dna", "to make such letters gaps"),
            _ => problem.fix("give the sequences as FASTA"),
        };
        return Some((position, problem));
    }
    let [is_t, is_u] = ['T', 'U'].map(|base| move |c: char| c.eq_ignore_ascii_case(&base));
    let position = occurs(&is_t).then(|| first(&is_u))??.max(first(&is_t)?);
    let problem = Message::new("the corpus has both T and U, so A has no one complement");
    Some((position, problem.fix("write all sequences with one of them")))
}
