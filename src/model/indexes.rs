//! Instances by type, and referrers by instance. Each is built on first use; edits update it.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use foldhash::HashSet;

use super::{Layout, Model};

#[derive(Clone, Debug, Default)]
pub(super) struct Indexes {
    /// The slots of each interned type, in order. Some may have been removed since.
    by_kind: OnceLock<Vec<Vec<u32>>>,
    inverse: OnceLock<Inverse>,
}

#[derive(Clone, Debug, Default)]
struct Inverse {
    /// Where the referrers of each slot start in `referrers`, and then their end.
    starts: Vec<usize>,
    referrers: Vec<u32>,
    /// Edited slots, whose entries in `referrers` are to be ignored.
    outdated: HashSet<u32>,
    /// The current (target, referrer) pairs of the slots that were edited or added.
    edited: BTreeSet<(u32, u32)>,
}

// Both indexes are built without rayon. While a worker waits inside `get_or_init`, rayon could give
// it another task that needs the same index, which would deadlock.
impl Model<'_> {
    pub(super) fn counts_by_kind(&self) -> Vec<usize> {
        let mut counts = vec![0; self.types.len()];
        if self.types.len() * self.arena.chunks.len() > self.arena.slot_count() as usize {
            self.instances()
                .for_each(|instance| counts[instance.kind() as usize] += 1);
            return counts;
        }
        let tally = |tally: &mut Vec<usize>, instance: super::Instance<'_>| {
            tally[instance.kind() as usize] += 1
        };
        for tally in self.par_fold(|| vec![0; self.types.len()], tally) {
            counts
                .iter_mut()
                .zip(tally)
                .for_each(|(count, more)| *count += more);
        }
        counts
    }

    /// For each type that `is_wanted`, its slots in order, including removed ones.
    pub(crate) fn slots_by_type(
        &self,
        is_wanted: impl Fn(&Layout) -> bool,
    ) -> impl Iterator<Item = &[u32]> {
        let by_kind = self.indexes.by_kind.get_or_init(|| {
            let mut by_kind = vec![Vec::new(); self.types.len()];
            self.instances()
                .for_each(|i| by_kind[i.kind() as usize].push(i.slot()));
            by_kind
        });
        let kinds = by_kind.iter().zip(0..);
        kinds
            .filter(move |&(_, kind)| is_wanted(self.types.layout(kind)))
            .map(|(slots, _)| &**slots)
    }

    /// The slots of all types that `is_wanted`, in order, including removed ones.
    pub(crate) fn slots_where(&self, is_wanted: impl Fn(&Layout) -> bool) -> Vec<u32> {
        let lists: Vec<&[u32]> = self.slots_by_type(is_wanted).collect();
        let mut slots = lists.concat();
        let words = self.arena.slot_count().div_ceil(u64::BITS) as usize;
        match lists.len() {
            0 | 1 => {}
            _ if slots.len() < words / 4 => slots.sort(),
            _ => sort_as_bits(&mut slots, words),
        }
        slots
    }

    /// Calls `visit` with the target and the referrer of each reference, in file order.
    fn for_each_reference(&self, mut visit: impl FnMut(u32, u32)) {
        for instance in self.instances() {
            instance
                .target_slots()
                .for_each(|target| visit(target, instance.slot()));
        }
    }

    fn build_inverse(&self) -> Inverse {
        let mut starts = vec![0; self.arena.slot_count() as usize + 2];
        self.for_each_reference(|target, _| starts[target as usize + 2] += 1);
        for slot in 2..starts.len() {
            starts[slot] += starts[slot - 1];
        }
        let mut referrers = vec![0; starts[starts.len() - 1]];
        self.for_each_reference(|target, referrer| {
            let next = &mut starts[target as usize + 1];
            referrers[*next] = referrer;
            *next += 1;
        });
        starts.pop();
        Inverse {
            starts,
            referrers,
            ..Inverse::default()
        }
    }

    /// The slots that refer to `target`, in order and each once.
    pub(crate) fn referrer_slots(&self, target: u32) -> impl Iterator<Item = u32> + Clone {
        let inverse = self.indexes.inverse.get_or_init(|| self.build_inverse());
        let range = inverse
            .starts
            .get(target as usize..)
            .and_then(<[_]>::first_chunk::<2>);
        let loaded = range.map_or(&[][..], |&[start, end]| &inverse.referrers[start..end]);
        let loaded = loaded.chunk_by(|a, b| a == b).map(|run| run[0]);
        let mut loaded = loaded
            .filter(|slot| !inverse.outdated.contains(slot))
            .peekable();
        let edited = inverse.edited.range((target, 0)..=(target, u32::MAX));
        let mut edited = edited.map(|&(_, referrer)| referrer).peekable();
        std::iter::from_fn(move || match edited.peek() {
            Some(next) => loaded.next_if(|slot| slot < next).or_else(|| edited.next()),
            None => loaded.next(),
        })
    }
}

/// Sorts distinct slots through a bitmap of `words` 64-bit words.
fn sort_as_bits(slots: &mut Vec<u32>, words: usize) {
    let mut marks = vec![0_u64; words];
    for slot in slots.drain(..) {
        marks[(slot / u64::BITS) as usize] |= 1 << (slot % u64::BITS);
    }
    for (mut bits, word) in marks.into_iter().zip(0..) {
        while bits != 0 {
            slots.push(word * u64::BITS + bits.trailing_zeros());
            bits &= bits - 1;
        }
    }
}

impl Indexes {
    /// Records that a slot, which referred to `old`, now refers to `new`.
    pub(super) fn retarget(&mut self, slot: u32, old: &[u32], new: &[u32]) {
        let Some(inverse) = self.inverse.get_mut() else {
            return;
        };
        if !inverse.outdated.insert(slot) {
            for &target in old {
                inverse.edited.remove(&(target, slot));
            }
        }
        inverse
            .edited
            .extend(new.iter().map(|&target| (target, slot)));
    }

    pub(super) fn retype(&mut self, slot: u32, old: Option<u32>, new: u32) {
        let Some(by_kind) = self.by_kind.get_mut().filter(|_| old != Some(new)) else {
            return;
        };
        if old.is_some() {
            // Moving a slot within sorted lists would make many such edits quadratic.
            self.by_kind.take();
            return;
        }
        by_kind.resize(by_kind.len().max(new as usize + 1), Vec::new());
        by_kind[new as usize].push(slot);
    }
}
