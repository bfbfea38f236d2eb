//! The choice of suffix sorter.

use netfreq_core::{Error, Pages, Position, Symbol};

/// A suffix sorter. All give the same array.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// The C library `libsais`: the default. On Linux it takes as many threads as the current
    /// `rayon` pool has. They spin while they wait for each other, which is very slow when other
    /// programs hold the cores: there, start the process with `OMP_WAIT_POLICY=passive`.
    ///
    /// For 8 and 16-bit symbols it usually needs no memory beyond the result. For 32-bit symbols
    /// it needs one position a symbol for a copy, and one for each value up to the largest.
    #[cfg(feature = "libsais")]
    #[default]
    Libsais,
    /// The Rust crate `sais_drum`, on one thread: the default without the feature `libsais`.
    ///
    /// For symbols under 65,536 it usually needs under 3 bytes a symbol beyond the result. Larger
    /// ones are sorted as pairs of halves, for 4 bytes and two more positions a symbol.
    #[cfg_attr(not(feature = "libsais"), default)]
    SaisDrum,
}

impl Backend {
    /// The back ends of this build.
    pub const ALL: &[Self] = &[
        #[cfg(feature = "libsais")]
        Self::Libsais,
        Self::SaisDrum,
    ];

    /// The name of the library.
    pub fn name(self) -> &'static str {
        match self {
            #[cfg(feature = "libsais")]
            Self::Libsais => "libsais",
            Self::SaisDrum => "sais_drum",
        }
    }

    pub(crate) fn sort<S: Symbol, P: Position>(self, symbols: &[S]) -> Result<Pages<P>, Error> {
        self.sort_on(rayon::current_num_threads(), symbols)
    }

    /// As [`sort_suffixes`], on at most this many `threads`, which is at least 1.
    #[doc(hidden)]
    #[cfg_attr(not(feature = "libsais"), allow(unused_variables))]
    pub fn sort_on<S: Symbol, P: Position>(
        self,
        threads: usize,
        symbols: &[S],
    ) -> Result<Pages<P>, Error> {
        if symbols.len() > P::MAX_LEN {
            return Err(Error::TooLarge("2^31 symbols or more need 64-bit positions"));
        }
        let mut suffixes = Pages::zeroed(symbols.len())?;
        if symbols.len() > 1 {
            match self {
                #[cfg(feature = "libsais")]
                Self::Libsais => crate::libsais::sort(symbols, &mut suffixes, threads),
                Self::SaisDrum => crate::drum::sort(symbols, &mut suffixes),
            }?;
        }
        Ok(suffixes)
    }
}

/// The start of each suffix in lexicographic order, a prefix first, by the default [`Backend`].
/// No symbol is special.
///
/// # Errors
/// [`Error::TooLarge`] past [`Position::MAX_LEN`] symbols, or [`Error::OutOfMemory`].
pub fn sort_suffixes<S: Symbol, P: Position>(symbols: &[S]) -> Result<Pages<P>, Error> {
    Backend::default().sort(symbols)
}
