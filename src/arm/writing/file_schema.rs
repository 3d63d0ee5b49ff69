//! Checks and adapts a draft's records against the standard in FILE_SCHEMA, if no schema is bound.

use super::draft::{Draft, Misfit};
use crate::schema::SchemaKind::{self, *};
use crate::{Instance, Param, Record};

/// The kinds of item that objects are commonly assigned to. Items of other types are not checked.
#[derive(Clone, Copy, PartialEq)]
enum Item {
    Product,
    Version,
    View,
    Usage,
    Property,
    GeneralProperty,
    Group,
}
use Item::*;

impl Item {
    /// Subtypes are listed one by one, because a select may admit a subtype alone.
    fn of(instance: Instance<'_>) -> Option<Self> {
        Some(match instance.type_name() {
            "PRODUCT" => Product,
            "PRODUCT_DEFINITION_FORMATION"
            | "PRODUCT_DEFINITION_FORMATION_WITH_SPECIFIED_SOURCE" => Version,
            "PRODUCT_DEFINITION" | "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS" => View,
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE" => Usage,
            "PROPERTY_DEFINITION" => Property,
            "GENERAL_PROPERTY" => GeneralProperty,
            "GROUP" => Group,
            _ => return None,
        })
    }
}

/// For one entity: pairs of some standards and the items that they do not admit in it.
///
/// Two exclusions are omitted on purpose, because programs that follow the examples of version 0.1
/// must keep working: a property of a group, and a general property in a group of AP239.
type Exclusions = &'static [(&'static [SchemaKind], &'static [Item])];

fn exclusions(entity: &str) -> Exclusions {
    match entity {
        "APPLIED_GROUP_ASSIGNMENT" => &[
            (
                &[Ap203e2, Ap210, Ap214, Ap239, Ap242e1],
                &[Product, Property, Group],
            ),
            (&[Ap203e2, Ap210, Ap214, Ap242e1], &[GeneralProperty]),
            (&[Ap203e2, Ap214, Ap242e1], &[Usage]),
            (&[Ap214, Ap239], &[Version]),
            (&[Ap214], &[View]),
            (&[Ap242], &[Group]),
        ],
        "APPLIED_IDENTIFICATION_ASSIGNMENT" => &[
            (&[Ap203e2, Pdm], &[Usage, Property]),
            (&[Pdm], &[GeneralProperty]),
            (&[Ap214], &[Group]),
        ],
        "APPLIED_APPROVAL_ASSIGNMENT" => &[
            (&[Ap203e2, Pdm], &[Property, GeneralProperty]),
            (&[Pdm], &[Product]),
            (&[Ap214], &[Group]),
        ],
        "APPLIED_DATE_ASSIGNMENT" | "APPLIED_DATE_AND_TIME_ASSIGNMENT" => &[
            (&[Ap203e2, Pdm], &[Product, Property, GeneralProperty]),
            (&[Pdm], &[Usage]),
            (&[Ap203e2, Ap209, Ap210, Ap214, Ap242e1, Ap242], &[Group]),
        ],
        "APPLIED_ORGANIZATION_ASSIGNMENT" | "APPLIED_PERSON_AND_ORGANIZATION_ASSIGNMENT" => &[
            (&[Ap203e2, Pdm], &[Usage]),
            (&[Pdm], &[Property, GeneralProperty]),
            (&[Ap203e2, Ap209, Ap210, Ap214, Ap242e1, Ap242], &[Group]),
        ],
        "APPLIED_DOCUMENT_REFERENCE" => &[
            (&[Ap203e2, Pdm], &[GeneralProperty]),
            (&[Pdm], &[Product, Version, Property]),
            (&[Ap214], &[Group]),
        ],
        "APPLIED_CLASSIFICATION_ASSIGNMENT" => &[(&[Ap214], &[Group])],
        "CC_DESIGN_APPROVAL" => &[(&[Ap203], &[Product, Usage, Property])],
        "CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT" => &[(&[Ap203], &[Usage, Property])],
        "CC_DESIGN_DATE_AND_TIME_ASSIGNMENT" | "CC_DESIGN_SPECIFICATION_REFERENCE" => {
            &[(&[Ap203], &[Product, Version, Usage, Property])]
        }
        "PROPERTY_DEFINITION" => &[(
            &[
                Ap203, Ap203e2, Ap209, Ap210, Ap214, Ap239, Ap242e1, Ap242, Pdm,
            ],
            &[Product, Version, Property, GeneralProperty],
        )],
        _ => &[],
    }
}

pub(super) fn fit(draft: &mut Draft<'_>) -> Result<(), Misfit> {
    let header = draft.destination.header;
    let standards: Vec<_> = header
        .schemas()
        .iter()
        .map(|it| SchemaKind::of(it))
        .collect();
    if standards.is_empty() {
        return Ok(());
    }
    if standards.iter().all(|it| matches!(it, Ifc | Arm)) {
        return Err(Misfit(
            "does not have the entities of the STEP application modules".into(),
        ));
    }
    for (entity, params) in draft.records.iter().flat_map(Record::parts) {
        if !draft.tolerates_missing_entities && header.schema_has_entity(entity) == Some(false) {
            return Err(Misfit::lacks(entity));
        }
        check_items(draft, entity, params, &standards)?;
    }
    if SchemaKind::of_all(header.schemas()) == Ap203 {
        draft.records.iter_mut().for_each(fill_description);
    }
    Ok(())
}

/// Refuses an item that every standard excludes. In each entity that has exclusions, the items are
/// the last attribute.
fn check_items(
    draft: &Draft<'_>,
    entity: &str,
    params: &[Param],
    standards: &[SchemaKind],
) -> Result<(), Misfit> {
    let exclusions = exclusions(entity);
    let (Some(model), Some(items)) = (draft.destination.model, params.last()) else {
        return Ok(());
    };
    let is_excluded = |item: Item| {
        let is_in = |standard| {
            exclusions
                .iter()
                .any(|it| it.0.contains(standard) && it.1.contains(&item))
        };
        standards.iter().all(is_in)
    };
    let mut refused = None;
    items.for_each_leaf(|leaf| {
        if let Param::Reference(id) = *leaf
            && model.get(id).and_then(Item::of).is_some_and(is_excluded)
        {
            refused.get_or_insert(id);
        }
    });
    refused.map_or(Ok(()), |id| Err(draft.not_admitted(id, entity)))
}

/// The first edition of AP203 requires the descriptions that later standards made optional.
fn fill_description(record: &mut Record) {
    for (entity, params) in &mut record.parts {
        let position = match entity.as_str() {
            "PRODUCT_DEFINITION" | "PRODUCT_DEFINITION_FORMATION" | "PROPERTY_DEFINITION" => 1,
            "PRODUCT"
            | "PRODUCT_DEFINITION_RELATIONSHIP"
            | "PRODUCT_DEFINITION_USAGE"
            | "NEXT_ASSEMBLY_USAGE_OCCURRENCE"
            | "SPECIFIED_HIGHER_USAGE_OCCURRENCE"
            | "DOCUMENT"
            | "ORGANIZATION" => 2,
            "UNCERTAINTY_MEASURE_WITH_UNIT" => 3,
            _ => continue,
        };
        if let Some(description @ Param::Null) = params.get_mut(position) {
            *description = "".into();
        }
    }
}
