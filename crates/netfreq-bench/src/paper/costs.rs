//! About how many nanoseconds a symbol each kind of work takes, for the progress bar's first guess.

pub const ARRAYS: f64 = 70.0;
pub const LISTING: f64 = 12.0;
pub const SORTING: f64 = 40.0;
pub const COMPRESSING: f64 = 100.0;
pub const PARTITIONING: f64 = 35.0;
pub const TRAVERSING: f64 = 15.0;
