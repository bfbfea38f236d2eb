//! The front door against the oracle.

mod contamination;
mod genomes;
mod index;
mod large;
mod phrases;
mod query;
mod search;
mod spans;
mod watch;

use netfreq::{Builder, NetFreq};

fn builder() -> Builder {
    NetFreq::builder().threads(2)
}

#[test]
fn it_can_be_shared_between_threads() {
    fn assert_shareable<T: Send + Sync>() {}
    assert_shareable::<NetFreq>();
    assert_shareable::<netfreq::Error>();
    assert_shareable::<netfreq::Search<'_>>();
    assert_shareable::<Builder>();
    assert_shareable::<netfreq::Watch>();
    assert_shareable::<netfreq::Report>();
    assert_shareable::<netfreq::Occurrences>();
    assert_shareable::<netfreq::io::RowFormatter>();
    assert_shareable::<netfreq::io::AnswerFormatter>();
    assert_shareable::<netfreq::io::OutputFile>();
}
