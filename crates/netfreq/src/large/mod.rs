//! Corpora that may be larger than memory: on this machine, or on several that share a folder.

mod cluster;
mod input;
mod on_disk;
mod request;

pub use cluster::SharedRun;
pub use input::LargeInput;
pub use on_disk::OnDisk;
pub use request::Request;
