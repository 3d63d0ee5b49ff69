//! Classifies entity types for `dedupe` and `extract`: which are plain values, and which give an
//! identity to the instances that they refer to.

use crate::model::{Layout, Model};
use crate::schema::NameKey;

/// Entities that are plain values. Subtypes are not included, since they may add an identity, as a
/// finite-element node does to a point.
const VALUES: &[&str] = &[
    "AXIS1_PLACEMENT",
    "AXIS2_PLACEMENT_2D",
    "AXIS2_PLACEMENT_3D",
    "CARTESIAN_POINT",
    "COLOUR_RGB",
    "CURVE_STYLE",
    "DERIVED_UNIT_ELEMENT",
    "DIMENSIONAL_EXPONENTS",
    "DIRECTION",
    "DRAUGHTING_PRE_DEFINED_COLOUR",
    "DRAUGHTING_PRE_DEFINED_CURVE_FONT",
    "FILL_AREA_STYLE",
    "FILL_AREA_STYLE_COLOUR",
    "PRESENTATION_STYLE_ASSIGNMENT",
    "SURFACE_SIDE_STYLE",
    "SURFACE_STYLE_FILL_AREA",
    "SURFACE_STYLE_USAGE",
    "UNCERTAINTY_MEASURE_WITH_UNIT",
    "VECTOR",
    "IFCAXIS1PLACEMENT",
    "IFCAXIS2PLACEMENT2D",
    "IFCAXIS2PLACEMENT3D",
    "IFCCARTESIANPOINT",
    "IFCCARTESIANTRANSFORMATIONOPERATOR3D",
    "IFCCOLOURRGB",
    "IFCCONVERSIONBASEDUNIT",
    "IFCDERIVEDUNIT",
    "IFCDERIVEDUNITELEMENT",
    "IFCDIMENSIONALEXPONENTS",
    "IFCDIRECTION",
    "IFCMEASUREWITHUNIT",
    "IFCSIUNIT",
    "IFCVECTOR",
];

/// Supertypes that may appear beside a value's own entity in a complex instance.
const SUPERTYPES: &[&str] = &[
    "COLOUR",
    "COLOUR_SPECIFICATION",
    "GEOMETRIC_REPRESENTATION_ITEM",
    "PLACEMENT",
    "POINT",
    "REPRESENTATION_ITEM",
];

/// Entities that style, name, place or classify what they refer to.
const GIVE_IDENTITY: &[&str] = &[
    "description_attribute",
    "id_attribute",
    "invisibility",
    "item_defined_transformation",
    "item_identified_representation_usage",
    "measure_qualification",
    "name_attribute",
    "presentation_layer_assignment",
    "styled_item",
    "ifcexternalreferencerelationship",
    "ifcpresentationlayerassignment",
    "ifcpresentationlayerwithstyle",
    "ifcstyleditem",
];

pub(super) fn is_any(layout: &Layout, entities: &[&str]) -> bool {
    entities.iter().any(|entity| layout.is(NameKey::of(entity)))
}

/// Whether two equal instances of the type can be merged without a change in meaning.
pub(super) fn is_value(layout: &Layout) -> bool {
    let mut names = layout.parts.iter().map(|part| &*part.name);
    if layout.is_known && is_any(layout, &["named_unit", "derived_unit", "measure_with_unit"]) {
        return names.all(|name| name.ends_with("_UNIT"));
    }
    names.clone().any(|name| VALUES.contains(&name))
        && names.all(|name| VALUES.contains(&name) || SUPERTYPES.contains(&name))
}

/// Whether the type assigns something to a list of items. Each application protocol declares its
/// own such entities, but their names have common prefixes.
pub(super) fn is_assignment(layout: &Layout) -> bool {
    let prefixes = ["APPLIED_", "CC_DESIGN_", "AUTO_DESIGN_"];
    let has_prefix = |name: &str| prefixes.iter().any(|prefix| name.starts_with(prefix));
    layout.parts.iter().any(|part| has_prefix(&part.name))
        || is_any(
            layout,
            &[
                "group_assignment",
                "identification_assignment",
                "classification_assignment",
            ],
        )
}

/// Whether the type attaches something, such as a style or a name, to the instances that it refers
/// to. Merging one of those with an equal instance would attach it to both.
pub(super) fn gives_identity(layout: &Layout) -> bool {
    // Matched by name, since the built-in dictionary lacks most of these subtypes.
    let is_annotation = |name: &str| {
        name.starts_with("DRAUGHTING_MODEL_ITEM_ASSOCIATION")
            || name.contains("ANNOTATION_") && name.ends_with("_OCCURRENCE")
    };
    is_any(layout, GIVE_IDENTITY) || is_assignment(layout) || is_annotation(&layout.name)
}

/// A table with an entry for each type in the model, indexed by `Instance::kind`.
pub(super) fn by_kind<T>(model: &Model<'_>, entry: impl Fn(&Layout) -> T) -> Vec<T> {
    let kinds = 0..model.types.len() as u32;
    kinds.map(|kind| entry(model.types.layout(kind))).collect()
}
