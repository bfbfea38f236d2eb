//! The arrays that a kernel sorts in.

/// How many elements past the last record a sort may read and overwrite.
const SLACK: usize = 128;

/// Three arrays for [`Kernel::sort`](crate::Kernel::sort), which overwrites them all.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Records {
    /// The input.
    pub unsorted: Vec<u64>,
    /// Free for any use between sorts.
    pub spare: Vec<u64>,
    /// The output.
    pub sorted: Vec<u64>,
}

impl Records {
    /// A record is less than 2 to this power.
    pub const BITS: u32 = 62;

    /// Makes the arrays long enough to sort `len` records, which is a little longer than that.
    pub fn reserve(&mut self, len: usize) {
        for array in [&mut self.unsorted, &mut self.spare, &mut self.sorted] {
            array.resize(array.len().max(len + SLACK), 0);
        }
    }
}
