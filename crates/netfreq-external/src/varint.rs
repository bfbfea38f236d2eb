//! Variable-length integers (LEB128). Blocks have checksums, so decoding does not check for errors.

#[cfg(test)]
mod tests;

#[inline(always)]
pub(crate) fn put(mut number: usize, out: &mut Vec<u8>) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

#[inline(always)]
pub(crate) fn take(bytes: &mut &[u8]) -> usize {
    let (mut number, mut shift) = (0, 0);
    while let Some(&byte) = bytes.split_off_first() {
        number |= usize::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            break;
        }
        shift += 7;
    }
    number
}

/// Removes the first `len` bytes from `bytes`, and returns them.
#[inline(always)]
pub(crate) fn take_bytes<'a>(bytes: &mut &'a [u8], len: usize) -> &'a [u8] {
    bytes.split_off(..len).expect("a block holds whole records")
}
