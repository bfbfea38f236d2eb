//! An output buffer that is optimized for appending short cells.

/// Short cells are written as a block of fixed size, of which only the used part is kept. That
/// avoids a branch on their length.
#[derive(Debug, Default)]
pub(crate) struct Buffer {
    /// Initialised also past `len`.
    bytes: Vec<u8>,
    len: usize,
}

/// For each number under 1000, its digits, with their count in the last byte.
pub(crate) static SMALL_NUMBERS: [[u8; 4]; 1000] = {
    let mut table = [[0; 4]; 1000];
    let mut n = 0;
    while n < 1000 {
        let [hundreds, tens, ones] = [(n / 100) as u8, (n / 10 % 10) as u8, (n % 10) as u8];
        table[n] = match n {
            0..10 => [b'0' + ones, 0, 0, 1],
            10..100 => [b'0' + tens, b'0' + ones, 0, 2],
            _ => [b'0' + hundreds, b'0' + tens, b'0' + ones, 3],
        };
        n += 1;
    }
    table
};

impl Buffer {
    pub(crate) fn with_room(len: usize) -> Self {
        Self { bytes: vec![0; len], len: 0 }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn as_slice(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    #[inline]
    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    #[inline(always)]
    fn room(&mut self, len: usize) -> &mut [u8] {
        let range = self.len..self.len + len;
        if range.end > self.bytes.len() {
            self.grow(range.end);
        }
        &mut self.bytes[range]
    }

    #[cold]
    fn grow(&mut self, len: usize) {
        self.bytes.resize(len + len.min(1 << 14), 0);
    }

    /// Lets `fill` write into `N` bytes, and keeps as many as it returns. False if it returns
    /// `None`.
    #[inline(always)]
    pub(crate) fn push_with<const N: usize>(
        &mut self,
        fill: impl FnOnce(&mut [u8; N]) -> Option<usize>,
    ) -> bool {
        let filled = self.room(N).first_chunk_mut().and_then(fill);
        self.len += filled.unwrap_or(0);
        filled.is_some()
    }

    /// Appends the first `len` bytes of `block`.
    #[inline(always)]
    pub(crate) fn push_block<const N: usize>(&mut self, block: &[u8; N], len: usize) {
        debug_assert!(len <= N);
        self.room(N).copy_from_slice(block);
        self.len += len;
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, byte: u8) {
        self.push_block(&[byte], 1);
    }

    #[inline]
    pub(crate) fn push_slice(&mut self, bytes: &[u8]) {
        self.room(bytes.len()).copy_from_slice(bytes);
        self.len += bytes.len();
    }

    #[inline(always)]
    pub(crate) fn push_number(&mut self, number: u64) {
        match SMALL_NUMBERS.get(number.min(1000) as usize) {
            Some(digits) => self.push_block(digits, digits[3].into()),
            None => self.push_large_number(number),
        }
    }

    fn push_large_number(&mut self, number: u64) {
        self.push_slice(itoa::Buffer::new().format(number).as_bytes());
    }
}

impl Extend<u8> for Buffer {
    #[inline]
    fn extend<I: IntoIterator<Item = u8>>(&mut self, bytes: I) {
        bytes.into_iter().for_each(|byte| self.push(byte));
    }
}
