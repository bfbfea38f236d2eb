//! The query dictionary, which is not from the paper, as the experiments use it.

use std::ops::ControlFlow;

use anyhow::Result;
use netfreq_core::{Batch, Corpus, Symbol};
use netfreq_index::{Dictionary, DictionaryBuilder, HashedRows};
use netfreq_partition::Partition;

use super::queries::Queries;

/// Builds it as `netfreq index` does: from the rows of the partition engine.
pub fn build(corpus: &Corpus) -> Result<Dictionary> {
    let (mut builder, mut pushed) = (DictionaryBuilder::new(corpus)?, Ok(()));
    let hash = |batch: Batch<'_>| HashedRows::new(corpus, batch.rows());
    Partition::new(corpus).for_each_batch(hash, |rows| {
        pushed = builder.push(rows);
        if pushed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    pushed?;
    Ok(builder.finish()?)
}

pub fn one_by_one<S: Symbol>(dictionary: &Dictionary) -> impl Fn(&Queries<S>, &mut Vec<usize>) {
    |queries, answers| answers.extend(queries.iter().map(|query| dictionary.get(query)))
}

pub fn batched<S: Symbol>(dictionary: &Dictionary) -> impl Fn(&Queries<S>, &mut Vec<usize>) {
    |queries, answers| dictionary.get_batch(queries.iter(), answers)
}
