//! The two models of a comparison, and pairings of their instances.

use crate::model::{Instance, Model};
use crate::transform::content::Content;

/// The first model and the second.
pub(super) type Sides<'m> = [Content<'m>; 2];

/// Marks a missing partner, class or list entry.
pub(super) const NONE: u32 = u32::MAX;

/// For each slot of the first model, that of its partner in the second.
pub(super) fn partners<'m>(
    before: &Model<'_>,
    pairs: impl Iterator<Item = (Instance<'m>, Instance<'m>)>,
) -> Vec<u32> {
    let mut partners = vec![NONE; before.arena.slot_count() as usize];
    for (old, new) in pairs.filter(|(old, new)| old.type_name() == new.type_name()) {
        partners[old.slot() as usize] = new.slot();
    }
    partners
}

/// Pairs the instances that have the same instance number.
pub(super) fn by_number(before: &Model<'_>, after: &Model<'_>) -> Vec<u32> {
    let pairs = before
        .instances()
        .filter_map(|old| Some((old, after.get(old.id())?)));
    partners(before, pairs)
}
