//! The bytes of a file in memory, whoever owns them.

use std::ops::Deref;

pub(crate) const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

pub(crate) enum Bytes<'source> {
    Borrowed(&'source [u8]),
    Owned(Vec<u8>),
    /// Anonymous memory, which no change to the file can reach.
    Pages(memmap2::MmapMut),
    Mapped(memmap2::Mmap),
}

impl Bytes<'_> {
    /// Copies bytes that are borrowed, or that a change to their file would reach.
    pub(super) fn into_owned(self) -> Bytes<'static> {
        match self {
            Self::Owned(bytes) => Bytes::Owned(bytes),
            Self::Pages(pages) => Bytes::Pages(pages),
            Self::Borrowed(_) | Self::Mapped(_) => Bytes::Owned(self.to_vec()),
        }
    }
}

impl Clone for Bytes<'_> {
    fn clone(&self) -> Self {
        match self {
            Self::Borrowed(bytes) => Self::Borrowed(bytes),
            _ => Self::Owned(self.to_vec()),
        }
    }
}

impl Deref for Bytes<'_> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Borrowed(bytes) => bytes,
            Self::Owned(bytes) => bytes,
            Self::Pages(bytes) => bytes,
            Self::Mapped(bytes) => bytes,
        }
    }
}
