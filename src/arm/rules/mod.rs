//! Built-in checks of the modules' rules, which validation uses when no EXPRESS schema is bound.
//!
//! A rule is skipped if a value that it needs is malformed or of an unknown type, since structural
//! validation reports those. Strings are compared exactly, as in EXPRESS, although the readers
//! ignore case and surrounding spaces.

mod checker;
mod functions;
mod languages;
mod occurrences;

use foldhash::{HashMap, HashSet};

use self::checker::{Checker, is};
use super::found::locate;
use super::links::Link;
use super::property::{LOWER_LIMIT, UPPER_LIMIT, elements};
use super::reading::Reading;
use super::{AssemblyTree, CardinalityOfRelationship};
use crate::schema::NameKey;
use crate::{Code, Diagnostic, Instance, InstanceId, Model, Severity, mim};

/// The violations of the modules' rules, and the objects that cannot be mapped, in file order.
pub(crate) fn check(model: &Model<'_>) -> Vec<Diagnostic> {
    let mut checker = Checker {
        model,
        reading: Reading::for_all(model),
        severity: Severity::Error,
        found: Vec::new(),
    };
    checker.carriers();
    checker.groups();
    checker.cardinalities();
    checker.properties();
    checker.languages();
    checker.assemblies();
    checker.occurrences();
    if let Err(error) = checker.reading.allowance.check() {
        checker.report(&error);
    }
    locate(model, checker.found)
}

/// Evaluates `value_range.wr3`: exactly one unit must be used by exactly two of the measure items.
fn have_one_unit(limits: &[Instance<'_>]) -> Option<bool> {
    let mut users: HashMap<InstanceId, HashSet<InstanceId>> = HashMap::default();
    for limit in limits
        .iter()
        .filter(|it| is::<mim::MeasureRepresentationItem>(it))
    {
        let unit = limit.attribute("unit_component").ok()?.as_id()?;
        users.entry(unit).or_default().insert(limit.id());
    }
    Some(users.values().filter(|it| it.len() == 2).count() == 1)
}

impl<'m> Checker<'m> {
    /// Checks that no instance has more than one id, name, description or role attached to it.
    fn carriers(&mut self) {
        for (entity, label, link, carrier) in [
            ("group", "wr1", Link::ID, "id_attribute"),
            ("property_definition", "wr1", Link::ID, "id_attribute"),
            ("representation", "wr1", Link::ID, "id_attribute"),
            (
                "representation",
                "wr2",
                Link::DESCRIPTION,
                "description_attribute",
            ),
            (
                "property_definition_representation",
                "wr1",
                Link::DESCRIPTION,
                "description_attribute",
            ),
            (
                "property_definition_representation",
                "wr2",
                Link::NAME,
                "name_attribute",
            ),
            ("product_definition", "wr1", Link::NAME, "name_attribute"),
            ("configuration_design", "wr1", Link::NAME, "name_attribute"),
            ("group_assignment", "wr1", Link::ROLE, "role_association"),
            ("approval_assignment", "wr1", Link::ROLE, "role_association"),
            ("document_reference", "wr1", Link::ROLE, "role_association"),
        ] {
            let (rule, demand) = (
                format!("{entity}.{label}"),
                format!("it may have only one {carrier}"),
            );
            for owner in self.model.instances_of_key(NameKey::of(entity)) {
                self.require(
                    self.reading.linked(link, owner).len() <= 1,
                    owner,
                    &rule,
                    &demand,
                );
            }
        }
    }

    fn groups(&mut self) {
        for assignment in self.all::<mim::AppliedGroupAssignment>() {
            let items = assignment.items().into_iter().flatten().flatten();
            for group in items.filter(is::<mim::Group>) {
                let demand = format!(
                    "{} is a group, and groups nest by group_relationship",
                    group.id()
                );
                self.require(false, assignment.instance(), "groupable_item.wr1", &demand);
            }
        }
    }

    fn cardinalities(&mut self) {
        for interval in self.all::<mim::FiniteIntegerInterval>() {
            let holds = interval
                .min()
                .ok()
                .zip(interval.max().ok())
                .map(|(min, max)| min <= max);
            self.require(
                holds,
                interval.instance(),
                "finite_integer_interval.wr1",
                "min must not exceed max",
            );
        }
        // A space that is not of integers is legal, so it is only a warning.
        for cardinality in CardinalityOfRelationship::all(self.model) {
            match cardinality {
                Ok(found) => self.found.extend(found.warnings),
                Err(error) => self.report(&error),
            }
        }
    }

    fn properties(&mut self) {
        for association in self.all::<mim::GeneralPropertyAssociation>() {
            let derived = association
                .derived_definition()
                .ok()
                .and_then(Instance::cast);
            let Some(derived): Option<mim::PropertyDefinition> = derived else {
                continue;
            };
            let is_only = self
                .reading
                .linked(Link::ASSOCIATION, derived.instance())
                .len()
                == 1;
            let demand = "a property may apply only one general_property";
            self.require(
                is_only,
                association.instance(),
                "general_property_association.wr1",
                demand,
            );
            let base = association.base_definition().and_then(|it| it.name());
            let is_same = self
                .reading
                .required(base)
                .ok()
                .and_then(|name| self.equals(derived.name(), &name));
            let demand = "both properties must have the same name";
            self.require(
                is_same,
                association.instance(),
                "general_property_association.wr2",
                demand,
            );
        }
        for range in self.all::<mim::ValueRange>() {
            if let Some(limits) = elements(*range)
                .ok()
                .filter(|it| it.iter().all(|it| it.is_known()))
            {
                self.range(range, &limits);
            }
        }
    }

    fn range(&mut self, range: mim::ValueRange<'m>, limits: &[Instance<'m>]) {
        let is_set = matches!(
            range.item_element(),
            Ok(mim::CompoundItemDefinition::SetRepresentationItem(_))
        );
        let are_values = limits.iter().all(is::<mim::ValueRepresentationItem>);
        let are_alike = are_values || limits.iter().all(is::<mim::MeasureRepresentationItem>);
        let range = range.instance();
        let demand = "it must be a set of two measure items, or of two value items";
        self.require(
            is_set && limits.len() == 2 && are_alike,
            range,
            "value_range.wr1",
            demand,
        );
        let count = |name| self.named(limits, name).len();
        let demand = "it needs one `lower limit` and one `upper limit`";
        self.require(
            count(LOWER_LIMIT) == 1 && count(UPPER_LIMIT) == 1,
            range,
            "value_range.wr2",
            demand,
        );
        // As published, wr3 refuses the value items that wr1 admits. They are exempt here.
        if !(are_values && limits.len() == 2) {
            let demand = "both limits must refer to one unit";
            self.require(have_one_unit(limits), range, "value_range.wr3", demand);
        }
    }

    fn assemblies(&mut self) {
        let diagnostics = AssemblyTree::recover(self.model).diagnostics().to_vec();
        self.found.extend(
            diagnostics
                .into_iter()
                .filter(|it| [Code::ASSEMBLY_CYCLE, Code::LIMIT].contains(&it.code())),
        );
    }
}
