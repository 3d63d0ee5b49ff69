//! Maps instance numbers to slots, in memory that depends only on how many instances there are.

use std::hint::select_unpredictable;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use foldhash::HashMap;

use super::{Arena, Chunk};
use crate::limits::tuned;
use crate::syntax::Word;
use crate::threads::{self, IndexedParallelIterator, ParallelIterator};

/// A table is used while it has at most this many entries for each instance.
const TABLE_SPARSENESS: u64 = 4;
const VACANT: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(super) struct IdIndex {
    lowest: u64,
    /// The highest number that is defined or referred to.
    pub(super) highest: u64,
    pub(super) has_duplicates: bool,
    loaded: Arc<Lookup>,
    added: HashMap<u64, u32>,
}

#[derive(Debug)]
enum Lookup {
    /// The slot of each number from the lowest on.
    Table(Vec<AtomicU32>),
    /// Numbers with their slots, sorted, and where each run of `1 << shift` numbers starts.
    Sorted {
        pairs: Vec<(u64, u32)>,
        starts: Vec<u32>,
        shift: u32,
    },
}

impl Default for Lookup {
    fn default() -> Self {
        Self::Table(Vec::new())
    }
}

pub(super) fn pairs(chunk: &Chunk) -> impl Iterator<Item = (u64, u32)> {
    let ids = chunk.ids_and_kinds().enumerate();
    ids.map(|(index, (id, _))| (id, chunk.first_slot + index as u32))
}

impl IdIndex {
    /// If a number is defined more than once, lookups find its first slot.
    pub(super) fn new(arena: &Arena, (lowest, highest): (u64, u64)) -> Self {
        let count = u64::from(arena.slot_count());
        let Some(range) = highest.checked_sub(lowest) else {
            return Self::default();
        };
        let (loaded, has_duplicates) = if range <= TABLE_SPARSENESS * count + 1024 {
            Self::table(arena, lowest, range as usize + 1)
        } else {
            Self::sorted(arena, lowest, range)
        };
        Self {
            lowest,
            highest,
            has_duplicates,
            loaded: Arc::new(loaded),
            added: HashMap::default(),
        }
    }

    /// Also tells whether some number is defined twice.
    fn table(arena: &Arena, lowest: u64, length: usize) -> (Lookup, bool) {
        // An extra vacant entry at the end is where `resolve_by_table` clamps numbers out of range.
        let vacant = |_| AtomicU32::new(VACANT);
        let count = |run: &[AtomicU32]| {
            run.iter()
                .filter(|slot| slot.load(Relaxed) != VACANT)
                .count()
        };
        let fill = |table: &[AtomicU32], chunk: &Chunk| {
            pairs(chunk).for_each(|(id, slot)| table[(id - lowest) as usize].store(slot, Relaxed));
        };
        let (table, filled): (Vec<_>, usize) = if arena.is_large() {
            let table: Vec<_> = threads::iter(0..length + 1).map(vacant).collect();
            threads::iter(&arena.chunks).for_each(|chunk| fill(&table, chunk));
            let filled = threads::chunks(&table, tuned(1 << 16, 256))
                .map(count)
                .sum();
            (table, filled)
        } else {
            let table: Vec<_> = (0..length + 1).map(vacant).collect();
            arena.chunks.iter().for_each(|chunk| fill(&table, chunk));
            let filled = count(&table);
            (table, filled)
        };
        let has_duplicates = filled < arena.slot_count() as usize;
        for (id, slot) in arena
            .chunks
            .iter()
            .filter(|_| has_duplicates)
            .flat_map(pairs)
        {
            table[(id - lowest) as usize].fetch_min(slot, Relaxed);
        }
        (Lookup::Table(table), has_duplicates)
    }

    fn sorted(arena: &Arena, lowest: u64, range: u64) -> (Lookup, bool) {
        let mut sorted = Vec::new();
        if arena.is_large() {
            let pair = |slot| (arena.id(slot), slot);
            threads::iter(0..arena.slot_count())
                .map(pair)
                .collect_into_vec(&mut sorted);
            threads::sort_unstable(&mut sorted);
        } else {
            sorted.extend(arena.chunks.iter().flat_map(pairs));
            sorted.sort_unstable();
        }
        let shift = ((range / sorted.len() as u64).max(1).ilog2() + 2).min(63);
        let mut starts = Vec::with_capacity((range >> shift) as usize + 2);
        for (index, (id, _)) in sorted.iter().enumerate() {
            starts.resize(((id - lowest) >> shift) as usize + 1, index as u32);
        }
        starts.push(sorted.len() as u32);
        let has_duplicates = sorted.windows(2).any(|pair| pair[0].0 == pair[1].0);
        (
            Lookup::Sorted {
                pairs: sorted,
                starts,
                shift,
            },
            has_duplicates,
        )
    }

    #[inline(always)]
    pub(super) fn find_loaded(&self, id: u64) -> Option<u32> {
        let offset = id.wrapping_sub(self.lowest);
        match &*self.loaded {
            Lookup::Table(table) => {
                let slot = table.get(usize::try_from(offset).ok()?)?.load(Relaxed);
                (slot != VACANT).then_some(slot)
            }
            Lookup::Sorted {
                pairs,
                starts,
                shift,
            } => {
                let run = starts
                    .get(usize::try_from(offset >> shift).ok()?..)?
                    .first_chunk::<2>()?;
                let run = &pairs[run[0] as usize..run[1] as usize];
                let &(found, slot) = run.get(run.partition_point(|&(other, _)| other < id))?;
                (found == id).then_some(slot)
            }
        }
    }

    /// Resolves the references among `words`. Gives their count, and whether any is unresolved.
    /// `None` if there is no table, or if its numbers do not all fit a word.
    pub(super) fn resolve_by_table(&self, words: &mut [Word]) -> Option<(u64, bool)> {
        let Lookup::Table(table) = &*self.loaded else {
            return None;
        };
        let (lowest, last) = (Word::id(self.lowest)?, table.len().checked_sub(1)?);
        Word::id(self.lowest + last as u64)?;
        let count = |words: &[Word]| {
            words
                .iter()
                .map(|word| u32::from(word.is_id()))
                .sum::<u32>()
        };
        let references = count(words);
        // Branchless, since the kinds of consecutive words are unpredictable.
        for word in &mut *words {
            let slot = table[word.distance_from(lowest).min(last)].load(Relaxed);
            *word = select_unpredictable(slot == VACANT, *word, Word::slot(slot));
        }
        Some((references.into(), count(words) > 0))
    }

    pub(super) fn find(&self, id: u64) -> Option<u32> {
        self.find_loaded(id)
            .or_else(|| self.added.get(&id).copied())
    }

    pub(super) fn add(&mut self, id: u64, slot: u32) {
        self.highest = self.highest.max(id);
        self.added.insert(id, slot);
    }
}
