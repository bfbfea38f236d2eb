//! Chooses the kernel. This is the only place that does.

use std::fmt;
use std::sync::OnceLock;

use netfreq_core::Error;

use crate::sets;

/// The kernels of this architecture, for [`with_kernel!`](crate::with_kernel) alone.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum Set {
    #[cfg(target_arch = "x86_64")]
    Avx512(sets::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(sets::Avx2),
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    Neon(sets::Neon),
    Portable(sets::Portable),
}

/// One of the kernels that this processor has. It displays as its name.
#[derive(Clone, Copy, Debug)]
pub struct Chosen(&'static str, Set);

impl Chosen {
    /// The kernel that `NETFREQ_KERNEL` names, or else the fastest. The variable is read once.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] if it names no kernel, or one that the processor lacks.
    pub fn current() -> Result<Self, Error> {
        static CURRENT: OnceLock<Result<Chosen, Error>> = OnceLock::new();
        let choose = || {
            let name = std::env::var_os("NETFREQ_KERNEL").unwrap_or_default();
            Self::named(name.to_string_lossy().trim())
        };
        CURRENT.get_or_init(choose).clone()
    }

    /// Every kernel that the processor has, the fastest first.
    pub fn available() -> impl Iterator<Item = Self> + Clone {
        [
            #[cfg(target_arch = "x86_64")]
            sets::Avx512::detect().map(|kernel| Self("avx512", Set::Avx512(kernel))),
            #[cfg(target_arch = "x86_64")]
            sets::Avx2::detect().map(|kernel| Self("avx2", Set::Avx2(kernel))),
            #[cfg(all(
                target_arch = "aarch64",
                target_feature = "neon",
                target_endian = "little"
            ))]
            Some(Self("neon", Set::Neon(sets::Neon))),
            Some(Self("portable", Set::Portable(sets::Portable))),
        ]
        .into_iter()
        .flatten()
    }

    pub(crate) fn named(name: &str) -> Result<Self, Error> {
        let is_named = |known: &str| name.is_empty() || name.eq_ignore_ascii_case(known);
        let problem = if ["avx512", "avx2", "neon"].into_iter().any(is_named) {
            "this processor lacks the kernel that NETFREQ_KERNEL names; unset it, or use portable"
        } else {
            "NETFREQ_KERNEL names no kernel; unset it, or use avx512, avx2, neon or portable"
        };
        Self::available().find(|kernel| is_named(kernel.0)).ok_or(Error::InvalidArgument(problem))
    }

    /// `avx512`, `avx2`, `neon` or `portable`.
    pub fn name(self) -> &'static str {
        self.0
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn set(self) -> Set {
        self.1
    }
}

impl fmt::Display for Chosen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0)
    }
}

/// Evaluates an expression on a [`Chosen`] kernel. It is compiled once for each kernel.
#[macro_export]
macro_rules! with_kernel {
    ($chosen:expr, |$kernel:ident| $body:expr) => {
        match $crate::Chosen::set($chosen) {
            #[cfg(target_arch = "x86_64")]
            $crate::Set::Avx512($kernel) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::Set::Avx2($kernel) => $body,
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            $crate::Set::Neon($kernel) => $body,
            $crate::Set::Portable($kernel) => $body,
        }
    };
}
