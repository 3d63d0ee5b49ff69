//! What is worked out once for a model, for any number of extracts.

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
    /// Each [statement](is_statement), under one instance that must be kept for it to be kept.
    pub(super) root_relations: MultiMap,
    /// `None` for a list that holds more than instances.
    long_lists: RefCell<HashMap<FieldKey, Option<Rc<LongList<'m>>>>>,
    /// The referrers that matter to an instance with very many, as a subject and as none.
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

    /// The field, if it is a long list of instances. Those that no product owns are its common ones.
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

    /// The referrers that may come along with `target`, in file order. All that refers to a
    /// subject may, whereas a unit has referrers all over the file.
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
        // A foreign one is refused. That matters only if its type is unknown, for the warning.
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
        // IFC's relationships all have a direction, which the structure has followed.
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

/// Whether it says something about other instances, and nothing refers to it.
fn is_root_relation(instance: Instance<'_>, roles: &Roles) -> bool {
    let role = roles.of(instance);
    let is_item = role.is_value || role.is_shape && instance.is_known();
    !is_item && instance.referrers().next().is_none() && !roles.is_ifc_object(instance)
}

/// The instances that a statement is about. Mere values are none of them.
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

/// Files each statement under the end that is in the fewest, so that few products come upon it.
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
