//! Instances and their tapes, in the chunks that they were parsed in.

use foldhash::HashMap;

use crate::source::{Column, Slabs};
use crate::syntax::{Nodes, Word};

/// One instance, in 20 bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    /// In halves, since a `u64` would bring padding.
    id: [u32; 2],
    /// The offset of its text from the base of its chunk.
    pub(crate) start: u32,
    /// The end of its words, which start where those of the entry before it end.
    end: u32,
    /// The index of its interned type, below the flags.
    tagged_kind: u32,
}

const PATCHED: u32 = 1 << 31;
const REMOVED: u32 = 1 << 30;

impl Entry {
    #[inline]
    pub(crate) fn new(id: u64, start: usize, end: usize, kind: u32) -> Self {
        Self {
            id: [id as u32, (id >> 32) as u32],
            start: start as u32,
            end: end as u32,
            tagged_kind: kind,
        }
    }

    #[inline]
    pub(crate) fn id(&self) -> u64 {
        u64::from(self.id[1]) << 32 | u64::from(self.id[0])
    }

    #[inline]
    pub(crate) fn kind(&self) -> u32 {
        self.tagged_kind & (REMOVED - 1)
    }

    #[inline]
    pub(crate) fn set_kind(&mut self, kind: u32) {
        self.tagged_kind = self.tagged_kind & (PATCHED | REMOVED) | kind;
    }

    #[inline]
    pub(crate) fn is_removed(&self) -> bool {
        self.tagged_kind & REMOVED != 0
    }
}

/// The text and tape of an instance that was repaired, edited or added.
#[derive(Clone, Debug)]
pub(crate) struct Patch {
    pub(crate) text: Box<[u8]>,
    pub(crate) words: Box<[Word]>,
    /// The bytes that it stands for in the source; none if it was added.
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
    /// Whether some reference is a token, since its number is too large for a word.
    pub(crate) has_large_ids: bool,
    /// The references that resolution counted, until an edit outdates the count.
    pub(crate) references: Option<u64>,
}

impl Chunk {
    /// Adds an instance that starts at `offset` in the source, and owns the words pushed last.
    #[inline]
    pub(crate) fn push(&mut self, id: u64, offset: usize, kind: u32) {
        if self.entries.is_empty() {
            self.base = offset;
        }
        let entry = Entry::new(id, offset - self.base, self.words.len(), kind);
        self.entries.vec().push(entry);
    }

    pub(crate) fn patch(&mut self, index: u32, patch: Patch) {
        self.entries[index as usize].tagged_kind |= PATCHED;
        self.patches.insert(index, patch);
        self.references = None;
    }

    #[inline]
    pub(crate) fn patch_of(&self, index: u32) -> Option<&Patch> {
        let is_patched = self.entries[index as usize].tagged_kind & PATCHED != 0;
        if is_patched {
            self.patches.get(&index)
        } else {
            None
        }
    }

    #[inline]
    pub(super) fn word_range(&self, index: usize) -> std::ops::Range<usize> {
        let start = index
            .checked_sub(1)
            .map_or(0, |before| self.entries[before].end);
        start as usize..self.entries[index].end as usize
    }

    #[inline]
    pub(crate) fn nodes<'c>(&'c self, index: u32, source: &'c [u8]) -> Nodes<'c> {
        match self.patch_of(index) {
            Some(patch) => Nodes {
                text: &patch.text,
                words: &patch.words,
            },
            None => Nodes {
                text: &source[self.base + self.entries[index as usize].start as usize..],
                words: &self.words[self.word_range(index as usize)],
            },
        }
    }

    /// Empties it into a chunk without spare capacity, and keeps its buffers.
    pub(crate) fn take_exact(&mut self, slabs: &Slabs) -> Self {
        let (entries, words) = (slabs.take(self.entries.vec()), slabs.take(self.words.vec()));
        let taken = Self {
            entries,
            words,
            patches: std::mem::take(&mut self.patches),
            ..*self
        };
        self.clear();
        taken
    }

    pub(crate) fn clear(&mut self) {
        self.entries.vec().clear();
        self.words.vec().clear();
        self.patches.clear();
        self.has_large_ids = false;
    }
}

/// Slots are found by a table with one entry for this many.
const PAGE: u32 = 256;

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
    pub(crate) fn slots(&self) -> u32 {
        self.slots
    }

    /// Whether work on all instances is worth threads.
    pub(crate) fn is_large(&self) -> bool {
        self.chunks.len() > 2 || self.slots > 1 << 14
    }

    pub(crate) fn push_chunk(&mut self, mut chunk: Chunk) {
        chunk.first_slot = self.slots;
        self.chunks.push(chunk);
        self.count_last_chunk();
    }

    /// Takes note of entries that were pushed on the last chunk.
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

    #[inline]
    pub(crate) fn id(&self, slot: u32) -> u64 {
        let chunk = self.chunk_of(slot);
        chunk.entries[(slot - chunk.first_slot) as usize].id()
    }

    pub(crate) fn remove(&mut self, slot: u32) {
        self.removed += 1;
        let (chunk, index) = self.locate_mut(slot);
        chunk.entries[index as usize].tagged_kind |= REMOVED;
        chunk.references = None;
    }

    /// The first slot whose text starts at `offset` or later, among the first `slots`.
    pub(crate) fn first_slot_from(&self, offset: usize, slots: u32) -> u32 {
        let (mut low, mut high) = (0, slots);
        while low < high {
            let middle = low.midpoint(high);
            let chunk = self.chunk_of(middle);
            let start = chunk.entries[(middle - chunk.first_slot) as usize].start;
            if chunk.base + (start as usize) < offset {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low
    }
}
