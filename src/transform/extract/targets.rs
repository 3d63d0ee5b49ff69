//! Iterators over the instances that an instance refers to.

use crate::model::Instance;

/// Every instance that `instance` refers to, also from within lists.
pub(super) fn targets(instance: Instance<'_>) -> impl Iterator<Item = Instance<'_>> {
    instance
        .target_slots()
        .map(move |slot| instance.model().at(slot))
}

/// The instances that `instance` refers to outside of lists. A list can be shortened, but a direct
/// reference cannot be dropped.
pub(super) fn direct_targets(instance: Instance<'_>) -> impl Iterator<Item = Instance<'_>> {
    instance.params().filter_map(|value| value.as_instance())
}
