//! How often given strings occur, net or not.

use netfreq_core::{Text, with_text};
use netfreq_index::scan;

use crate::encode::{Code, Query};
use crate::error::Error;
use crate::netfreq::NetFreq;

/// One pass for many strings costs about as much as so many scans for one.
const SCANS_A_PASS: usize = 16;

impl NetFreq {
    /// The number of occurrences of a string, overlapping ones too, after the clean-up that the
    /// corpus had. It takes a pass over the text.
    ///
    /// # Errors
    /// As [`net_frequency`](Self::net_frequency).
    pub fn frequency(&self, query: impl Query) -> Result<usize, Error> {
        Ok(self.frequencies(&[query])?[0])
    }

    /// The same for each query, with one pass for all.
    ///
    /// ```
    /// let netfreq = netfreq::NetFreq::new("mississippi")?;
    /// assert_eq!(netfreq.frequencies(&["issi", "m", "x"])?, [2, 1, 0]);
    /// # Ok::<(), netfreq::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`net_frequency`](Self::net_frequency).
    pub fn frequencies<Q: Query>(&self, queries: &[Q]) -> Result<Vec<usize>, Error> {
        with_text!(self.corpus(), |text| self.frequencies_as(text, queries))
    }

    fn frequencies_as<S: Code, Q: Query>(
        &self,
        _: Text<'_, S>,
        queries: &[Q],
    ) -> Result<Vec<usize>, Error> {
        let (mut codes, mut ends) = (Vec::<S>::new(), vec![0]);
        for query in queries {
            // A query that cannot occur is counted as the empty string.
            if !self.encode(query.form(), &mut codes)? {
                codes.truncate(ends[ends.len() - 1]);
            }
            ends.push(codes.len());
        }
        let strings = Vec::from_iter(ends.windows(2).map(|ends| &codes[ends[0]..ends[1]]));
        let (corpus, monitor) = (self.corpus(), self.resources.monitor());
        let budget = &self.budget();
        let _queries =
            budget.record("the queries", size_of_val(&codes[..]) + 2 * size_of_val(&strings[..]));
        self.search().within(budget).with_room(|memory| match strings.len() {
            ..=SCANS_A_PASS => {
                Ok(strings.iter().map(|string| scan(corpus, string).frequency()).collect())
            }
            _ => netfreq_score::frequencies(corpus, &strings, memory, monitor),
        })
    }
}
