//! Finds the instances that are owned by any product of a model, and records the cause of each.
//!
//! The first stage marks all that depends on product data, and the second all that depends on a
//! product's shape. For each extract, [`Foreign`](super::foreign::Foreign) then releases the part
//! that the extracted products own.

use std::cell::RefCell;

use foldhash::{HashMap, HashSet};

use super::roles::Roles;
use super::sets::{InstanceSet, LongList, MultiMap, SMALL};
use super::targets::{direct_targets, targets};
use crate::model::{Instance, Model};
use crate::schema::NameKey;

pub(super) struct Ownership<'m> {
    pub(super) roles: Roles,
    /// Cache for `is_direct`: the slots of the direct targets of each large record.
    direct_slots: RefCell<HashMap<u32, HashSet<u32>>>,
    /// The products, and the instances that depend on one.
    pub(super) of_products: Stage<'m>,
    /// The same, plus the products' shapes and the instances that depend on those.
    pub(super) all: Stage<'m>,
    /// The shapes of the products, with their items.
    pub(super) shapes: InstanceSet,
    /// The shapes that are bound to something that is no product, with their items.
    pub(super) unowned_shapes: InstanceSet,
    /// For each slot, how many bindings of products refer to it.
    pub(super) claims: HashMap<u32, usize>,
    /// The relationships of each representation, except those with a transformation.
    relationships: MultiMap,
}

/// The result of one stage of marking.
pub(super) struct Stage<'m> {
    pub(super) marks: InstanceSet,
    /// For each instance, those that this stage marked because of it.
    pub(super) dependents: MultiMap,
    long_lists: RefCell<HashMap<u32, LongList<'m>>>,
}

impl<'m> Stage<'m> {
    fn new(marks: InstanceSet, dependents: Vec<(u32, u32)>) -> Self {
        Self {
            marks,
            dependents: MultiMap::new(dependents),
            long_lists: RefCell::default(),
        }
    }

    /// How many instances in the lists of `list` are not marked, or are `released`.
    /// `None` if it lists nothing.
    pub(super) fn free_members(&self, list: Instance<'m>, released: &InstanceSet) -> Option<usize> {
        let is_unmarked = |it| !self.marks.has(it);
        if list.tape().words.len() <= SMALL {
            let members = members(list);
            let is_free = |&&it: &&Instance<'m>| is_unmarked(it) || released.has(it);
            return (!members.is_empty()).then(|| members.iter().filter(is_free).count());
        }
        let mut long_lists = self.long_lists.borrow_mut();
        let known = long_lists.entry(list.slot());
        let list = known.or_insert_with(|| LongList::new(members(list), is_unmarked));
        (!list.members.is_empty()).then(|| list.select(released).len())
    }
}

/// The instances that `list` refers to only from within lists, each once.
fn members(list: Instance<'_>) -> Vec<Instance<'_>> {
    let mut seen: HashSet<_> = direct_targets(list).collect();
    targets(list).filter(|&it| seen.insert(it)).collect()
}

impl<'m> Ownership<'m> {
    pub(super) fn new(model: &'m Model<'m>, roles: &Roles) -> Self {
        const RELATIONSHIP: NameKey = NameKey::of("representation_relationship");
        const PLACEMENT: NameKey = NameKey::of("representation_relationship_with_transformation");
        let links = model.instances_of_key(RELATIONSHIP);
        let links = links.filter(|it| !it.is(PLACEMENT));
        let ends = links.flat_map(|it| it.target_slots().map(move |end| (end, it.slot())));
        let mut this = Self {
            roles: roles.clone(),
            direct_slots: RefCell::default(),
            of_products: Stage::new(InstanceSet::default(), Vec::new()),
            all: Stage::new(InstanceSet::default(), Vec::new()),
            shapes: InstanceSet::default(),
            unowned_shapes: InstanceSet::default(),
            claims: HashMap::default(),
            relationships: MultiMap::new(ends),
        };
        let (mut marks, mut members_left) = (InstanceSet::default(), HashMap::default());
        let products = model.instances().filter(|&it| roles.of(it).is_product_data);
        let dependents = this.propagate(products.collect(), &mut marks, &mut members_left);
        this.of_products = Stage::new(marks.clone(), dependents);

        let bindings = model.instances().filter(|&it| roles.of(it).is_binding);
        let (owned, unowned): (Vec<_>, Vec<_>) = bindings.partition(|&it| marks.has(it));
        let [owned, unowned] =
            [owned, unowned].map(|it| it.into_iter().flat_map(targets).collect::<Vec<_>>());
        for shape in &owned {
            *this.claims.entry(shape.slot()).or_default() += 1;
        }
        let is_claimed = |it: Instance<'_>| this.claims.contains_key(&it.slot());
        this.unowned_shapes = this.walk_shapes(unowned, is_claimed, |_| false);
        this.shapes = this.walk_shapes(owned, |_| false, |it| this.unowned_shapes.has(it));
        let shapes = this.shapes.in_file_order(model);
        let dependents = this.propagate(shapes, &mut marks, &mut members_left);
        this.all = Stage::new(marks, dependents);
        this
    }

    /// Whether `referrer` refers to `target` other than as a member of a list that may be
    /// shortened.
    pub(super) fn is_direct(&self, referrer: Instance<'_>, target: Instance<'_>) -> bool {
        let role = self.roles.of(referrer);
        // In an IFC collection only the first list contains members: a layer also lists its styles.
        let (has_one_list, mut lists) = (role.is_ifc && role.is_collection, 0);
        let params = referrer.params().filter(move |value| {
            let is_list = value.as_list().is_some();
            lists += usize::from(is_list);
            value.as_instance().is_some() || has_one_list && !(is_list && lists == 1)
        });
        let mut slots = params.flat_map(|value| value.tape.target_slots());
        if referrer.tape().words.len() <= SMALL {
            return slots.any(|slot| slot == target.slot());
        }
        let mut cache = self.direct_slots.borrow_mut();
        let cached = cache
            .entry(referrer.slot())
            .or_insert_with(|| slots.collect());
        cached.contains(&target.slot())
    }

    /// Marks the `pending` instances and, transitively, each instance that refers directly to a
    /// marked one or whose list members are all marked. Returns the (cause, dependent) slots.
    fn propagate(
        &self,
        mut pending: Vec<Instance<'m>>,
        marks: &mut InstanceSet,
        members_left: &mut HashMap<u32, usize>,
    ) -> Vec<(u32, u32)> {
        pending.retain(|&instance| marks.insert(instance));
        // Instances with many referrers are taken last, so that few dependents are filed under
        // them.
        pending.sort_by_cached_key(|it| it.referrers().nth(SMALL).is_none());
        let mut dependents = Vec::new();
        while let Some(instance) = pending.pop() {
            for referrer in instance.referrers() {
                if marks.has(referrer) || self.unowned_shapes.has(referrer) {
                    continue;
                }
                if self.is_direct(referrer, instance) {
                    dependents.push((instance.slot(), referrer.slot()));
                } else {
                    let left = members_left.entry(referrer.slot());
                    let left = left.or_insert_with(|| members(referrer).len());
                    *left = left.saturating_sub(1);
                    if *left > 0 {
                        continue;
                    }
                    let causes = members(referrer).into_iter();
                    dependents.extend(causes.map(|it| (it.slot(), referrer.slot())));
                }
                marks.insert(referrer);
                pending.push(referrer);
            }
        }
        dependents
    }

    /// The `pending` shapes, their items, and the shapes related to them. No relationship is
    /// followed to a shape that `is_claimed`, and instances that `is_excluded` accepts are skipped.
    pub(super) fn walk_shapes(
        &self,
        mut pending: Vec<Instance<'m>>,
        is_claimed: impl Fn(Instance<'m>) -> bool,
        is_excluded: impl Fn(Instance<'m>) -> bool,
    ) -> InstanceSet {
        let (mut met, mut followed) = (InstanceSet::default(), InstanceSet::default());
        while let Some(instance) = pending.pop() {
            let role = self.roles.of(instance);
            let is_shape = role.is_shape && !role.is_presentation;
            if !is_shape || is_excluded(instance) || !met.insert(instance) {
                continue;
            }
            pending.extend(targets(instance));
            if role.is_representation {
                let links = self.relationships.instances(instance);
                let ends = links.filter(|&it| followed.insert(it)).flat_map(targets);
                pending.extend(ends.filter(|&it| !is_claimed(it)));
            }
        }
        met
    }
}
