//! The ends of usages, and the occurrences that go with them.

use super::OccurrenceKind;
use super::definition::DefinitionOccurrence;
use crate::arm::Measure;
use crate::arm::faults::target;
use crate::arm::links::Link;
use crate::arm::reading::Reading;
use crate::schema::NameKey;
use crate::{Instance, Model, Result, mim};

pub(crate) fn relating(
    relationship: mim::ProductDefinitionRelationship<'_>,
) -> Result<Instance<'_>> {
    target(relationship, "relating_product_definition")
}

/// A component of a circuit board is both an occurrence and the relationship that leads to it.
pub(crate) fn related(
    relationship: mim::ProductDefinitionRelationship<'_>,
) -> Result<Instance<'_>> {
    match is_own_end(relationship.instance()) {
        true => Ok(relationship.instance()),
        false => target(relationship, "related_product_definition"),
    }
}

pub(super) fn is_own_end(instance: Instance<'_>) -> bool {
    let [owner, end] = const {
        [
            NameKey::of("product_definition_relationship"),
            NameKey::of("related_product_definition"),
        ]
    };
    instance.cast::<mim::ProductDefinition>().is_some()
        && instance
            .attribute_value(owner, end)
            .is_some_and(|it| it.as_id().is_none())
}

/// All usages but those that only name a path of others.
pub(super) fn usages<'m>(
    model: &'m Model<'_>,
) -> impl Iterator<Item = mim::AssemblyComponentUsage<'m>> {
    let designator = const { NameKey::of("multi_level_reference_designator") };
    model
        .all()
        .filter(move |it: &mim::AssemblyComponentUsage| !it.is(designator))
}

/// The usage of an occurrence relationship, which on a circuit board is the same instance.
pub(in crate::arm) fn joined_usage(
    relationship: Instance<'_>,
) -> Option<mim::AssemblyComponentUsage<'_>> {
    let view = relationship.cast::<mim::ProductDefinitionOccurrenceRelationship>()?;
    relationship.cast().or_else(|| view.occurrence_usage().ok())
}

/// The `product_definition` that stands for the same occurrence as a usage.
pub(super) fn occurrence_of<'m>(
    reading: &Reading<'m>,
    usage: mim::AssemblyComponentUsage<'m>,
) -> Option<Instance<'m>> {
    let joint: Option<mim::ProductDefinitionOccurrenceRelationship> = usage.cast().or_else(|| {
        reading
            .sources(Link::OCCURRENCE_USAGE, usage.instance())
            .next()
    });
    let joined = joint.and_then(|it| target(it, "occurrence").ok());
    joined
        .filter(|&it| reading.nature(it).is_occurrence())
        .or_else(|| {
            related(**usage)
                .ok()
                .filter(|&it| reading.nature(it).is_occurrence())
        })
}

/// The definition that a usage without such an occurrence leads to, and how many of it.
pub(super) fn component_of<'m>(
    reading: &mut Reading<'m>,
    usage: mim::AssemblyComponentUsage<'m>,
) -> Result<(Instance<'m>, OccurrenceKind)> {
    let component = related(**usage)?;
    let kind = OccurrenceKind::gather(reading, None, Some(usage))?;
    let Some(occurrence) = component.cast::<DefinitionOccurrence>() else {
        return Ok((component, kind));
    };
    let kind = match occurrence.quantity()? {
        Some(quantity) => OccurrenceKind::Quantified(Measure::gather(reading, quantity)?),
        None => kind,
    };
    Ok((occurrence.definition()?.unwrap_or(component), kind))
}
