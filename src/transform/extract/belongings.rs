//! Searches for all the instances that belong to the extracted products.

use std::collections::BTreeMap;

use super::foreign::Foreign;
use super::index::{Index, ends};
use super::roles::{Roles, is_plain_list};
use super::sets::InstanceSet;
use super::shared::Shared;
use super::targets::targets;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::Instance;
use crate::transform::content::{Field, fields};
use crate::transform::copy::warning;

/// How much of an assembly is extracted.
#[derive(Clone, Copy)]
pub(super) enum Scope<'s> {
    Whole,
    /// Leaves out its components, and these items of its shape, which represent them.
    #[cfg_attr(not(feature = "cad"), allow(dead_code))]
    WithoutComponents(&'s InstanceSet),
}

/// The instances to keep for `products`, and a warning for each unknown entity type that may belong
/// to them but is left out.
pub(super) fn of<'m>(
    index: &Index<'m>,
    products: Vec<Instance<'m>>,
    scope: Scope<'_>,
) -> (InstanceSet, Vec<Diagnostic>) {
    let (model, roles) = (index.model, &index.ownership.roles);
    let is_whole = matches!(scope, Scope::Whole);
    let (subjects, mut pending) = index.structure.below(roles, products, is_whole);
    pending.extend(model.instances_of("ifcproject"));
    let is_excluded = |it| matches!(scope, Scope::WithoutComponents(items) if items.has(it));
    let mut search = Search {
        index,
        roles,
        foreign: Foreign::new(model, &index.ownership, &subjects, is_excluded),
        shared: Shared::default(),
        subjects,
        kept: InstanceSet::default(),
        whole: InstanceSet::default(),
        refused: InstanceSet::default(),
        unvisited: Vec::new(),
        needed: pending,
        unknown: BTreeMap::new(),
    };
    search.run();
    let kept = search.kept.in_file_order(model).into_iter();
    let root_relations = kept.flat_map(|it| index.root_relations.instances(it));
    search.needed = root_relations
        .filter(|&it| search.relates_only_kept(it))
        .collect();
    search.needed.sort_unstable_by_key(|it| it.slot());
    search.run();

    let warn = |(name, first): (&str, Instance<'_>)| {
        let message = format!(
            "instances of {name}, such as {}, also refer to products that are not extracted, and \
             are left out; the file's schema would tell whether they are usages",
            first.id()
        );
        warning(model, Code::LEFT_OUT, message).about(first.id())
    };
    (search.kept, search.unknown.into_iter().map(warn).collect())
}

struct Search<'m, 's> {
    index: &'s Index<'m>,
    roles: &'s Roles,
    foreign: Foreign<'s>,
    shared: Shared<'m>,
    /// The products, the referrers kept to describe them, and objects that only they use.
    subjects: InstanceSet,
    kept: InstanceSet,
    /// Instances that are kept with all their targets, except for foreign members of lists.
    whole: InstanceSet,
    /// Referrers that are foreign, or that would bring in something foreign.
    refused: InstanceSet,
    /// Work list: instances to keep whole.
    needed: Vec<Instance<'m>>,
    /// Work list: kept instances whose referrers have yet to be considered.
    unvisited: Vec<Instance<'m>>,
    unknown: BTreeMap<&'m str, Instance<'m>>,
}

impl<'m> Search<'m, '_> {
    fn run(&mut self) {
        loop {
            if let Some(instance) = self.needed.pop() {
                if self.whole.insert(instance) {
                    self.keep(instance, None);
                }
            } else if let Some(instance) = self.unvisited.pop() {
                let is_subject = self.subjects.has(instance);
                for referrer in self
                    .index
                    .candidate_referrers(instance, is_subject, &self.foreign)
                {
                    self.consider(referrer, instance);
                }
            } else {
                return;
            }
        }
    }

    /// Keeps an instance and queues its targets. A list that contains `member` is skipped, so that
    /// it ends up with only the members that are kept for other reasons.
    fn keep(&mut self, instance: Instance<'m>, member: Option<Instance<'m>>) {
        if self.kept.insert(instance) {
            self.unvisited.push(instance);
            if self.roles.of(instance).is_characterized && !self.shared.has(instance, &self.foreign)
            {
                self.subjects.insert(instance);
            }
        }
        for field in &fields(instance) {
            let lists = |member| match self.index.long_list(instance, field) {
                Some(list) => list.has(member),
                None => field.members().any(|it| it == member),
            };
            if member.is_some_and(lists) {
                continue;
            }
            if let Some(members) = self.own_members(instance, field) {
                self.needed.extend(members);
            } else {
                let targets = field.value.tape.target_slots();
                self.needed
                    .extend(targets.map(|slot| instance.model().at(slot)));
            }
        }
    }

    /// The members of a list that are not foreign. `None` if the list cannot be shortened, or would
    /// become empty.
    fn own_members(&self, instance: Instance<'m>, field: &Field<'m>) -> Option<Vec<Instance<'m>>> {
        let is_set = self.roles.of(instance).is_collection || field.is_unordered();
        let members = match self.index.long_list(instance, field) {
            Some(list) => list.select(&self.foreign.released),
            None if is_set && is_plain_list(field) => {
                let members = field.members();
                members.filter(|&it| !self.foreign.has(it)).collect()
            }
            None => return None,
        };
        (!members.is_empty()).then_some(members)
    }

    /// Decides whether to keep `referrer`, which refers to the kept instance `target`.
    fn consider(&mut self, referrer: Instance<'m>, target: Instance<'m>) {
        let role = self.roles.of(referrer);
        if role.owns(target) {
            return self.needed.push(referrer);
        }
        if self.subjects.has(referrer) || self.refused.has(referrer) {
            return;
        }
        let needs_foreign = |field: &Field<'m>| {
            self.own_members(referrer, field).is_none()
                && field.members().any(|it| self.foreign.has(it))
        };
        if self.foreign.has(referrer) || fields(referrer).iter().any(needs_foreign) {
            self.refused.insert(referrer);
            if self.subjects.has(target) && !referrer.is_known() && !role.is_collection {
                self.unknown.entry(referrer.type_name()).or_insert(referrer);
            }
            return;
        }
        self.subjects.insert(referrer);
        let is_member = role.is_collection && !self.index.ownership.is_direct(referrer, target);
        if self.kept.has(referrer) {
            // It has just become a subject, so more of its referrers are candidates.
            self.unvisited.push(referrer);
        } else if is_member && !(role.is_presentation && self.foreign.is_empty()) {
            if !role.is_presentation {
                self.whole.insert(referrer);
            }
            self.keep(referrer, Some(target));
        } else {
            self.needed.push(referrer);
        }
    }

    /// Whether a root relation is not kept yet, and relates only instances that are.
    fn relates_only_kept(&self, relation: Instance<'_>) -> bool {
        let is_kept = |it| self.kept.has(it);
        !(is_kept(relation) || self.foreign.has(relation))
            && match self.roles.of(relation).is_ifc_relationship {
                true => ends(relation, self.roles).all(is_kept),
                false => targets(relation).all(is_kept),
            }
    }
}
