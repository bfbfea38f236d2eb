//! Which vector instructions are in use.

use netfreq_core::Error::InvalidArgument;
use netfreq_kernel::Chosen;

use crate::error::Error;

/// The name of the vector instructions in use: `avx512`, `avx2`, `neon` or `portable`.
///
/// They are the fastest that the processor has, unless the environment variable `NETFREQ_KERNEL`
/// names others. No result depends on them.
///
/// # Errors
/// [`Error::Options`] if the variable names no kernel, or one that the processor lacks. A
/// [`Builder`](crate::Builder) then fails in the same way.
pub fn kernel() -> Result<&'static str, Error> {
    Chosen::current().map(Chosen::name).map_err(|error| match error {
        InvalidArgument(problem) => Error::Options(problem.to_owned()),
        error => error.into(),
    })
}
