//! Instances and their tapes, in the chunks that they were parsed in.
//!
//! A *slot* is the position of an instance in the whole arena, and an *index* its position in a
//! chunk. A *kind* is the index of its type among the interned types of the model.

use std::mem::take;
use std::ops::Range;

use foldhash::HashMap;

use crate::limits::tuned;
use crate::source::{Column, Slabs};
use crate::syntax::{TapeSlice, Word};

/// Each instance of a chunk starts less than this many bytes after the first.
pub(crate) const CHUNK_SPAN: usize = 1 << START_BITS;

/// One instance, in 12 bytes.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
pub(crate) struct Entry {
    id: u32,
    /// From the lowest bit on: the offset of its text from the base of its chunk, the index of its
    /// first word, two flags, and the index of its interned type.
    fields: u64,
}

/// Text never has more words than bytes, so both offsets need the same number of bits.
const START_BITS: u32 = tuned(20, 10) as u32;
const PATCHED: u64 = 1 << (2 * START_BITS);
const REMOVED: u64 = PATCHED << 1;
const KIND_SHIFT: u32 = 2 * START_BITS + 2;
/// The kind of an entry whose real number and kind are in [`Chunk::oversized`].
const OVERSIZED: u32 = tuned((u64::MAX >> KIND_SHIFT) as usize, 24) as u32;

impl Entry {
    /// `None` if the number or the type is too large for an entry.
    #[inline(always)]
    pub(crate) fn new(id: u64, kind: u32, start: usize, first_word: usize) -> Option<Self> {
        let id = u32::try_from(id).ok().filter(|_| kind < OVERSIZED)?;
        Some(Self::pack(id, kind, start, first_word))
    }

    #[inline(always)]
    fn pack(id: u32, kind: u32, start: usize, first_word: usize) -> Self {
        debug_assert!(start < CHUNK_SPAN && first_word < CHUNK_SPAN);
        let offsets = start as u64 | (first_word as u64) << START_BITS;
        let fields = offsets | u64::from(kind) << KIND_SHIFT;
        Self { id, fields }
    }

    #[inline]
    fn start(self) -> usize {
        self.fields as usize % CHUNK_SPAN
    }

    #[inline]
    fn first_word(self) -> usize {
        (self.fields >> START_BITS) as usize % CHUNK_SPAN
    }

    #[inline]
    fn kind(self) -> u32 {
        (self.fields >> KIND_SHIFT) as u32
    }

    #[inline]
    fn set_kind(&mut self, kind: u32) {
        self.fields = (self.fields % (1 << KIND_SHIFT)) | (u64::from(kind) << KIND_SHIFT);
    }
}

/// The text and tape of an instance that was repaired, edited or added.
#[derive(Clone, Debug)]
pub(crate) struct Patch {
    pub(crate) text: Box<[u8]>,
    pub(crate) words: Box<[Word]>,
    /// The length of the text that it replaces in the source; 0 for an added instance.
    pub(crate) source_length: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Chunk {
    /// The offset in the source that entries count from.
    pub(crate) base: usize,
    pub(crate) first_slot: u32,
    pub(crate) entries: Column<Entry>,
    pub(crate) words: Column<Word>,
    pub(crate) patches: HashMap<u32, Patch>,
    /// The number and the type of each instance whose entry cannot hold them.
    oversized: HashMap<u32, (u64, u32)>,
    /// Whether some reference has a number too large for a word, and so is stored as a token.
    pub(crate) has_large_ids: bool,
    /// The number of references, as counted by resolution. An edit resets it to `None`.
    pub(crate) references: Option<u64>,
}

impl Chunk {
    /// Adds an instance that starts at `offset` in the source, and owns the words from
    /// `first_word` on.
    pub(crate) fn push(&mut self, id: u64, kind: u32, offset: usize, first_word: usize) {
        if self.entries.is_empty() {
            self.base = offset;
        }
        let start = offset - self.base;
        let entry = Entry::new(id, kind, start, first_word).unwrap_or_else(|| {
            self.oversized.insert(self.entries.len() as u32, (id, kind));
            Entry::pack(0, OVERSIZED, start, first_word)
        });
        self.entries.vec().push(entry);
    }

    #[inline]
    fn id_and_kind(&self, entry: Entry, index: u32) -> (u64, u32) {
        match entry.kind() {
            OVERSIZED => self.find_oversized(index),
            kind => (entry.id.into(), kind),
        }
    }

    #[cold]
    fn find_oversized(&self, index: u32) -> (u64, u32) {
        self.oversized[&index]
    }

    #[inline]
    pub(crate) fn id(&self, index: u32) -> u64 {
        self.id_and_kind(self.entries[index as usize], index).0
    }

    #[inline]
    pub(crate) fn kind(&self, index: u32) -> u32 {
        self.id_and_kind(self.entries[index as usize], index).1
    }

    /// The number and the type of each instance, also of those that were removed.
    #[inline]
    pub(crate) fn ids_and_kinds(&self) -> impl Iterator<Item = (u64, u32)> {
        let entries = self.entries.iter().enumerate();
        entries.map(|(index, &entry)| self.id_and_kind(entry, index as u32))
    }

    pub(super) fn set_kind(&mut self, index: u32, kind: u32) {
        let (id, entry) = (self.id(index), &mut self.entries[index as usize]);
        if entry.kind() == OVERSIZED || kind >= OVERSIZED {
            self.oversized.insert(index, (id, kind));
            entry.set_kind(OVERSIZED);
        } else {
            entry.set_kind(kind);
        }
    }

    /// Replaces each chunk-local kind `k` by the model's, `kinds[k]`.
    pub(super) fn translate_kinds(&mut self, kinds: &[u32]) {
        if self.oversized.is_empty() && kinds.iter().all(|&kind| kind < OVERSIZED) {
            for entry in &mut *self.entries {
                entry.set_kind(kinds[entry.kind() as usize]);
            }
        } else {
            for index in 0..self.entries.len() as u32 {
                self.set_kind(index, kinds[self.kind(index) as usize]);
            }
        }
    }

    /// Where the instance starts in the source.
    #[inline]
    pub(super) fn offset(&self, index: u32) -> usize {
        self.base + self.entries[index as usize].start()
    }

    #[inline]
    pub(super) fn is_removed(&self, index: u32) -> bool {
        self.entries[index as usize].fields & REMOVED != 0
    }

    pub(crate) fn patch(&mut self, index: u32, patch: Patch) {
        self.entries[index as usize].fields |= PATCHED;
        self.patches.insert(index, patch);
        self.references = None;
    }

    #[inline]
    pub(crate) fn patch_of(&self, index: u32) -> Option<&Patch> {
        let is_patched = self.entries[index as usize].fields & PATCHED != 0;
        if is_patched {
            self.patches.get(&index)
        } else {
            None
        }
    }

    #[inline]
    pub(super) fn word_range(&self, index: u32) -> Range<usize> {
        let next = self.entries.get(index as usize + 1);
        let end = next.map_or(self.words.len(), |next| next.first_word());
        self.entries[index as usize].first_word()..end
    }

    #[inline(always)]
    pub(crate) fn tape<'c>(&'c self, index: u32, source: &'c [u8]) -> TapeSlice<'c> {
        match self.patch_of(index) {
            Some(patch) => TapeSlice {
                text: &patch.text,
                words: &patch.words,
            },
            None => TapeSlice {
                text: &source[self.offset(index)..],
                words: &self.words[self.word_range(index)],
            },
        }
    }

    /// Moves the content to a new chunk without spare capacity. This one keeps its buffers for
    /// reuse.
    pub(crate) fn take_exact(&mut self, slabs: &Slabs) -> Self {
        let (entries, words) = (slabs.take(self.entries.vec()), slabs.take(self.words.vec()));
        let taken = Self {
            entries,
            words,
            patches: take(&mut self.patches),
            oversized: take(&mut self.oversized),
            ..*self
        };
        self.clear();
        taken
    }

    pub(crate) fn clear(&mut self) {
        self.entries.vec().clear();
        self.words.vec().clear();
        self.patches.clear();
        self.oversized.clear();
        self.has_large_ids = false;
    }
}

/// The slots that one entry of [`Arena::pages`] covers.
const PAGE: u32 = tuned(256, 16) as u32;

#[derive(Clone, Debug, Default)]
pub(crate) struct Arena {
    pub(crate) chunks: Vec<Chunk>,
    /// The chunk that holds the first slot of each page.
    pages: Vec<u32>,
    slots: u32,
    pub(crate) removed: usize,
}

impl Arena {
    /// The number of slots, those of removed instances included.
    pub(crate) fn slot_count(&self) -> u32 {
        self.slots
    }

    /// Whether a pass over all instances should run in parallel.
    pub(crate) fn is_large(&self) -> bool {
        self.chunks.len() > 2 || self.slots as usize > tuned(1 << 14, 64)
    }

    pub(crate) fn push_chunk(&mut self, mut chunk: Chunk) {
        chunk.first_slot = self.slots;
        self.chunks.push(chunk);
        self.count_last_chunk();
    }

    /// Updates the slot count and the pages, after entries were pushed on the last chunk.
    pub(crate) fn count_last_chunk(&mut self) {
        let Some(last) = self.chunks.last() else {
            return;
        };
        self.slots = last.first_slot + last.entries.len() as u32;
        self.pages.resize(
            self.slots.div_ceil(PAGE) as usize,
            self.chunks.len() as u32 - 1,
        );
    }

    #[inline]
    fn chunk_index(&self, slot: u32) -> usize {
        let mut index = self.pages[(slot / PAGE) as usize] as usize;
        while (slot - self.chunks[index].first_slot) as usize >= self.chunks[index].entries.len() {
            index += 1;
        }
        index
    }

    #[inline]
    pub(crate) fn chunk_of(&self, slot: u32) -> &Chunk {
        &self.chunks[self.chunk_index(slot)]
    }

    /// The chunk of a slot, and the slot's index in it.
    pub(crate) fn locate_mut(&mut self, slot: u32) -> (&mut Chunk, u32) {
        let index = self.chunk_index(slot);
        let chunk = &mut self.chunks[index];
        let index = slot - chunk.first_slot;
        (chunk, index)
    }

    #[inline(always)]
    pub(crate) fn id(&self, slot: u32) -> u64 {
        let chunk = self.chunk_of(slot);
        chunk.id(slot - chunk.first_slot)
    }

    pub(crate) fn remove(&mut self, slot: u32) {
        self.removed += 1;
        let (chunk, index) = self.locate_mut(slot);
        chunk.entries[index as usize].fields |= REMOVED;
        chunk.references = None;
    }

    /// The first slot whose text starts at `offset` or later, among the first `slots`.
    pub(crate) fn first_slot_from(&self, offset: usize, slots: u32) -> u32 {
        let (mut low, mut high) = (0, slots);
        while low < high {
            let middle = low.midpoint(high);
            let chunk = self.chunk_of(middle);
            if chunk.offset(middle - chunk.first_slot) < offset {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_types_beyond_an_entry_are_kept() {
        let mut chunk = Chunk::default();
        for (index, id) in [7, u64::MAX, u32::MAX.into()].into_iter().enumerate() {
            chunk.push(id, index as u32, 100 + index * (CHUNK_SPAN / 2 - 1), 0);
        }
        chunk.translate_kinds(&[OVERSIZED + 5, 1, OVERSIZED - 1]);
        let expected = [
            (7, OVERSIZED + 5),
            (u64::MAX, 1),
            (u32::MAX.into(), OVERSIZED - 1),
        ];
        assert!(chunk.ids_and_kinds().eq(expected));
        chunk.set_kind(0, 3);
        assert_eq!((chunk.id(0), chunk.kind(0)), (7, 3));
        assert_eq!(chunk.offset(2), 98 + CHUNK_SPAN);
        assert!(!chunk.is_removed(2) && chunk.patch_of(2).is_none());
    }
}
