//! Turns the instance numbers in references into slots, and reports dangling and duplicate numbers.

use std::collections::BTreeSet;

use foldhash::HashSet;

use super::ids::{IdIndex, pairs};
use super::misnumbered::{Duplicates, dangling_anchors, dangling_references};
use super::{Chunk, Model};
use crate::diagnostic::{InstanceId, Locator, Log};
use crate::syntax::{TapeSlice, Word, WordKind};
use crate::threads::{self, IndexedParallelIterator, ParallelIterator};

/// The problems that resolving one chunk found.
#[derive(Default)]
struct Problems {
    has_unresolved: bool,
    /// The slot of each duplicate, and of the first definition of its number.
    duplicates: Vec<(u32, u32)>,
}

impl Model<'_> {
    /// `kinds` has, for each chunk, the model's index of each type that the chunk interned.
    pub(crate) fn resolve(&mut self, kinds: &[Vec<u32>], id_range: (u64, u64), log: &mut Log) {
        let ids = IdIndex::new(&self.arena, id_range);
        let source = &*self.source.text;
        let resolve = |(chunk, kinds): (_, &Vec<u32>)| resolve_chunk(chunk, kinds, source, &ids);
        let problems: Vec<Problems> = match self.arena.is_large() {
            true => threads::iter(&mut self.arena.chunks)
                .zip(kinds)
                .with_max_len(4)
                .map(resolve)
                .collect(),
            false => self
                .arena
                .chunks
                .iter_mut()
                .zip(kinds)
                .map(resolve)
                .collect(),
        };
        self.ids = ids;
        self.edits.loaded_slots = self.arena.slot_count();
        self.edits.duplicates = problems
            .iter()
            .flat_map(|l| &l.duplicates)
            .copied()
            .collect();
        self.report_duplicates(log);
        for index in 0..self.edits.duplicates.len() {
            self.arena.remove(self.edits.duplicates[index].0);
        }
        self.edits.duplicates.sort_by_key(|&(_, first)| first);
        self.report_dangling(&problems, log);
    }

    fn report_duplicates(&self, log: &mut Log) {
        let mut duplicates = Duplicates::new(self.limits.repeats);
        // Printing a large first definition again for each repeat would take quadratic time.
        let mut texts = foldhash::HashMap::default();
        for &(later, first) in &self.edits.duplicates {
            let (later, first) = (self.at(later), self.at(first));
            let first_text = texts
                .entry(first.slot())
                .or_insert_with(|| first.to_string());
            let first_offset = first.offset().unwrap_or(0) as u64;
            duplicates.note(later, 0, first_offset, *first_text == later.to_string());
        }
        let references = self.header().references().iter();
        let clashing = references.filter_map(|it| Some(self.get(it.number())?.slot()));
        for slot in clashing.collect::<BTreeSet<_>>() {
            duplicates.note_external(self.at(slot), 0);
        }
        let mut locator = Locator::default();
        log.append(duplicates.finish(|at| locator.locate(&self.source.text, 0, at).line()));
    }

    fn report_dangling(&mut self, problems: &[Problems], log: &mut Log) {
        let mut highest = self.ids.highest;
        let mut external = HashSet::default();
        for reference in self.header().references() {
            highest = highest.max(reference.number());
            external.extend(reference.id());
        }
        let mut dangles = |id: InstanceId| {
            let dangles = self.get(id).is_none() && !external.contains(&id);
            highest = highest.max(if dangles { id.0 } else { 0 });
            dangles
        };
        dangling_anchors(&self.outline, &mut dangles, log);
        let chunks = self.arena.chunks.iter().zip(problems);
        let open = chunks.filter(|(_, problems)| problems.has_unresolved);
        for instance in open.flat_map(|(chunk, _)| self.instances_in(chunk)) {
            dangling_references(instance, 0, &mut dangles, log);
        }
        self.ids.highest = highest;
    }
}

fn resolve_chunk(chunk: &mut Chunk, kinds: &[u32], source: &[u8], ids: &IdIndex) -> Problems {
    let mut problems = Problems::default();
    chunk.translate_kinds(kinds);
    if ids.has_duplicates {
        let firsts = pairs(chunk).filter_map(|(id, slot)| Some((slot, ids.find_loaded(id)?)));
        problems.duplicates = firsts.filter(|(slot, first)| slot != first).collect();
    }
    let find = |id| ids.find_loaded(id);
    let mut tally = Tally::default();
    if chunk.has_large_ids {
        for index in 0..chunk.entries.len() as u32 {
            let text = &source[chunk.offset(index)..];
            let range = chunk.word_range(index);
            tally.resolve_with_text(&mut chunk.words[range], text, find);
        }
    } else if let Some((references, has_unresolved)) = ids.resolve_by_table(&mut chunk.words) {
        tally = Tally {
            references,
            has_unresolved,
        };
    } else {
        tally.resolve(&mut chunk.words, find);
    }
    for patch in chunk.patches.values_mut() {
        tally.resolve_with_text(&mut patch.words, &patch.text, find);
    }
    chunk.references = Some(tally.references);
    problems.has_unresolved = tally.has_unresolved;
    problems
}

/// Counts references while it resolves them.
#[derive(Default)]
pub(super) struct Tally {
    references: u64,
    has_unresolved: bool,
}

impl Tally {
    #[inline(always)]
    fn apply(&mut self, word: &mut Word, slot: Option<u32>) {
        self.references += 1;
        match slot {
            Some(slot) => *word = Word::slot(slot),
            None => self.has_unresolved = true,
        }
    }

    fn resolve(&mut self, words: &mut [Word], find: impl Fn(u64) -> Option<u32>) {
        for word in words {
            if let WordKind::Id(id) = word.word_kind() {
                self.apply(word, find(id));
            }
        }
    }

    /// Also finds references whose numbers are too large for a word.
    pub(super) fn resolve_with_text(
        &mut self,
        words: &mut [Word],
        text: &[u8],
        find: impl Fn(u64) -> Option<u32>,
    ) {
        for word in words {
            if let Some(id) = (TapeSlice {
                text,
                words: &[*word],
            })
            .id()
            {
                self.apply(word, find(id.0));
            }
        }
    }
}
