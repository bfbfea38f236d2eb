//! Data sets: what there is, where it comes from, and how it becomes a plain file.

mod archive;
pub mod corpus;
mod fetch;
pub mod generate;
pub mod manifest;
mod prose;
mod recipes;
mod resolve;
mod store;

pub use generate::reverse_complement;
pub use manifest::Kind;
pub use prose::Language;
pub use resolve::{Input, Provenance, resolve};
pub use store::Store;
