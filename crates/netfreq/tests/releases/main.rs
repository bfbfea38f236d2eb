//! Programs that were written against each release, with nothing but its documented interface.
//!
//! They must go on compiling and passing as they are. A release's programs use what it added, and
//! `cargo xtask check-release programs` runs them on that release itself.

mod a596910;
mod support;
mod v6a25fee;
