//! Python queries, copied into groups that are answered without the GIL.

use netfreq::{EngineError, Error, Monitor, NetFreq, Query};
use pyo3::prelude::*;

use crate::error::exception;
use crate::shared::Shared;
use crate::symbols::{Place, bytes_of, for_each_run};

const GROUP: usize = 1 << 16;

/// Which occurrences are counted.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Count {
    Net,
    All,
}

/// Queries that are all bytes or all token ids, end to end.
#[derive(Default)]
struct Group {
    bytes: Vec<u8>,
    ids: Vec<u32>,
    ends: Vec<usize>,
    is_ids: bool,
}

impl Group {
    fn answer(&self, netfreq: &NetFreq, stop: Option<&dyn Monitor>) -> Result<Vec<usize>, Error> {
        match self.is_ids {
            true => answer(netfreq, &self.split(&self.ids), stop),
            false => answer(netfreq, &self.split(&self.bytes), stop),
        }
    }

    fn frequencies(&self, netfreq: &NetFreq) -> Result<Vec<usize>, Error> {
        match self.is_ids {
            true => netfreq.frequencies(&self.split(&self.ids)),
            false => netfreq.frequencies(&self.split(&self.bytes)),
        }
    }

    fn split<'a, T>(&self, symbols: &'a [T]) -> Vec<&'a [T]> {
        let mut start = 0;
        self.ends.iter().map(|&end| &symbols[std::mem::replace(&mut start, end)..end]).collect()
    }
}

/// With `stop`, each query may be a scan of the text, so it is asked before each.
fn answer<Q: Query>(
    netfreq: &NetFreq,
    queries: &[Q],
    stop: Option<&dyn Monitor>,
) -> Result<Vec<usize>, Error> {
    let mut answers = Vec::new();
    let Some(stop) = stop else {
        return netfreq.net_frequencies(queries, &mut answers).map(|()| answers);
    };
    netfreq.expect_queries(queries.len())?;
    for query in queries {
        if stop.is_cancelled() {
            return Err(EngineError::Cancelled.into());
        }
        answers.push(netfreq.net_frequency(query)?);
    }
    Ok(answers)
}

struct Asker<'a> {
    corpus: &'a Shared,
    count: Count,
    group: Group,
    answers: Vec<usize>,
}

impl<'a> Asker<'a> {
    fn new(corpus: &'a Shared, count: Count) -> Self {
        Self { corpus, count, group: Group::default(), answers: Vec::new() }
    }

    fn push(&mut self, query: &Bound<'_, PyAny>, position: Option<usize>) -> PyResult<()> {
        let bytes = bytes_of(query)?;
        if self.group.is_ids != bytes.is_none() || self.group.ends.len() == GROUP {
            self.flush(query.py())?;
        }
        let group = &mut self.group;
        group.is_ids = bytes.is_none();
        match bytes {
            Some(bytes) => group.bytes.extend(bytes.as_bytes()),
            None => for_each_run(query, Place("query", position), &mut |ids| {
                group.ids.extend(ids);
                Ok(())
            })?,
        }
        group.ends.push(group.bytes.len() + group.ids.len());
        Ok(())
    }

    fn flush(&mut self, py: Python<'_>) -> PyResult<()> {
        if self.group.ends.is_empty() {
            return Ok(());
        }
        let (corpus, group) = (self.corpus, std::mem::take(&mut self.group));
        if self.count == Count::All {
            self.answers.extend(corpus.run(py, move |netfreq, _| group.frequencies(netfreq))?);
            return Ok(());
        } else if corpus.netfreq.has_dictionary() {
            let answers = py.detach(|| group.answer(&corpus.netfreq, None));
            self.answers.extend(answers.map_err(exception)?);
            return py.check_signals();
        }
        self.answers
            .extend(corpus.run(py, move |netfreq, stop| group.answer(netfreq, Some(stop)))?);
        Ok(())
    }
}

pub(crate) fn answer_one(corpus: &Shared, query: &Bound<'_, PyAny>) -> PyResult<usize> {
    let mut asker = Asker::new(corpus, Count::Net);
    asker.push(query, None)?;
    asker.flush(query.py())?;
    Ok(asker.answers[0])
}

pub(crate) fn answer_all(
    corpus: &Shared,
    queries: &Bound<'_, PyAny>,
    count: Count,
) -> PyResult<Vec<usize>> {
    let mut asker = Asker::new(corpus, count);
    for (position, query) in queries.try_iter()?.enumerate() {
        asker.push(&query?, Some(position))?;
    }
    asker.flush(queries.py())?;
    Ok(asker.answers)
}
