//! The errors that these types report.

use crate::error::Error;
use crate::refusal::Lack;

/// Turns a refusal into the error that these types have always reported for it.
pub(super) fn without_obstacle(error: Error) -> Error {
    let Error::Refused(refusal) = error else { return error };
    match refusal.lack {
        Lack::InReading(error) => error.into(),
        Lack::InSearching { error, .. } => error.into(),
    }
}
