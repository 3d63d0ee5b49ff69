//! Which standards have the entities that the application modules are written with.

use crate::Header;
use crate::schema::SchemaKind::{self, *};

/// The standards whose entities are known.
const KNOWN: [SchemaKind; 9] = [
    Ap203, Ap203e2, Ap209, Ap210, Ap214, Ap239, Ap242e1, Ap242, Pdm,
];

/// Groups of entities, each with the standards that lack them.
pub(super) const LACKING: &[(&[SchemaKind], &str)] = &[
    (
        &[],
        "application_context application_protocol_definition product_context
        product_definition_context product product_category product_related_product_category
        product_definition_formation product_definition product_definition_relationship
        product_definition_with_associated_documents product_definition_usage
        assembly_component_usage next_assembly_usage_occurrence promissory_usage_occurrence
        quantified_assembly_component_usage specified_higher_usage_occurrence
        product_concept product_concept_context configuration_item configuration_design

        property_definition product_definition_shape shape_aspect shape_aspect_relationship
        property_definition_representation representation representation_context
        representation_item representation_relationship
        global_unit_assigned_context global_uncertainty_assigned_context

        measure_with_unit length_measure_with_unit mass_measure_with_unit
        plane_angle_measure_with_unit uncertainty_measure_with_unit
        named_unit si_unit conversion_based_unit context_dependent_unit dimensional_exponents
        length_unit mass_unit plane_angle_unit solid_angle_unit area_unit volume_unit

        approval approval_status approval_role approval_date_time approval_person_organization
        calendar_date local_time coordinated_universal_time_offset date_and_time date_time_role
        person organization person_and_organization person_and_organization_role
        document document_type document_usage_constraint
        security_classification security_classification_level",
    ),
    (
        &[Ap203],
        "id_attribute name_attribute description_attribute object_role role_association
        identification_role applied_identification_assignment
        external_source applied_external_identification_assignment

        applied_approval_assignment applied_security_classification_assignment
        date_role applied_date_assignment applied_date_and_time_assignment
        organization_role applied_organization_assignment
        applied_person_and_organization_assignment

        applied_document_reference applied_document_usage_constraint_assignment
        document_usage_role document_file document_representation_type
        document_product_association document_product_equivalence

        product_definition_context_association product_definition_context_role
        product_definition_formation_relationship make_from_usage_option

        characterized_object general_property general_property_association
        general_property_relationship
        descriptive_representation_item measure_representation_item value_representation_item

        derived_unit derived_unit_element time_unit electric_current_unit ratio_unit
        thermodynamic_temperature_unit amount_of_substance_unit luminous_intensity_unit",
    ),
    (
        &[Ap203, Pdm],
        "group group_relationship applied_group_assignment
        class externally_defined_class classification_role applied_classification_assignment
        language attribute_language_assignment attribute_value_role
        multi_language_attribute_assignment
        property_definition_relationship compound_representation_item value_range
        qualified_representation_item type_qualifier precision_qualifier standard_uncertainty",
    ),
    (
        &[Ap203, Ap214, Pdm],
        "applied_attribute_classification_assignment external_class_library",
    ),
    (
        &[Ap203, Ap239, Pdm],
        "product_class product_concept_feature product_identification product_specification
        configurable_item product_definition_occurrence_relationship
        item_identified_representation_usage measure_qualification qualitative_uncertainty",
    ),
    (&[Ap203, Ap214, Ap239, Pdm], "expanded_uncertainty"),
    (
        &[Ap203, Ap203e2, Ap214, Ap239, Pdm],
        "elementary_space finite_space finite_integer_interval integer_interval_from_min
        integer_interval_to_max value_format_type_qualifier",
    ),
    (&[Ap203e2], "product_category_relationship"),
    (&[Ap214, Pdm], "ordinal_date week_of_year_and_day_date"),
    (
        &[Ap203, Ap203e2, Ap210, Ap214, Ap239, Ap242e1, Ap242, Pdm],
        "maths_space_context",
    ),
    // Only the module's own schema has these.
    (
        &KNOWN,
        "cardinality_of_related_class cardinality_of_relating_class",
    ),
];

impl SchemaKind {
    /// Whether the standard has an entity, given by its long name. `None` if that is not known.
    pub(crate) fn has_entity(self, entity: &str) -> Option<bool> {
        let lists = |names: &str| {
            let mut names = names.split_ascii_whitespace();
            names.any(|name| name.eq_ignore_ascii_case(entity))
        };
        let (lacking, _) = LACKING.iter().find(|(_, names)| lists(names))?;
        KNOWN.contains(&self).then(|| !lacking.contains(&self))
    }
}

impl Header {
    /// Whether any schema in FILE_SCHEMA has an entity. `None` if that is not known.
    pub(crate) fn schema_has_entity(&self, entity: &str) -> Option<bool> {
        let kinds = self.schemas().iter().map(|entry| SchemaKind::of(entry));
        let answers = kinds.map(|kind| kind.has_entity(entity));
        // `true` if any schema has the entity, and `false` only if all are known to lack it.
        answers.max_by_key(|answer| match answer {
            Some(false) => 0,
            None => 1,
            Some(true) => 2,
        })?
    }
}

#[test]
fn a_header_lacks_an_entity_only_if_all_its_schemas_do() {
    let has = |schemas: &[&str], entity| {
        let header = Header::default().with_schemas(schemas.iter().copied());
        header.schema_has_entity(entity)
    };
    let ap203 = "CONFIG_CONTROL_DESIGN";
    assert_eq!(has(&[ap203], "GROUP"), Some(false));
    assert_eq!(has(&[ap203], "product"), Some(true));
    assert_eq!(has(&[ap203], "bogie"), None);
    assert_eq!(has(&[ap203, "AUTOMOTIVE_DESIGN"], "group"), Some(true));
    assert_eq!(has(&[ap203, "SHAPE_APPEARANCE_LAYER_MIM"], "group"), None);
    assert_eq!(has(&[], "group"), None);
}
