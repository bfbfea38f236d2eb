//! Net frequency in a window that slides over a stream.

mod follow;
mod lists;
mod places;
mod query;
mod ranking;
mod report;
mod selection;
mod stream;
mod tally;
mod vocabulary;
mod window;

pub use follow::Update;
pub use report::Report;
pub use selection::Selection;
pub use stream::Watch;
