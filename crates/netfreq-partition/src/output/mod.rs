//! Takes rows from the threads that find them to the caller, in order.

mod collector;
mod ordered;

pub(crate) use collector::{Collector, Halt, Selection};
pub(crate) use ordered::{Ordered, Output, WAITING_WEIGHT};
