//! The rules of part occurrences (ISO/TS 10303-1715).

use std::borrow::Cow;

use super::checker::{Checker, is};
use crate::arm::faults::{malformed, target, untyped};
use crate::arm::links::Link;
use crate::arm::nature::{
    FUNCTIONAL_DEFINITION, FUNCTIONAL_OCCURRENCE, PART_DEFINITION, PART_OCCURRENCE,
};
use crate::arm::occurrence::basis::{DEFINITION_USAGE, OCCURRENCE_DESIGN, definition_usages};
use crate::arm::occurrence::kind::{
    QUANTIFIED, QUANTITY, QuantityNames, SELECTED, SELECTED_USAGE, SELECTION, SELECTION_CONTROL,
    SINGLE, SPECIFIED,
};
use crate::arm::occurrence::usage::{joined_usage, related, relating};
use crate::{Instance, Severity, mim};

impl<'m> Checker<'m> {
    pub(super) fn occurrences(&mut self) {
        for joint in self.all::<mim::ProductDefinitionOccurrenceRelationship>() {
            self.joint(joint);
        }
        for usage in self.all::<mim::QuantifiedAssemblyComponentUsage>() {
            let value = usage
                .quantity()
                .and_then(|it| it.attribute("value_component"))
                .ok();
            let value = value.and_then(|it| untyped(it).as_real());
            let rule = "quantified_assembly_component_usage.wr1";
            self.require(
                value.map(|it| it > 0.0),
                usage.instance(),
                rule,
                "its quantity must be positive",
            );
        }
        // These schemas do not include the module's global rules, so a violation is only a warning.
        if self.follows(&["AP239", "CONFIG_CONTROL_DESIGN", "PDM_SCHEMA"]) {
            self.severity = Severity::Warning;
        }
        for definition in self.all::<mim::ProductDefinition>() {
            if self
                .reading
                .context(definition.instance())
                .is_some_and(|it| it == PART_OCCURRENCE)
            {
                self.part_occurrence(definition);
            }
        }
        for relationship in self.all::<mim::ProductDefinitionRelationship>() {
            self.relationship(relationship);
        }
        self.functions();
        self.severity = Severity::Error;
    }

    fn joint(&mut self, joint: mim::ProductDefinitionOccurrenceRelationship<'m>) -> Option<()> {
        let (occurrence, usage) = (
            target(joint, "occurrence").ok()?,
            joined_usage(joint.instance())?,
        );
        let (assembly, component) = (relating(**usage).ok()?, related(**usage).ok()?);
        let version =
            |it: Instance<'m>| target(it.cast::<mim::ProductDefinition>()?, "formation").ok();
        let is_same_version = version(occurrence)
            .zip(version(component))
            .map(|(a, b)| a == b);
        for (holds, label, demand) in [
            (
                Some(assembly != occurrence),
                "wr1",
                "the occurrence must not be the assembly of the usage",
            ),
            (
                Some(component != occurrence),
                "wr2",
                "the occurrence must not be the component of the usage",
            ),
            (
                is_same_version,
                "wr3",
                "the occurrence and the component must have one formation",
            ),
        ] {
            if holds == Some(false) {
                let rule = format!("product_definition_occurrence_relationship.{label}");
                self.require(false, joint.instance(), &rule, demand);
            }
        }
        Some(())
    }

    fn relationship(&mut self, relationship: mim::ProductDefinitionRelationship<'m>) -> Option<()> {
        let (instance, name) = (relationship.instance(), relationship.name().ok()?);
        if name == SELECTED_USAGE && is::<mim::AssemblyComponentUsage>(&instance) {
            let rule = "selected_instance_usage_requires_representation.wr1";
            self.require(
                self.has_selection(instance),
                instance,
                rule,
                SELECTION_DEMAND,
            );
        } else if name == DEFINITION_USAGE {
            let ends = (
                self.reading.context(relating(relationship).ok()?)?,
                self.reading.context(related(relationship).ok()?)?,
            );
            // As published, the rule refuses function occurrences, although the module maps them
            // this way. They are accepted here.
            let pairs = [
                (PART_DEFINITION, PART_OCCURRENCE),
                (FUNCTIONAL_DEFINITION, FUNCTIONAL_OCCURRENCE),
            ];
            let rule = "restrict_product_definitions_for_definition_usage.wr1";
            let demand = "it must lead from a `part definition` to a `part occurrence`";
            self.require(pairs.contains(&(&ends.0, &ends.1)), instance, rule, demand);
        }
        Some(())
    }

    fn part_occurrence(&mut self, view: mim::ProductDefinition<'m>) {
        let occurrence = view.instance();
        let holds = self.is_of_a_part(view);
        let demand = "its product must be in the category `part`, `raw material` or `tool`";
        self.require(
            holds,
            occurrence,
            "restrict_part_occurrence_category.wr1",
            demand,
        );

        // Without a name, the rule evaluates to UNKNOWN and passes. Warn instead.
        let name = self.derived_name(occurrence);
        if self.reading.linked(Link::NAME, occurrence).is_empty() {
            self.report(&malformed(occurrence, "no name_attribute gives its kind"));
        }
        let kinds = [SINGLE, QUANTIFIED, SELECTED, SPECIFIED];
        let holds = name.as_deref().map(|it| kinds.contains(&it));
        let demand =
            "a name_attribute must call it a single, quantified, selected or specified instance";
        self.require(holds, occurrence, "restrict_part_occurrence.wr1", demand);

        let usages = definition_usages(&self.reading, occurrence)
            .filter(|it| self.equals(it.name(), DEFINITION_USAGE) == Some(true));
        let designs = self
            .reading
            .sources::<mim::ConfigurationDesign>(Link::DESIGN, occurrence)
            .filter(|it| self.derived_name(it.instance()).as_deref() == Some(OCCURRENCE_DESIGN))
            .flat_map(|it| target(it, "configuration"))
            .filter(|it| !is::<mim::ProductIdentification>(it));
        let holds = usages.count() == 1 || designs.count() == 1;
        let demand = "it needs one `definition usage`, or one `occurrence usage definition`";
        self.require(holds, occurrence, "restrict_part_occurrence.wr2", demand);

        let joints = self.reading.linked(Link::OCCURRENCE, occurrence);
        let mut usages = self
            .reading
            .sources::<mim::ProductDefinitionUsage>(Link::RELATED, occurrence);
        // An instance of an unknown type may be a usage.
        let holds = !joints.is_empty()
            || usages.next().is_some()
            || occurrence.referrers().any(|it| !it.is_known());
        let demand = "it must be in a usage, or in an occurrence relationship";
        self.require(holds, occurrence, "restrict_part_occurrence.wr3", demand);

        match name.as_deref().unwrap_or_default() {
            SELECTED => {
                let holds = self.has_selection(occurrence);
                self.require(
                    holds,
                    occurrence,
                    "restrict_part_occurrence.wr4",
                    SELECTION_DEMAND,
                );
            }
            QUANTIFIED => {
                let is_quantity = |items: &&Vec<Instance<'m>>| {
                    items.len() == 1
                        && self
                            .named(items, QUANTITY.item)
                            .iter()
                            .any(is::<mim::MeasureRepresentationItem>)
                };
                let properties = self.properties_named(occurrence, QUANTITY);
                let holds = properties
                    .iter()
                    .any(|it| it.iter().filter(is_quantity).count() == 1);
                let demand = "it needs an `occurrence quantity`, whose `quantity` holds only a `quantity measure`";
                self.require(holds, occurrence, "restrict_part_occurrence.wr5", demand);
            }
            SPECIFIED => {
                let mut usages = joints.into_iter().filter_map(joined_usage);
                let holds = usages.any(|it| is::<mim::SpecifiedHigherUsageOccurrence>(&it));
                let demand = "it must be joined to a specified_higher_usage_occurrence";
                self.require(holds, occurrence, "restrict_part_occurrence.wr6", demand);
            }
            _ => {}
        }
    }

    /// The derived attribute `name`: the value of the `name_attribute`, if there is exactly one.
    fn derived_name(&self, owner: Instance<'m>) -> Option<Cow<'m, str>> {
        let [carrier] = self.reading.linked(Link::NAME, owner)[..] else {
            return None;
        };
        let name = carrier.cast::<mim::NameAttribute>()?.attribute_value();
        self.reading.required(name).ok()
    }

    fn is_of_a_part(&self, definition: mim::ProductDefinition<'m>) -> Option<bool> {
        let product = definition.formation().ok()?.of_product().ok()?;
        let categories = self
            .reading
            .sources::<mim::ProductCategory>(Link::CATEGORY, product.instance());
        let mut names = categories.flat_map(|it| self.reading.required(it.name()));
        Some(names.any(|it| ["part", "raw material", "tool"].contains(&&*it)))
    }

    /// The items of the owner's quantity properties, grouped by property and then by
    /// representation.
    fn properties_named(
        &self,
        owner: Instance<'m>,
        names: QuantityNames,
    ) -> Vec<Vec<Vec<Instance<'m>>>> {
        let representations = |property: mim::PropertyDefinition<'m>| {
            let uses = self
                .reading
                .sources(Link::REPRESENTATION, property.instance());
            let all =
                uses.flat_map(|it: mim::PropertyDefinitionRepresentation| it.used_representation());
            let all = all.filter(|it| self.equals(it.name(), names.representation) == Some(true));
            let items = all.flat_map(|it| it.attribute("representation.items").ok()?.as_list());
            let items = self.reading.allowance.bound(items);
            let items = items.map(|it| it.filter_map(|it| it.as_instance()).collect());
            let pay =
                |items: &Vec<Instance<'m>>| self.reading.allowance.spend(size_of_val(&**items));
            items.inspect(pay).collect()
        };
        let properties = self
            .reading
            .sources::<mim::PropertyDefinition>(Link::PROPERTY, owner);
        properties
            .filter(|it| self.equals(it.name(), names.property) == Some(true))
            .map(representations)
            .collect()
    }

    fn has_selection(&self, owner: Instance<'m>) -> bool {
        let properties = self.properties_named(owner, SELECTION);
        let [representations] = &properties[..] else {
            return false;
        };
        let [items] = &representations[..] else {
            return false;
        };
        let named = self.named(items, SELECTION.item);
        let quantities = named
            .iter()
            .filter(|it| is::<mim::MeasureRepresentationItem>(it) || is::<mim::ValueRange>(it));
        let has_control = self
            .named(items, SELECTION_CONTROL)
            .iter()
            .any(is::<mim::DescriptiveRepresentationItem>);
        let is_open = named
            .iter()
            .all(|it| is::<mim::ValueRange>(it) || is::<mim::QualifiedRepresentationItem>(it));
        items.len() <= 2 && quantities.count() == 1 && (has_control || is_open)
    }
}

const SELECTION_DEMAND: &str = "it needs one `occurrence selection`, whose `selection criteria` hold a \
    `selection quantity` that is a range or limit, or comes with a `selection control`";
