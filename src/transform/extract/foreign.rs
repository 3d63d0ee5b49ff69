//! What belongs to the products that are not extracted.

use foldhash::{HashMap, HashSet};

use super::direct::Directs;
use super::roles::Roles;
use super::{Marks, direct_targets, targets};
use crate::model::{Instance, Model};
use crate::schema::NameKey;

/// The other products, their shapes, and all that cannot stand without one of those.
pub(super) fn of(model: &Model<'_>, roles: &Roles, own: &Marks) -> Marks {
    let mut search = Search {
        roles,
        directs: Directs::new(roles),
        own,
        foreign: Marks::new(model),
        spared: Marks::new(model),
        members_left: HashMap::default(),
    };
    let products = model
        .instances()
        .filter(|&it| roles.of(it).is_product_data && !own.has(it));
    search.spread(products.collect());

    let bindings = model.instances().filter(|&it| roles.of(it).is_binding);
    let (theirs, ours): (Vec<_>, Vec<_>) = bindings.partition(|&it| search.foreign.has(it));
    let theirs: Vec<_> = theirs.into_iter().flat_map(targets).collect();
    // A shape that both use is ours, though not one that is merely related to ours.
    let (mut claimed, mut spared) = (Marks::new(model), Marks::new(model));
    theirs.iter().for_each(|&shape| _ = claimed.insert(shape));
    let ours = ours.into_iter().flat_map(targets).collect();
    search.shapes(ours, &claimed, |it| spared.insert(it));
    let mut shapes = Vec::new();
    let mut met = Marks::new(model);
    search.shapes(theirs, &spared, |it| {
        let is_new = !spared.has(it) && !own.has(it) && met.insert(it);
        shapes.extend(is_new.then_some(it));
        is_new
    });
    search.spared = spared;
    search.spread(shapes);
    search.foreign
}

struct Search<'s> {
    roles: &'s Roles,
    directs: Directs<'s>,
    own: &'s Marks,
    foreign: Marks,
    spared: Marks,
    /// How many of the instances in its lists are not known to be foreign, by slot.
    members_left: HashMap<u32, usize>,
}

impl Search<'_> {
    /// Marks instances, then those that refer to one directly or list nothing else, and so on.
    fn spread(&mut self, mut pending: Vec<Instance<'_>>) {
        pending.retain(|&instance| self.foreign.insert(instance));
        while let Some(instance) = pending.pop() {
            for referrer in instance.referrers() {
                if self.foreign.has(referrer) || self.own.has(referrer) || self.spared.has(referrer)
                {
                    continue;
                }
                if self.directs.has(referrer, instance) || self.loses_last_member(referrer) {
                    self.foreign.insert(referrer);
                    pending.push(referrer);
                }
            }
        }
    }

    fn loses_last_member(&mut self, list: Instance<'_>) -> bool {
        let left = self.members_left.entry(list.slot()).or_insert_with(|| {
            let mut members: HashSet<u32> = list.target_slots().collect();
            direct_targets(list).for_each(|it| _ = members.remove(&it.slot()));
            members.len()
        });
        *left = left.saturating_sub(1);
        *left == 0
    }

    /// Walks shapes, their items, and the shapes related to them that are not `barred`.
    /// `enter` says whether to go on from an instance.
    fn shapes<'m>(
        &self,
        mut pending: Vec<Instance<'m>>,
        barred: &Marks,
        mut enter: impl FnMut(Instance<'m>) -> bool,
    ) {
        const RELATIONSHIP: NameKey = NameKey::of("representation_relationship");
        const PLACEMENT: NameKey = NameKey::of("representation_relationship_with_transformation");
        let mut followed = HashSet::default();
        while let Some(instance) = pending.pop() {
            let role = self.roles.of(instance);
            if !role.is_shape || role.is_presentation || !enter(instance) {
                continue;
            }
            pending.extend(targets(instance));
            if role.is_representation {
                let links = instance
                    .referrers()
                    .filter(|it| it.is(RELATIONSHIP) && !it.is(PLACEMENT))
                    .filter(|it| followed.insert(it.slot()));
                pending.extend(links.flat_map(targets).filter(|&it| !barred.has(it)));
            }
        }
    }
}
