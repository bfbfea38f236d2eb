//! Makes a reader from a closure, for small adapters that count bytes or convert errors.

use std::io::{self, Read};

/// A reader whose [`Read::read`] calls `read`.
pub(crate) fn read_fn(read: impl FnMut(&mut [u8]) -> io::Result<usize>) -> impl Read {
    struct ReadFn<F>(F);
    impl<F: FnMut(&mut [u8]) -> io::Result<usize>> Read for ReadFn<F> {
        fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
            (self.0)(out)
        }
    }
    ReadFn(read)
}
