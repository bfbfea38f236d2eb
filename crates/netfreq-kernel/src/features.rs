//! Turns on a kernel's instructions for one function.

/// The instructions that a kernel has beyond those of the compiler's target.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum Features {
    Baseline,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

/// Runs a closure that is compiled with the instructions of a kernel.
///
/// What it calls gets them too only if it is `#[inline(always)]`. In a profile, the closure has
/// the name of the function that it is written in, followed by that of the kernel.
///
/// It borrows what it captures, so a hot loop should first copy those values into variables of its
/// own. Otherwise each store in the loop makes the compiler load them again.
#[macro_export]
macro_rules! stage {
    ($kernel:expr, || $body:expr) => {{
        // Declared here, so that their paths begin with the caller's.
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,movbe")]
        #[inline(never)]
        fn avx2<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,movbe")]
        #[target_feature(enable = "avx512f,avx512bw,avx512cd,avx512dq,avx512vl,avx512vbmi")]
        #[inline(never)]
        fn avx512<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        #[inline(never)]
        fn baseline<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        $crate::Kernel::run_with_features(
            $kernel,
            #[inline(always)]
            || $body,
            baseline,
            #[cfg(target_arch = "x86_64")]
            // SAFETY: this is called only for a kernel with these features, and such a kernel is made
            // only once they have been detected.
            (|body| unsafe { avx2(body) }, |body| unsafe { avx512(body) }),
        )
    }};
}
pub(crate) use stage;
