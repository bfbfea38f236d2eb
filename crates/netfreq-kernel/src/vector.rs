//! The vectors that records are sorted in.

/// The operations of a sort on vectors of records.
pub(crate) trait Vectors: Copy {
    /// The records in a vector: 4 or 8.
    const LANES: usize;

    type Vector: Copy;

    /// # Safety
    /// `source` must be valid for reading a vector.
    unsafe fn read(self, source: *const u64) -> Self::Vector;

    /// # Safety
    /// `target` must be valid for writing a vector.
    unsafe fn write(self, target: *mut u64, vector: Self::Vector);

    #[inline(always)]
    fn load_vector(self, records: &[u64]) -> Self::Vector {
        // SAFETY: the slice is cut to a vector.
        unsafe { self.read(records[..Self::LANES].as_ptr()) }
    }

    #[inline(always)]
    fn store_vector(self, records: &mut [u64], vector: Self::Vector) {
        // SAFETY: the slice is cut to a vector.
        unsafe { self.write(records[..Self::LANES].as_mut_ptr(), vector) }
    }

    fn splat_record(self, record: u64) -> Self::Vector;

    /// Adds lane by lane, and wraps.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// The lesser and the greater lanes, compared as `f64`: neither AVX2 nor NEON has a minimum of
    /// 64-bit integers, and positive normal numbers are in the order of their bits.
    fn min_max(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);

    /// Lane `i` gets lane `i ^ pattern`. The pattern is a constant once this is inlined.
    fn flip(self, vector: Self::Vector, pattern: usize) -> Self::Vector;

    /// Lane `i` of `set` if `i & bit` is set, or else of `clear`. The bit is a constant too.
    fn select(self, bit: usize, clear: Self::Vector, set: Self::Vector) -> Self::Vector;

    /// Lane `i` of `vector` if `first + i < len`, or else of `filler`.
    fn fill_from(
        self,
        len: usize,
        first: usize,
        vector: Self::Vector,
        filler: Self::Vector,
    ) -> Self::Vector;

    /// The lanes that are at most `pivot` and then the others, with the number of those others.
    fn split(self, vector: Self::Vector, pivot: Self::Vector) -> (Self::Vector, usize);
}

/// The permutations for [`Vectors::split`], by the mask of the greater lanes. The instruction that
/// applies them moves each lane as `PARTS / lanes` parts, and gets their indices as bytes.
pub(crate) const fn split_table<const MASKS: usize, const PARTS: usize>() -> [[u8; PARTS]; MASKS] {
    let (lanes, mut table, mut index) = (MASKS.ilog2() as usize, [[0; PARTS]; MASKS], 0);
    while index < MASKS * PARTS {
        let (mask, part) = (index / PARTS, index % PARTS);
        let (lane, width) = (part / (PARTS / lanes), PARTS / lanes);
        let greater_before = (mask & ((1 << lane) - 1)).count_ones() as usize;
        let place = match mask >> lane & 1 {
            0 => lane - greater_before,
            _ => lanes - mask.count_ones() as usize + greater_before,
        };
        table[mask][place * width + part % width] = part as u8;
        index += 1;
    }
    table
}
