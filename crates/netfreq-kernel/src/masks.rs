//! Turns a mask into a list.

/// For each byte, the places of its set bits, each less its index. Adding the indices back costs
/// nothing, and keeps the compiler from broadcasting a new number for each byte.
static PLACES: [[u16; 8]; 256] = {
    let (mut places, mut index) = ([[0; 8]; 256], 0usize);
    while index < 256 * 8 {
        let (byte, bit) = (index / 8, index % 8);
        if byte >> bit & 1 == 1 {
            let earlier = (byte & ((1 << bit) - 1)).count_ones() as usize;
            places[byte][earlier] = (bit - earlier) as u16;
        }
        index += 1;
    }
    places
};

/// Writes `first + i` for each bit `i` of `mask` to the front of `list`, and returns how many that
/// is. It takes no branch, which a loop over the bits would mispredict.
///
/// # Panics
/// If `list` has fewer than 64 elements, all of which may be overwritten, or `first + 63` overflows.
#[inline(always)]
pub fn list_bits(mask: u64, first: u16, list: &mut [u16]) -> usize {
    let (list, mut len) = (&mut list[..64], 0);
    for (byte, offset) in mask.to_le_bytes().into_iter().zip((0..64).step_by(8)) {
        let mut places = PLACES[usize::from(byte)];
        for (place, index) in places.iter_mut().zip(0..) {
            *place += first + (offset + index);
        }
        list[len..][..8].copy_from_slice(&places);
        len += byte.count_ones() as usize;
    }
    len
}
