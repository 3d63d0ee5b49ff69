//! A sparse bit set, for instance numbers and slots.

use std::iter::successors;

use foldhash::HashMap;

/// A set whose memory follows the count of its members, not their size. Neighbouring numbers share
/// a 64-bit word, so dense runs are compact.
#[derive(Clone, Default)]
pub(crate) struct BitSet(HashMap<u64, u64>);

impl BitSet {
    /// Returns whether the number is new.
    #[inline]
    pub(crate) fn insert(&mut self, number: u64) -> bool {
        let (word, bit) = (self.0.entry(number / 64).or_default(), 1 << (number % 64));
        std::mem::replace(word, *word | bit) & bit == 0
    }

    /// Returns whether the number was a member.
    pub(crate) fn remove(&mut self, number: u64) -> bool {
        let (word, bit) = (self.0.get_mut(&(number / 64)), 1 << (number % 64));
        word.is_some_and(|word| std::mem::replace(word, *word & !bit) & bit != 0)
    }

    #[inline]
    pub(crate) fn contains(&self, number: u64) -> bool {
        let word = self.0.get(&(number / 64));
        word.is_some_and(|word| word >> (number % 64) & 1 == 1)
    }

    /// The members, in no particular order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = u64> {
        self.0.iter().flat_map(|(&index, &word)| {
            let clear_lowest = |bits: &u64| Some(bits & bits.wrapping_sub(1));
            successors(Some(word), clear_lowest)
                .take_while(|&bits| bits != 0)
                .map(move |bits| index * 64 + u64::from(bits.trailing_zeros()))
        })
    }
}
