//! The index that is built once for a model and serves any number of extracts.

use std::cell::RefCell;
use std::rc::Rc;

use foldhash::HashMap;

use super::foreign::Foreign;
use super::ownership::Ownership;
use super::roles::{Roles, is_plain_list};
use super::sets::{LongList, MultiMap, SMALL};
use super::structure::Structure;
use super::targets::targets;
use crate::model::{Instance, Model};
use crate::transform::content::Field;

/// The slot of an instance, and the position of a parameter.
type FieldKey = (u32, usize);

pub(super) struct Index<'m> {
    pub(super) model: &'m Model<'m>,
    pub(super) structure: Structure<'m>,
    pub(super) ownership: Ownership<'m>,
    /// Each [root relation](is_root_relation), under one of the instances that it relates.
    pub(super) root_relations: MultiMap,
    /// Cache for `long_list`. `None` for a list that contains more than instances.
    long_lists: RefCell<HashMap<FieldKey, Option<Rc<LongList<'m>>>>>,
    /// Cache of the candidate referrers of instances that have many, by slot and `is_subject`.
    many_referrers: RefCell<HashMap<(u32, bool), LongList<'m>>>,
}

impl<'m> Index<'m> {
    pub(super) fn new(model: &'m Model<'m>, roles: &Roles) -> Self {
        Self {
            model,
            structure: Structure::new(model),
            ownership: Ownership::new(model, roles),
            root_relations: root_relations(model, roles),
            long_lists: RefCell::default(),
            many_referrers: RefCell::default(),
        }
    }

    /// The indexed form of a field that is a long list of instances. Members that no product owns
    /// are common to all extracts.
    pub(super) fn long_list(
        &self,
        instance: Instance<'m>,
        field: &Field<'m>,
    ) -> Option<Rc<LongList<'m>>> {
        if !self.ownership.roles.is_long_list(instance, field) {
            return None;
        }
        let is_unowned = |it| !self.ownership.all.marks.has(it);
        let new =
            || is_plain_list(field).then(|| LongList::new(field.members(), is_unowned).into());
        let mut lists = self.long_lists.borrow_mut();
        let key = (instance.slot(), field.position);
        lists.entry(key).or_insert_with(new).clone()
    }

    /// The referrers that may be kept along with `target`, in file order. In STEP, all referrers of
    /// a subject qualify. For other instances, such as a unit that the whole file uses, only those
    /// that describe or list it do.
    pub(super) fn candidate_referrers(
        &self,
        target: Instance<'m>,
        is_subject: bool,
        foreign: &Foreign<'_>,
    ) -> Vec<Instance<'m>> {
        let all = || {
            let referrers = target.referrers();
            referrers.filter(|&it| self.is_candidate(it, target, is_subject))
        };
        if target.referrers().nth(SMALL).is_none() {
            return all().collect();
        }
        // Foreign referrers can be skipped, except those of unknown type, which cause a warning.
        let is_common = |it: Instance<'_>| !self.ownership.all.marks.has(it) || !it.is_known();
        let mut known = self.many_referrers.borrow_mut();
        let known = known.entry((target.slot(), is_subject));
        let referrers = known.or_insert_with(|| LongList::new(all(), is_common));
        referrers.select(&foreign.released)
    }

    fn is_candidate(&self, referrer: Instance<'_>, target: Instance<'_>, is_subject: bool) -> bool {
        let roles = &self.ownership.roles;
        let (role, of_target) = (roles.of(referrer), roles.of(target));
        let may_relate_shape =
            !referrer.is_known() && of_target.is_representation && !of_target.is_presentation;
        // IFC relationships all have a direction, and `Structure` has already followed them.
        if role.owns(target) || !role.is_ifc && (is_subject || may_relate_shape) {
            return true;
        }
        let describes = role.describes(target);
        let lists = role.is_collection && !(role.is_presentation && of_target.is_value);
        (describes || lists)
            && match self.ownership.is_direct(referrer, target) {
                true => describes,
                false => lists,
            }
    }
}

/// Whether nothing refers to the instance, and it is no value, shape item or IFC object.
fn is_root_relation(instance: Instance<'_>, roles: &Roles) -> bool {
    let role = roles.of(instance);
    let is_item = role.is_value || role.is_shape && instance.is_known();
    !is_item && instance.referrers().next().is_none() && !roles.is_ifc_object(instance)
}

/// The instances that a root relation relates, not counting plain values.
pub(super) fn ends<'m>(
    relation: Instance<'m>,
    roles: &Roles,
) -> impl Iterator<Item = Instance<'m>> {
    let is_ifc_relationship = roles.of(relation).is_ifc_relationship;
    targets(relation).filter(move |&it| match is_ifc_relationship {
        true => roles.is_ifc_object(it),
        false => !roles.of(it).is_value,
    })
}

/// Lists each root relation under the end that has the fewest, so that few extracts look at it.
fn root_relations(model: &Model<'_>, roles: &Roles) -> MultiMap {
    let all = model.instances().filter(|&it| is_root_relation(it, roles));
    let all: Vec<_> = all.collect();
    let mut counts = HashMap::<Instance<'_>, usize>::default();
    for end in all.iter().flat_map(|&it| ends(it, roles)) {
        *counts.entry(end).or_default() += 1;
    }
    MultiMap::new(all.into_iter().filter_map(|relation| {
        let rarest = ends(relation, roles).min_by_key(|end| counts[end])?;
        Some((rarest.slot(), relation.slot()))
    }))
}
