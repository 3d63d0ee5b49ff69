//! Sets and maps of instances whose cost depends on their own size, not on that of the model.

use super::targets::targets;
use crate::model::{BitSet, Instance, Model};

/// A record with more tape words than this, or an instance with more referrers, may be shared by
/// all products. It is indexed once, instead of being searched for each extract.
pub(super) const SMALL: usize = crate::limits::tuned(64, 6);

/// A set of the instances of a model.
#[derive(Clone, Default)]
pub(super) struct InstanceSet {
    slots: BitSet,
    len: usize,
}

impl InstanceSet {
    /// Adds some instances, with all that they refer to.
    pub(super) fn add_reachable(&mut self, mut pending: Vec<Instance<'_>>) {
        let mut seen = Self::default();
        while let Some(instance) = pending.pop() {
            if seen.insert(instance) {
                self.insert(instance);
                pending.extend(targets(instance));
            }
        }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn has(&self, instance: Instance<'_>) -> bool {
        self.slots.contains(instance.slot().into())
    }

    /// Returns whether the instance is new to the set.
    pub(super) fn insert(&mut self, instance: Instance<'_>) -> bool {
        let is_new = self.slots.insert(instance.slot().into());
        self.len += usize::from(is_new);
        is_new
    }

    /// Returns whether the instance was in the set.
    pub(super) fn remove(&mut self, instance: Instance<'_>) -> bool {
        let was_there = self.slots.remove(instance.slot().into());
        self.len -= usize::from(was_there);
        was_there
    }

    /// In no particular order.
    fn slots(&self) -> impl Iterator<Item = u32> {
        self.slots.iter().map(|slot| slot as u32)
    }

    pub(super) fn in_file_order<'m>(&self, model: &'m Model<'m>) -> Vec<Instance<'m>> {
        let mut slots: Vec<u32> = self.slots().collect();
        slots.sort_unstable();
        slots.into_iter().map(|slot| model.at(slot)).collect()
    }
}

/// Any number of values for each slot, as sorted (slot, value) pairs.
pub(super) struct MultiMap(Vec<(u32, u32)>);

impl MultiMap {
    pub(super) fn new(pairs: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut pairs: Vec<_> = pairs.into_iter().collect();
        pairs.sort_unstable();
        pairs.dedup();
        Self(pairs)
    }

    /// The values of a slot, in ascending order.
    pub(super) fn get(&self, slot: u32) -> impl Iterator<Item = u32> {
        let from = self.0.partition_point(|pair| pair.0 < slot);
        let pairs = self.0[from..].iter();
        pairs
            .take_while(move |pair| pair.0 == slot)
            .map(|pair| pair.1)
    }

    /// Like `get`, for a map whose values are slots.
    pub(super) fn instances<'m>(&self, of: Instance<'m>) -> impl Iterator<Item = Instance<'m>> {
        self.get(of.slot()).map(move |slot| of.model().at(slot))
    }
}

/// A long list of instances, of which each product needs only a few.
pub(super) struct LongList<'m> {
    pub(super) members: Vec<Instance<'m>>,
    positions: MultiMap,
    /// The positions of the members that every product needs.
    common: Vec<u32>,
}

impl<'m> LongList<'m> {
    pub(super) fn new(
        members: impl IntoIterator<Item = Instance<'m>>,
        is_common: impl Fn(Instance<'m>) -> bool,
    ) -> Self {
        let members: Vec<_> = members.into_iter().collect();
        let numbered = || members.iter().zip(0..);
        Self {
            positions: MultiMap::new(numbered().map(|(it, at)| (it.slot(), at))),
            common: numbered()
                .filter_map(|(&it, at)| is_common(it).then_some(at))
                .collect(),
            members,
        }
    }

    pub(super) fn has(&self, instance: Instance<'_>) -> bool {
        self.positions.get(instance.slot()).next().is_some()
    }

    /// The members that are common or in `marks`, in list order. Iterates over the list or over
    /// `marks`, whichever is shorter.
    pub(super) fn select(&self, marks: &InstanceSet) -> Vec<Instance<'m>> {
        let mut positions = self.common.clone();
        if marks.len() < self.members.len() {
            positions.extend(marks.slots().flat_map(|slot| self.positions.get(slot)));
        } else {
            let numbered = self.members.iter().zip(0..);
            positions.extend(numbered.filter_map(|(&it, at)| marks.has(it).then_some(at)));
        }
        positions.sort_unstable();
        positions.dedup();
        let member = |at: u32| self.members[at as usize];
        positions.into_iter().map(member).collect()
    }
}
