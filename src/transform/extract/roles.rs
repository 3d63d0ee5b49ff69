//! Classifies entity types by the role that they play in an extract.

use super::sets::SMALL;
use super::targets::direct_targets;
use crate::model::{Instance, Layout, Model};
use crate::schema::NameKey;
use crate::transform::content::Field;
use crate::transform::values::{by_kind, is_any, is_assignment, is_value};

/// Entities that describe the instances they refer to, and so are kept along with them.
const DESCRIPTIONS: &[&str] = &[
    "application_protocol_definition",
    "characterized_item_within_representation",
    "description_attribute",
    "document_representation_type",
    "id_attribute",
    "measure_qualification",
    "name_attribute",
    "product_category_relationship",
    "property_definition",
    "styled_item",
    "ifcindexedcolourmap",
    "ifcindexedtriangletexturemap",
    "ifcmaterialdefinitionrepresentation",
    "ifcmaterialproperties",
    "ifcshapeaspect",
    "ifcstyleditem",
];

/// Entities that describe only some of their targets, each with the entity type of those targets.
const PARTIAL_DESCRIPTIONS: &[(&str, &str)] = &[
    ("approval_date_time", "approval"),
    ("approval_person_organization", "approval"),
    ("representation_relationship", "representation"),
    ("ifcmapconversion", "ifcgeometricrepresentationcontext"),
    ("ifcextendedmaterialproperties", "ifcmaterial"),
];

/// Entities, each with the type of list members that need it: a grid axis uses the coordinate
/// system of its grid.
const OWNERS: &[(&str, &str)] = &[("ifcgrid", "ifcgridaxis")];

const COLLECTIONS: &[&str] = &[
    "invisibility",
    "presentation_layer_assignment",
    "product_related_product_category",
    "ifcpresentationlayerassignment",
    "ifcpresentationlayerwithstyle",
];

const PRESENTATIONS: &[&str] = &[
    "draughting_model",
    "mechanical_design_geometric_presentation_representation",
    "mechanical_design_shaded_presentation_representation",
    "presentation_representation",
];

const BINDINGS: &[&str] = &[
    "draughting_model_item_association",
    "draughting_model_item_association_with_placeholder",
    "item_identified_representation_usage",
    "property_definition_representation",
];

#[derive(Clone, Copy)]
enum Describes {
    Nothing,
    Anything,
    Only(NameKey),
}

#[derive(Clone, Copy)]
pub(super) struct Role {
    /// A product, a version of a product, or a definition of a version.
    pub(super) is_product_data: bool,
    /// Lists items of any number of products.
    pub(super) is_collection: bool,
    /// A collection that shows its members, and has cameras and notes of its own.
    pub(super) is_presentation: bool,
    /// Ties a representation, or an item of one, to product data.
    pub(super) is_binding: bool,
    pub(super) is_representation: bool,
    /// May be part of a shape.
    pub(super) is_shape: bool,
    pub(super) is_value: bool,
    /// May have properties and relationships of its own.
    pub(super) is_characterized: bool,
    pub(super) is_ifc: bool,
    pub(super) is_ifc_relationship: bool,
    describes: Describes,
    owns: Option<NameKey>,
}

impl Role {
    fn new(layout: &Layout) -> Self {
        let is = |entity| layout.is(NameKey::of(entity));
        let (is_value, is_presentation) = (is_value(layout), is_any(layout, PRESENTATIONS));
        // An unknown entity may play any role, unless a known part of the instance rules that out.
        let is_unknown =
            !layout.is_known && !is_any(layout, &["representation_context", "named_unit"]);
        let is_ifc = layout.name.starts_with("IFC");
        let is_ifc_relationship = layout.name.starts_with("IFCREL");
        let partial = PARTIAL_DESCRIPTIONS.iter().find(|(entity, _)| is(entity));
        Self {
            is_product_data: is_any(
                layout,
                &[
                    "product",
                    "product_definition_formation",
                    "product_definition",
                ],
            ),
            is_collection: is_presentation
                || is_ifc_relationship
                || is_assignment(layout)
                || is_any(layout, COLLECTIONS),
            is_presentation,
            is_binding: is_any(layout, BINDINGS),
            is_representation: is("representation"),
            is_shape: is_unknown
                || !is_value
                    && is_any(
                        layout,
                        &[
                            "representation",
                            "representation_item",
                            "representation_map",
                        ],
                    ),
            is_characterized: !is_ifc
                && !is_presentation
                && (is_unknown
                    || is_any(
                        layout,
                        &[
                            "characterized_object",
                            "property_definition",
                            "shape_aspect",
                        ],
                    )),
            is_value,
            is_ifc,
            is_ifc_relationship,
            owns: OWNERS
                .iter()
                .find(|it| is(it.0))
                .map(|it| NameKey::of(it.1)),
            describes: match partial {
                Some((_, described)) => Describes::Only(NameKey::of(described)),
                None if is_any(layout, DESCRIPTIONS) => Describes::Anything,
                None => Describes::Nothing,
            },
        }
    }

    pub(super) fn owns(self, target: Instance<'_>) -> bool {
        self.owns.is_some_and(|entity| target.is(entity))
    }

    pub(super) fn describes(self, target: Instance<'_>) -> bool {
        match self.describes {
            Describes::Nothing => false,
            Describes::Anything => true,
            Describes::Only(entity) => target.is(entity),
        }
    }
}

#[derive(Clone)]
pub(super) struct Roles(Vec<Role>);

impl Roles {
    pub(super) fn new(model: &Model<'_>) -> Self {
        Self(by_kind(model, Role::new))
    }

    pub(super) fn of(&self, instance: Instance<'_>) -> Role {
        self.0[instance.kind() as usize]
    }

    /// Whether the field is a long list in a collection, which very many products may share.
    pub(super) fn is_long_list(&self, instance: Instance<'_>, field: &Field<'_>) -> bool {
        field.value.tape.words.len() > SMALL && self.of(instance).is_collection
    }

    /// Whether `instance` is a version of the product `of`, or a definition of the version `of`.
    pub(super) fn is_version_of(&self, instance: Instance<'_>, of: Instance<'_>) -> bool {
        let place = |entity, attribute| {
            instance.attribute_value(NameKey::of(entity), NameKey::of(attribute))
        };
        let value = place("product_definition_formation", "of_product")
            .or_else(|| place("product_definition", "formation"))
            // Subtypes that the dictionary lacks have either attribute in third position.
            .or_else(|| instance.params().nth(2).filter(|_| !instance.is_known()));
        value.and_then(|value| value.as_instance()) == Some(of)
            && !of.is(NameKey::of("product_definition"))
    }

    /// Whether it has a GlobalId, and is no relationship.
    pub(super) fn is_ifc_object(&self, instance: Instance<'_>) -> bool {
        let role = self.of(instance);
        let first = || instance.params().next()?.as_string();
        role.is_ifc && !role.is_ifc_relationship && first().is_some_and(|id| id.len() == 22)
    }

    pub(super) fn is_product_like(&self, instance: Instance<'_>) -> bool {
        self.of(instance).is_product_data
            || self.is_ifc_object(instance)
            || direct_targets(instance)
                .any(|of| self.of(of).is_product_data && self.is_version_of(instance, of))
    }
}

/// Whether the field is a list of instances, and of nothing else.
pub(super) fn is_plain_list(field: &Field<'_>) -> bool {
    let tape = field.value.tape;
    let is_number_list = tape.token().is_some() && tape.is_list();
    !is_number_list && field.members().count() == tape.words.len() - 1
}
