//! A set of instance numbers that stores consecutive numbers as one range.

use std::collections::BTreeMap;

#[derive(Debug, Default)]
pub(super) struct IdSet {
    /// The first and the last number of each run.
    runs: BTreeMap<u64, u64>,
}

impl IdSet {
    pub(super) fn contains(&self, id: u64) -> bool {
        self.runs
            .range(..=id)
            .next_back()
            .is_some_and(|(_, &last)| id <= last)
    }

    /// `id` must not be in the set.
    pub(super) fn insert(&mut self, id: u64) {
        let last = id
            .checked_add(1)
            .and_then(|next| self.runs.remove(&next))
            .unwrap_or(id);
        match self.runs.range_mut(..id).next_back() {
            Some((_, before)) if *before == id - 1 => *before = last,
            _ => drop(self.runs.insert(id, last)),
        }
    }
}
