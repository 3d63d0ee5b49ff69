//! All that belongs to some products.

use std::collections::BTreeMap;

use super::direct::Directs;
use super::roles::Roles;
use super::{Marks, foreign, structure, targets};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Instance, Model};
use crate::transform::content::{Field, fields};
use crate::transform::copy::warning;

/// Also gives a warning for each unknown type that may belong to them, but is left out.
pub(super) fn of<'m>(
    model: &'m Model<'m>,
    roles: &Roles,
    products: Vec<Instance<'m>>,
) -> (Marks, Vec<Diagnostic>) {
    let (subjects, mut pending) = structure::of(model, roles, products);
    pending.extend(model.instances_of("ifcproject"));
    let foreign = foreign::of(model, roles, &subjects);
    let others: Vec<_> = model.instances().filter(|&it| foreign.has(it)).collect();
    let mut search = Search {
        roles,
        directs: Directs::new(roles),
        foreign,
        is_alone: others.is_empty(),
        shared: Marks::reachable(model, others),
        subjects,
        kept: Marks::new(model),
        whole: Marks::new(model),
        refused: Marks::new(model),
        unasked: Vec::new(),
        needed: pending,
        unknown: BTreeMap::new(),
    };
    search.run();
    search.needed = model
        .instances()
        .filter(|&it| search.relates_only_kept(it))
        .collect();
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
    roles: &'s Roles,
    directs: Directs<'s>,
    foreign: Marks,
    /// Whether nothing is foreign.
    is_alone: bool,
    /// What foreign instances need.
    shared: Marks,
    /// The products, what was kept for pointing back at them, and objects that only they use. All
    /// that refers to one of these is wanted, whereas a unit has referrers all over the file.
    subjects: Marks,
    kept: Marks,
    /// Kept with all that it refers to, but for foreign members of lists.
    whole: Marks,
    refused: Marks,
    /// To be kept whole.
    needed: Vec<Instance<'m>>,
    /// Kept, with referrers yet to be looked at.
    unasked: Vec<Instance<'m>>,
    unknown: BTreeMap<&'m str, Instance<'m>>,
}

impl<'m> Search<'m, '_> {
    fn run(&mut self) {
        loop {
            if let Some(instance) = self.needed.pop() {
                if self.whole.insert(instance) {
                    self.keep(instance, None);
                }
            } else if let Some(instance) = self.unasked.pop() {
                instance
                    .referrers()
                    .for_each(|referrer| self.consider(referrer, instance));
            } else {
                return;
            }
        }
    }

    /// Needs what it refers to, but for the list that holds `member`: that gets no more than is
    /// kept anyway.
    fn keep(&mut self, instance: Instance<'m>, member: Option<Instance<'m>>) {
        if self.kept.insert(instance) {
            self.unasked.push(instance);
            if self.roles.of(instance).is_characterized && !self.shared.has(instance) {
                self.subjects.insert(instance);
            }
        }
        for field in &fields(instance) {
            if member.is_some_and(|member| field.members().any(|it| it == member)) {
                continue;
            }
            let may_cut = self.may_cut(instance, field);
            let targets = field.value.nodes.target_slots();
            let targets = targets.map(|slot| instance.model().at(slot));
            self.needed
                .extend(targets.filter(|&it| !(may_cut && self.foreign.has(it))));
        }
    }

    /// Whether the field is a list that means the same without its foreign members.
    fn may_cut(&self, instance: Instance<'_>, field: &Field<'_>) -> bool {
        (self.roles.of(instance).is_collection || field.is_unordered())
            && field.members().any(|member| !self.foreign.has(member))
            && field.members().count() == field.value.nodes.words.len() - 1
    }

    fn consider(&mut self, referrer: Instance<'m>, target: Instance<'m>) {
        let role = self.roles.of(referrer);
        let of_target = self.roles.of(target);
        let may_relate_shape =
            !referrer.is_known() && of_target.is_representation && !of_target.is_presentation;
        // IFC's relationships all have a direction, which the structure has followed.
        let is_about_subject = !role.is_ifc && (self.subjects.has(target) || may_relate_shape);
        if self.subjects.has(referrer)
            || self.refused.has(referrer)
            || !(is_about_subject || role.is_collection || role.describes(target))
        {
            return;
        }
        let is_direct = self.directs.has(referrer, target);
        let is_wanted = is_about_subject
            || match is_direct {
                true => role.describes(target),
                false => role.is_collection && !(role.is_presentation && of_target.is_value),
            };
        if !is_wanted {
            return;
        }
        let drags_foreign = |field: &Field<'_>| {
            field.members().any(|it| self.foreign.has(it)) && !self.may_cut(referrer, field)
        };
        if self.foreign.has(referrer) || fields(referrer).iter().any(drags_foreign) {
            self.refused.insert(referrer);
            if self.subjects.has(target) && !referrer.is_known() && !role.is_collection {
                self.unknown.entry(referrer.type_name()).or_insert(referrer);
            }
            return;
        }
        self.subjects.insert(referrer);
        if self.kept.has(referrer) {
            // It has more to ask now that it is a subject.
            self.unasked.push(referrer);
        } else if role.is_collection && !is_direct && !(role.is_presentation && self.is_alone) {
            if !role.is_presentation {
                self.whole.insert(referrer);
            }
            self.keep(referrer, Some(target));
        } else {
            self.needed.push(referrer);
        }
    }

    /// Whether it is a free-standing statement about nothing but what is kept.
    fn relates_only_kept(&self, instance: Instance<'_>) -> bool {
        let role = self.roles.of(instance);
        let mut ends = targets(instance).filter(|&it| match role.is_ifc_relationship {
            true => self.roles.is_ifc_object(it),
            false => !(self.roles.of(it).is_value && self.kept.has(it)),
        });
        let is_item = role.is_value || role.is_shape && instance.is_known();
        !(self.kept.has(instance) || self.foreign.has(instance) || is_item)
            && ends.next().is_some_and(|first| self.kept.has(first))
            && ends.all(|it| self.kept.has(it))
            && !self.roles.is_ifc_object(instance)
            && instance.referrers().next().is_none()
    }
}
