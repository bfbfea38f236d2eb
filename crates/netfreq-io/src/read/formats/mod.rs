//! One parser for each input format.

pub(super) mod csv;
pub(super) mod fasta;
pub(super) mod fastq;
pub(super) mod field;
pub(super) mod ids;
pub(super) mod json;
pub(super) mod megatron;
pub(super) mod npy;
#[cfg(feature = "parquet")]
pub(super) mod parquet;
pub(super) mod sequence;
pub(super) mod text;
pub(super) mod token_array;
pub(super) mod tokens;
pub(super) mod trec;
