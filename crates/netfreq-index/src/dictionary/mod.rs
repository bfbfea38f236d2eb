//! The static hash table of the strings with positive net frequency.

mod builder;
mod key;
mod layout;
mod lookup;
mod record;
mod table;

pub use builder::DictionaryBuilder;
pub(crate) use layout::Layout;
pub use lookup::Dictionary;
pub use record::HashedRows;
