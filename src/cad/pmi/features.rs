//! Finds the faces of a shape aspect, and the product that it belongs to.

use foldhash::HashSet;

use crate::arm::faults::untyped;
use crate::arm::links::Link;
use crate::arm::reading::Reading;
use crate::cad::attributes::reference;
use crate::{Instance, InstanceId, Value};

pub(super) const RELATING: &str = "shape_aspect_relationship.relating_shape_aspect";
pub(super) const RELATED: &str = "shape_aspect_relationship.related_shape_aspect";

/// Relationships between two features, of which neither is a member of the other.
const NO_MEMBERSHIPS: [&str; 2] = ["dimensional_location", "shape_aspect_associativity"];
/// Aspects that a feature is related to, but that are not its members.
const NO_MEMBERS: [&str; 4] = ["datum", "datum_target", "datum_system", "tolerance_zone"];
/// Usages that lead to a drawn annotation or a requirement, and not to geometry.
const NO_GEOMETRY: [&str; 2] = [
    "draughting_model_item_association",
    "pmi_requirement_item_association",
];

fn is_any(instance: Instance<'_>, entities: &[&str]) -> bool {
    entities.iter().any(|it| instance.is_a(it))
}

/// The shape aspects that a tolerance or a dimension is about: two for a location, none for a
/// whole part.
pub(super) fn aspects_of<'m>(reading: &mut Reading<'m>, target: Instance<'m>) -> Vec<Instance<'m>> {
    let ends: &[&str] = if target.is_a("shape_aspect_relationship") {
        &[RELATING, RELATED]
    } else if target.is_a("shape_aspect") {
        // This includes a size that is its own datum feature.
        return vec![target];
    } else if target.is_a("dimensional_size") {
        &["dimensional_size.applies_to"]
    } else {
        if !target.is_a("product_definition_shape") {
            reading.warn(target, "expected a shape aspect, a dimension or a shape");
        }
        &[]
    };
    let ends = ends.iter().map(|it| reference(target, it));
    ends.filter_map(|it| reading.keep(it)).collect()
}

/// The product definition, or the usage, that a shape or one of its aspects belongs to.
pub(super) fn definition_of<'m>(
    reading: &mut Reading<'m>,
    subject: Instance<'m>,
) -> Option<InstanceId> {
    let shape = match subject.is_a("product_definition_shape") {
        true => Ok(subject),
        false => reference(subject, "shape_aspect.of_shape"),
    };
    let definition = shape.and_then(|it| reference(it, "property_definition.definition"));
    reading.keep(definition).map(Instance::id)
}

/// The aspects at the `other_end` of the relationships that `link` finds for an aspect.
pub(super) fn neighbours<'m>(
    reading: &mut Reading<'m>,
    aspect: Instance<'m>,
    link: Link,
    other_end: &str,
) -> Vec<Instance<'m>> {
    let relationships = reading.linked(link, aspect).into_iter();
    let relationships = relationships.filter(|&it| !is_any(it, &NO_MEMBERSHIPS));
    relationships
        .filter_map(|it| reading.keep(reference(it, other_end)))
        .collect()
}

/// The representations that the properties of an aspect give as its shape.
pub(super) fn shapes_of<'m>(reading: &mut Reading<'m>, aspect: Instance<'m>) -> Vec<Instance<'m>> {
    let properties = reading.linked(Link::PROPERTY, aspect).into_iter();
    let links: Vec<_> = properties
        .flat_map(|it| reading.linked(Link::REPRESENTATION, it))
        .collect();
    let used = links
        .into_iter()
        .map(|it| reference(it, "used_representation"));
    used.filter_map(|it| reading.keep(it))
        .filter(|it| it.is_a("shape_representation"))
        .collect()
}

/// The faces, edges and other items of some aspects and of all their members, each once.
pub(super) fn items_of<'m>(reading: &mut Reading<'m>, aspects: &[Instance<'m>]) -> Vec<InstanceId> {
    let mut seen = HashSet::default();
    let mut items = Vec::new();
    let mut waiting: Vec<_> = aspects.iter().rev().copied().collect();
    while let Some(aspect) = waiting.pop() {
        if !seen.insert(aspect) {
            continue;
        }
        if !aspect.is_a("shape_aspect") && aspect.is_known() {
            reading.warn(aspect, "expected a shape aspect");
            continue;
        }
        let own = own_items(reading, aspect).into_iter();
        items.extend(own.filter(|&it| seen.insert(it)).map(Instance::id));
        let members = neighbours(reading, aspect, Link::ASPECT_RELATING, RELATED).into_iter();
        waiting.extend(members.rev().filter(|&it| !is_any(it, &NO_MEMBERS)));
    }
    items
}

fn own_items<'m>(reading: &mut Reading<'m>, aspect: Instance<'m>) -> Vec<Instance<'m>> {
    const ITEM: &str = "item_identified_representation_usage.identified_item";
    let mut items = Vec::new();
    for usage in reading.linked(Link::ITEM_USAGE, aspect) {
        if is_any(usage, &NO_GEOMETRY) {
            continue;
        }
        let is_list = |it: Value<'_>| untyped(it).as_list().is_some();
        match usage.attribute(ITEM).is_ok_and(is_list) {
            true => items.extend(reading.instances_at(usage, ITEM)),
            false => items.extend(reading.keep(reference(usage, ITEM))),
        }
    }
    if items.is_empty() {
        // Before AP242, an aspect had a shape representation of its own.
        for shape in shapes_of(reading, aspect) {
            if !shape.is_a("shape_representation_with_parameters") {
                items.extend(reading.instances_at(shape, "representation.items"));
            }
        }
    }
    items
}
