//! Hashes of names, for fast lookups.

/// A case-insensitive hash of an entity or attribute name. It can be made at compile time, so that
/// a view finds its attribute in whichever dictionary is bound without comparing strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NameKey(u64);

impl NameKey {
    pub(crate) const fn of(name: &str) -> Self {
        let bytes = name.as_bytes();
        let (mut hash, mut at) = (0xcbf2_9ce4_8422_2325_u64, 0);
        while at < bytes.len() {
            hash = (hash ^ bytes[at].to_ascii_uppercase() as u64).wrapping_mul(0x100_0000_01b3);
            at += 1;
        }
        Self(hash)
    }

    /// One of 64 bits, for a small Bloom filter of names.
    #[inline]
    pub(crate) fn bit(self) -> u64 {
        1 << (self.0 >> 32 & 63)
    }
}
