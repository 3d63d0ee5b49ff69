//! Finds the assembly, the component and the occurrence of a usage.

use super::OccurrenceKind;
use super::definition::DefinitionOccurrence;
use crate::arm::Measure;
use crate::arm::faults::target;
use crate::arm::links::Link;
use crate::arm::reading::Reading;
use crate::schema::NameKey;
use crate::{Instance, Model, Result, mim};

/// The relating end, which for a usage is the assembly.
pub(crate) fn relating(
    relationship: mim::ProductDefinitionRelationship<'_>,
) -> Result<Instance<'_>> {
    target(relationship, "relating_product_definition")
}

/// The related end, which for a usage is the component. In AP210, a component of a circuit board is
/// one instance that is both the relationship and its related end.
pub(crate) fn related(
    relationship: mim::ProductDefinitionRelationship<'_>,
) -> Result<Instance<'_>> {
    match is_own_end(relationship.instance()) {
        true => Ok(relationship.instance()),
        false => target(relationship, "related_product_definition"),
    }
}

/// Whether the instance is a definition and also a relationship that has no separate related end.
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

/// All usages except multi-level reference designators, which only name a path of other usages.
pub(super) fn usages<'m>(
    model: &'m Model<'_>,
) -> impl Iterator<Item = mim::AssemblyComponentUsage<'m>> {
    let designator = const { NameKey::of("multi_level_reference_designator") };
    model
        .all()
        .filter(move |it: &mim::AssemblyComponentUsage| !it.is(designator))
}

/// The usage of an occurrence relationship. On a circuit board, both are the same instance.
pub(in crate::arm) fn joined_usage(
    relationship: Instance<'_>,
) -> Option<mim::AssemblyComponentUsage<'_>> {
    let view = relationship.cast::<mim::ProductDefinitionOccurrenceRelationship>()?;
    relationship.cast().or_else(|| view.occurrence_usage().ok())
}

/// The occurrence's own `product_definition` that goes with a usage, if there is one.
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

/// The component's definition and the kind of occurrence, for a usage that has no
/// [`occurrence_of`].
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
