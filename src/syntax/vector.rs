//! Classifies 16 or 32 bytes at a time. A mask has one bit for each byte, lowest first.

use wide::u8x16;

/// A set of vector instructions that this processor has.
pub(crate) trait Vectors: Copy {
    /// The bytes from `low` to `high`.
    fn within(self, bytes: &[u8; 32], low: u8, high: u8) -> u32;

    fn equal(self, bytes: &[u8; 32], byte: u8) -> u32;

    /// Letters, digits and underscores.
    #[inline(always)]
    fn name_bytes(self, bytes: &[u8; 32]) -> u32 {
        self.within(bytes, b'A', b'Z') | self.within(bytes, b'0', b'9') | self.equal(bytes, b'_')
    }
}

/// Work that is compiled once for each set of vector instructions. A closure cannot be generic.
pub(crate) trait Job {
    type Output;

    /// This method, and every function that it passes `vectors` to, must be `#[inline(always)]`.
    /// Only inlined code is compiled with the wider instructions.
    fn run(self, vectors: impl Vectors) -> Self::Output;
}

#[inline]
pub(crate) fn run_with_widest<J: Job>(job: J) -> J::Output {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = super::avx2::Avx2::detect() {
        return avx2.run(job);
    }
    job.run(Portable)
}

/// Vectors of 16 bytes, which every target has or emulates.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Portable {
    #[inline(always)]
    fn mask(bytes: &[u8; 32], class: impl Fn(Block) -> u8x16) -> u32 {
        let half = |index: usize| class(Block(u8x16::from(bytes.as_chunks().0[index])));
        half(0).to_bitmask() | half(1).to_bitmask() << 16
    }
}

impl Vectors for Portable {
    #[inline(always)]
    fn within(self, bytes: &[u8; 32], low: u8, high: u8) -> u32 {
        Self::mask(bytes, |block| block.within(low, high))
    }

    #[inline(always)]
    fn equal(self, bytes: &[u8; 32], byte: u8) -> u32 {
        Self::mask(bytes, |block| block.equal(byte))
    }

    /// Making a mask is the costly step here, so the three classes share one.
    #[inline(always)]
    fn name_bytes(self, bytes: &[u8; 32]) -> u32 {
        let half = |index: usize| Block(u8x16::from(bytes.as_chunks().0[index])).name_bytes();
        half(0) | half(1) << 16
    }
}

#[derive(Clone, Copy)]
pub(super) struct Block(u8x16);

impl Block {
    pub(super) const LEN: usize = 16;

    #[inline(always)]
    pub(super) fn at(text: &[u8], at: usize) -> Option<Self> {
        let bytes = text
            .get(at..at + Self::LEN)?
            .first_chunk::<{ Self::LEN }>()?;
        Some(Self(u8x16::from(*bytes)))
    }

    #[inline(always)]
    fn within(self, low: u8, high: u8) -> u8x16 {
        let shifted = self.0 - u8x16::splat(low);
        shifted.min(u8x16::splat(high - low)).simd_eq(shifted)
    }

    #[inline(always)]
    fn equal(self, byte: u8) -> u8x16 {
        self.0.simd_eq(u8x16::splat(byte))
    }

    #[inline(always)]
    pub(super) fn digits(self) -> u32 {
        self.within(b'0', b'9').to_bitmask()
    }

    /// Includes all bytes of a number, and none that can follow it in a list.
    #[inline(always)]
    pub(super) fn number_bytes(self) -> u32 {
        (self.within(b'-', b'E') | self.equal(b'+')).to_bitmask()
    }

    /// Letters, digits and underscores.
    #[inline(always)]
    pub(super) fn name_bytes(self) -> u32 {
        (self.within(b'A', b'Z') | self.within(b'0', b'9') | self.equal(b'_')).to_bitmask()
    }

    /// Bytes that need no decoding in a string: printable ASCII, except `'` and `\`.
    #[inline(always)]
    pub(super) fn plain_bytes(self) -> u32 {
        self.within(b' ', b'~').to_bitmask() & !(self.equal(b'\'') | self.equal(b'\\')).to_bitmask()
    }
}

/// The end of the run of bytes in `class` that starts at `at`.
#[inline(always)]
pub(super) fn run_end(text: &[u8], mut at: usize, class: impl Fn(Block) -> u32) -> usize {
    while let Some(block) = Block::at(text, at) {
        let length = class(block).trailing_ones() as usize;
        at += length;
        if length < Block::LEN {
            return at;
        }
    }
    at + class(padded(text, at)).trailing_ones() as usize
}

/// The last bytes of the text, followed by zeros, which are in no class.
#[cold]
fn padded(text: &[u8], at: usize) -> Block {
    let mut bytes = [0; Block::LEN];
    let tail = text.get(at..).unwrap_or_default();
    bytes[..tail.len()].copy_from_slice(tail);
    Block(u8x16::from(bytes))
}
