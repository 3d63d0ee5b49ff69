//! Decides which instances belong only to products that are not extracted.

use foldhash::HashMap;

use super::ownership::{Ownership, Stage};
use super::sets::InstanceSet;
use super::targets::{direct_targets, targets};
use crate::model::{Instance, Model};

/// The other products, their shapes, and everything that depends on one of those.
///
/// That is most of a large model, so it is stored as a difference: all owned instances, less the
/// released ones.
pub(super) struct Foreign<'o> {
    owned: &'o InstanceSet,
    /// The instances that are owned only because of the extracted products.
    pub(super) released: InstanceSet,
}

impl<'o> Foreign<'o> {
    /// `own` contains the extracted products. An item of their shapes stays foreign if
    /// `is_excluded` accepts it.
    pub(super) fn new<'m>(
        model: &'m Model<'m>,
        ownership: &'o Ownership<'m>,
        own: &InstanceSet,
        is_excluded: impl Fn(Instance<'m>) -> bool,
    ) -> Self {
        let (roles, products) = (&ownership.roles, &ownership.of_products);
        let start = own.in_file_order(model);
        let released = release(ownership, products, start, |it| own.has(it));
        let mut start = released.in_file_order(model);

        // A shape bound to both our product and another is ours. Another product's shape that is
        // only related to ours is not.
        let bindings = start.iter().filter(|&&it| roles.of(it).is_binding);
        let bound: Vec<_> = bindings.flat_map(|&it| targets(it)).collect();
        let mut our_claims = HashMap::<u32, usize>::default();
        for shape in &bound {
            *our_claims.entry(shape.slot()).or_default() += 1;
        }
        let is_claimed =
            |it: Instance<'_>| ownership.claims.get(&it.slot()) > our_claims.get(&it.slot());
        let shapes = ownership.walk_shapes(bound, is_claimed, is_excluded);

        let is_ours = |it| own.has(it) || shapes.has(it) || ownership.unowned_shapes.has(it);
        start.extend(shapes.in_file_order(model));
        start.extend(own.in_file_order(model));
        start.retain(|&it| {
            let is_their_data = products.marks.has(it) && !released.has(it);
            !is_their_data && (is_ours(it) || !ownership.shapes.has(it))
        });
        Self {
            owned: &ownership.all.marks,
            released: release(ownership, &ownership.all, start, is_ours),
        }
    }

    pub(super) fn has(&self, instance: Instance<'_>) -> bool {
        self.owned.has(instance) && !self.released.has(instance)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.owned.len() == self.released.len()
    }
}

/// Releases the `pending` instances and all that `stage` marked because of them. Then undoes that
/// for those which also depend on something foreign, unless `is_ours` accepts them.
fn release<'m>(
    ownership: &Ownership<'m>,
    stage: &Stage<'m>,
    mut pending: Vec<Instance<'m>>,
    is_ours: impl Fn(Instance<'m>) -> bool,
) -> InstanceSet {
    let (mut released, mut to_recheck) = (InstanceSet::default(), Vec::new());
    while let Some(instance) = pending.pop() {
        if stage.marks.has(instance) && released.insert(instance) {
            pending.extend(stage.dependents.instances(instance));
            to_recheck.extend((!is_ours(instance)).then_some(instance));
        }
    }

    let mut free_members = HashMap::default();
    for instance in to_recheck {
        let is_foreign = |it| stage.marks.has(it) && !released.has(it);
        let free = stage.free_members(instance, &released);
        if free == Some(0) || direct_targets(instance).any(is_foreign) {
            pending.push(instance);
        }
        free_members.insert(instance, free.unwrap_or(0));
    }
    while let Some(instance) = pending.pop() {
        if !released.remove(instance) {
            continue;
        }
        for referrer in instance.referrers() {
            let Some(free) = free_members.get_mut(&referrer) else {
                continue;
            };
            if ownership.is_direct(referrer, instance) {
                pending.push(referrer);
            } else {
                *free = free.saturating_sub(1);
                pending.extend((*free == 0).then_some(referrer));
            }
        }
    }
    released
}
