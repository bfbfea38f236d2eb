//! Arrays that are used again for each bucket.

/// The first `len` elements, holding any values. The vector only grows, so none is written twice.
#[inline(always)]
pub(crate) fn room<T: Copy + Default>(vector: &mut Vec<T>, len: usize) -> &mut [T] {
    if vector.len() < len {
        grow(vector, len);
    }
    &mut vector[..len]
}

#[cold]
fn grow<T: Copy + Default>(vector: &mut Vec<T>, len: usize) {
    vector.resize(len, T::default());
}
