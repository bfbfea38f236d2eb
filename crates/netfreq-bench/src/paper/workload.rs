//! Queries with their answers, and the structures that they are put to.

use std::hint::black_box;
use std::sync::Arc;

use anyhow::{Result, ensure};
use netfreq_algorithms::{Asa, AugmentedSuffixArray, Crl, Hybrid, SingleNf};
use netfreq_core::{Corpus, Symbol, Text};

use super::costs;
use super::queries::{Queries, Source};
use super::strings::Found;
use super::timing::{evict_caches, timed};
use crate::progress::{expect, guessed};

/// Answers all queries, in order.
pub type Answerer<'a, S> = dyn Fn(&Queries<S>, &mut Vec<usize>) + 'a;

/// Queries, with the net frequency that every timed answer must equal.
#[derive(Default)]
pub struct Exam<S> {
    pub queries: Queries<S>,
    pub answers: Vec<usize>,
}

impl<S: Symbol> Exam<S> {
    pub fn of_strings(text: Text<'_, S>, strings: &[Found]) -> Self {
        let mut exam = Self::default();
        strings
            .iter()
            .for_each(|found| exam.add(&text.symbols()[found.range()], found.nf as usize));
        exam
    }

    fn add(&mut self, query: &[S], nf: usize) {
        self.queries.push(query.iter().copied());
        self.answers.push(nf);
    }

    pub fn subset(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        let mut subset = Self::default();
        indices.into_iter().for_each(|at| subset.add(self.queries.get(at), self.answers[at]));
        subset
    }

    /// The mean seconds a query in one pass from cold caches.
    ///
    /// The clock is read twice a pass, so it adds nothing to a query.
    pub fn time(&self, name: &str, answer: &Answerer<'_, S>) -> Result<f64> {
        // Written once already, so that no page fault falls in the pass.
        let mut answers = vec![usize::MAX; self.answers.len()];
        black_box(&mut answers).clear();
        evict_caches();
        let ((), seconds) = timed(|| answer(&self.queries, &mut answers));
        self.check(name, &answers)?;
        Ok(seconds / answers.len() as f64)
    }

    pub fn check(&self, name: &str, answers: &[usize]) -> Result<()> {
        ensure!(answers.len() == self.answers.len(), "{name} did not answer every query");
        answers.iter().enumerate().try_for_each(|(at, &given)| self.check_one(name, at, given))
    }

    pub fn check_one(&self, name: &str, at: usize, given: usize) -> Result<()> {
        let (known, codes) = (self.answers[at], self.queries.get(at));
        ensure!(
            given == known,
            "{name} disagrees with another algorithm: {given}, not {known}, for the codes {codes:?}"
        );
        Ok(())
    }
}

/// Puts the queries to `structure` one at a time.
pub fn one_by_one<S: Symbol>(structure: &dyn SingleNf<S>) -> impl Fn(&Queries<S>, &mut Vec<usize>) {
    |queries, answers| answers.extend(queries.iter().map(|query| structure.net_frequency(query)))
}

/// A structure, and the seconds from a corpus to it.
pub struct Built<S> {
    pub name: &'static str,
    pub structure: Box<dyn SingleNf<S>>,
    pub seconds: f64,
}

/// The paper's SINGLE-NF setting: one half of a text is indexed, and the other gives the queries.
pub struct Workload<S> {
    pub indexed: Corpus,
    pub description: &'static str,
    pub exam: Exam<S>,
    pub frequencies: Vec<usize>,
    /// CRL, ASA and the hybrid, which share their arrays.
    pub augmented: [Built<S>; 3],
}

impl<S: Symbol> Workload<S> {
    pub fn new(whole: &Corpus, indexed: &Corpus, count: usize, seed: u64) -> Result<Self> {
        let (len, [for_drawing, for_answers]) =
            (indexed.len(), [2e-6, 1e-5].map(|each| each * count as f64));
        expect("drawing queries", for_drawing + 2e-9 * len as f64);
        let source = Source::new(whole, indexed.len());
        let queries = source.draw(indexed, count, seed)?;
        let (arrays, array_seconds) =
            guessed("building SA, LCP and LF", (len, costs::ARRAYS), || {
                AugmentedSuffixArray::<S, u32>::new(indexed)
            });
        let arrays = Arc::new(arrays?);
        let (crl, listing_seconds) =
            guessed("building CRL", (len, costs::LISTING), || Crl::new(arrays.clone()));
        let (crl, crl_seconds) = (crl?, array_seconds + listing_seconds);
        let hybrid = Hybrid::new(crl.clone());
        expect("finding the answers", for_answers);
        let answers = queries.iter().map(|query| hybrid.net_frequency(query)).collect();
        Ok(Self {
            indexed: indexed.clone(),
            description: source.description(),
            frequencies: queries.iter().map(|query| hybrid.frequency(query)).collect(),
            exam: Exam { queries, answers },
            augmented: [
                Built { name: "CRL", structure: Box::new(crl), seconds: crl_seconds },
                Built {
                    name: "ASA",
                    structure: Box::new(Asa::new(arrays)),
                    seconds: array_seconds,
                },
                Built { name: "hybrid", structure: Box::new(hybrid), seconds: crl_seconds },
            ],
        })
    }

    pub fn mean_frequency(&self) -> f64 {
        self.frequencies.iter().sum::<usize>() as f64 / self.frequencies.len() as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_or_missing_answer_fails_a_timing() {
        let mut exam = Exam::<u8>::default();
        exam.add(&[1, 2], 0);
        exam.add(&[3], 2);
        let time = |given: &[usize]| exam.time("it", &|_, answers| answers.extend(given));
        assert!(time(&[0, 2]).is_ok());
        assert!(time(&[0, 1]).unwrap_err().to_string().contains("it disagrees"));
        assert!(time(&[0]).is_err());
    }
}
