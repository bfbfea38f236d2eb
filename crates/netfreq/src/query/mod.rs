//! SINGLE-NF: the net frequency of given strings.

mod build;
mod frequency;

use netfreq_core::{Text, parallel, with_text};
use netfreq_index::{Dictionary, scan};

use crate::answerer::Structure;
use crate::encode::{Code, Form, Query, with_scratch};
use crate::error::Error;
use crate::netfreq::NetFreq;

/// Queries that are encoded and then looked up together.
const GROUP: usize = 256;

impl NetFreq {
    /// The net frequency of a string, after the clean-up that the corpus had.
    ///
    /// With a dictionary this allocates nothing and stays on the calling thread. Without one, the
    /// call at which scanning has cost as much as building a dictionary builds it.
    ///
    /// # Errors
    /// [`Error::Query`] if `query` is not UTF-8 or not token ids where the unit needs that.
    /// Without a dictionary, also as [`Search`](crate::Search).
    #[inline]
    pub fn net_frequency(&self, query: impl Query) -> Result<usize, Error> {
        let query = query.form();
        match self.answerer.structure() {
            Some(Structure::Dictionary(dictionary, _)) => {
                with_text!(self.corpus(), |text| self.look_up(text, dictionary, query))
            }
            _ => self.answer_otherwise(query),
        }
    }

    /// Appends the net frequency of each query to `answers`. With a dictionary it stays on the
    /// calling thread, and overlaps the cache misses, which makes it several times as fast.
    ///
    /// # Errors
    /// As [`net_frequency`](Self::net_frequency). `answers` then ends before the query that failed.
    pub fn net_frequencies<Q: Query>(
        &self,
        queries: &[Q],
        answers: &mut Vec<usize>,
    ) -> Result<(), Error> {
        self.expect_queries(queries.len())?;
        let Some(Structure::Dictionary(dictionary, _)) = self.answerer.structure() else {
            return (queries.iter())
                .try_for_each(|query| self.net_frequency(query).map(|nf| answers.push(nf)));
        };
        answers.reserve(queries.len());
        with_text!(self.corpus(), |text| {
            queries
                .chunks(GROUP)
                .try_for_each(|group| self.look_up_group(text, dictionary, group, answers))
        })
    }

    /// The net frequency of each query, found on all threads.
    ///
    /// # Errors
    /// As [`net_frequency`](Self::net_frequency), for the first query that fails.
    pub fn par_net_frequencies<Q: Query + Sync>(&self, queries: &[Q]) -> Result<Vec<usize>, Error> {
        self.expect_queries(queries.len())?;
        let answer = |part: &[Q]| {
            let mut answers = Vec::new();
            self.net_frequencies(part, &mut answers).map(|()| answers)
        };
        let parts: Vec<_> = self.install(|| parallel::map(queries.chunks(16 * GROUP), answer));
        Ok(parts.into_iter().collect::<Result<Vec<_>, _>>()?.concat())
    }

    #[inline]
    fn look_up<S: Code>(
        &self,
        _: Text<'_, S>,
        dictionary: &Dictionary,
        query: Form<'_>,
    ) -> Result<usize, Error> {
        with_scratch(|codes: &mut Vec<S>| {
            Ok(if self.encode_key(query, codes)? { dictionary.get(codes) } else { 0 })
        })
    }

    fn look_up_group<S: Code, Q: Query>(
        &self,
        _: Text<'_, S>,
        dictionary: &Dictionary,
        group: &[Q],
        answers: &mut Vec<usize>,
    ) -> Result<(), Error> {
        with_scratch(|codes: &mut Vec<S>| {
            let (mut ends, mut count) = ([0; GROUP + 1], 0);
            let encoded = group.iter().try_for_each(|query| {
                // A query that cannot occur is looked up as the empty string.
                if !self.encode_key(query.form(), codes)? {
                    codes.truncate(ends[count]);
                }
                count += 1;
                ends[count] = codes.len();
                Ok(())
            });
            let strings = ends[..=count].windows(2).map(|span| &codes[span[0]..span[1]]);
            dictionary.get_batch(strings, answers);
            encoded
        })
    }

    #[inline(never)]
    fn answer_otherwise(&self, query: Form<'_>) -> Result<usize, Error> {
        with_text!(self.corpus(), |text| self.answer_as(text, query))
    }

    fn answer_as<S: Code>(&self, _: Text<'_, S>, query: Form<'_>) -> Result<usize, Error> {
        self.expect_queries(1)?;
        let structure = self.answerer.structure();
        if structure.is_none() {
            self.install(|| self.check_corpus(self.resources.monitor()))?;
        }
        let mut codes = Vec::<S>::new();
        if !self.encode_key(query, &mut codes)? {
            return Ok(0);
        }
        Ok(match structure {
            Some(Structure::Dictionary(dictionary, _)) => dictionary.get(&codes),
            Some(Structure::Paper(any, _)) => {
                Structure::ask_paper(any.as_ref(), &codes) / self.copies_of(&codes)
            }
            None => {
                self.answerer.count_scan();
                self.install(|| scan(self.corpus(), &codes).net_frequency())
                    / self.copies_of(&codes)
            }
        })
    }
}
