//! SINGLE-NF: the net frequency of one string.

mod asa;
mod crl;
mod csa;
mod hsa;
mod hybrid;
mod method;
mod structure;

pub use asa::Asa;
pub use crl::Crl;
pub use csa::Csa;
pub use hsa::Hsa;
pub use hybrid::Hybrid;
pub use method::SingleMethod;
pub use structure::SingleNf;
