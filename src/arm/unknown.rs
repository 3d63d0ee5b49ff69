//! Warns when a reader may have missed objects because of an unknown type or an unmapped schema.
//!
//! A reader has three outcomes: found, absent, and not understood. This file tells the last two
//! apart for whole entity types. A single malformed parameter is instead a warning on its object.

use super::{
    AssignedProperty, AssignedPropertyRelationship, Assignment, CardinalityOfRelationship, Group,
    GroupRelationship, IdentificationAssignment, IndependentProperty,
    IndependentPropertyRelationship, ProductOccurrence, ProductView,
};
use crate::schema::{Attribute, Dictionary, NameKey, SchemaKind, Type, bare_name};
use crate::{Code, Diagnostic, Instance, Model, Value, ValueKind};

crate::diagnostic::codes! {
    /// The file has types that the dictionary lacks, and that may be what was asked for.
    UNKNOWN_SUBTYPE = "unknown-subtype";
    /// The file is written in a schema that the application modules are not mapped to.
    UNMAPPED_SCHEMA = "unmapped-schema";
}

/// The message names at most this many types, and counts the rest.
const NAMED: usize = 6;
/// How many instances of an unknown type are tested. One is not enough, since it may be malformed.
const TRIED: usize = 32;

impl Model<'_> {
    /// A warning that names the types which [`instances_of`](Self::instances_of) and
    /// [`all`](Self::all) may have missed: those that the dictionary lacks, and whose parameters
    /// would fit a subtype of `entity`. `None` means that their answer is complete.
    ///
    /// ```
    /// let model = part21::parse(b"ISO-10303-21; DATA;
    ///     #1=GROUP('spares',$); #2=KIT_GROUP('service kit',$,4); ENDSEC; END-ISO-10303-21;")?;
    /// assert_eq!(model.instances_of("group").count(), 1);
    /// assert!(model.not_understood("group").unwrap().message().contains("1 KIT_GROUP"));
    /// assert!(model.not_understood("cartesian_point").is_none());
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn not_understood(&self, entity: &str) -> Option<Diagnostic> {
        unknown_subtypes(self, &[entity])
    }
}

/// A warning if a reader of these MIM entities may have missed instances.
pub(crate) fn not_understood(model: &Model<'_>, entities: &[&str]) -> Option<Diagnostic> {
    unmapped_schema(model).or_else(|| unknown_subtypes(model, entities))
}

/// A warning if the file is IFC or in an ARM schema, where MIM readers find nothing or misread it.
pub(crate) fn unmapped_schema(model: &Model<'_>) -> Option<Diagnostic> {
    let schemas = model.header().schemas();
    let kind = match SchemaKind::of_all(schemas) {
        SchemaKind::Ifc => "IFC",
        SchemaKind::Arm => "written in an ARM schema",
        _ => return None,
    };
    let name = schemas.first().map_or("", |it| bare_name(it));
    let name: String = name.chars().take(80).collect();
    let message = format!(
        "the file is {kind} ({name}), which is not mapped: products, properties and groups are \
         read only from the MIM schemas of STEP, such as AP242; its instances can still be listed"
    );
    Some(warning(model, Code::UNMAPPED_SCHEMA, message))
}

fn warning(model: &Model<'_>, code: Code, message: String) -> Diagnostic {
    Diagnostic {
        file: model.source.path.clone(),
        ..Diagnostic::warning(code, message)
    }
}

fn unknown_subtypes(model: &Model<'_>, entities: &[&str]) -> Option<Diagnostic> {
    if entities.is_empty() {
        return None;
    }
    let keys: Vec<_> = entities.iter().map(|it| NameKey::of(it)).collect();
    // Complex instances are skipped: they list all their supertypes, so none can be hidden.
    let unknown = model
        .slots_by_type(|it| !it.is_known && !it.is_complex && !keys.iter().any(|&key| it.is(key)));
    let unknown: Vec<&[u32]> = unknown.collect();
    if unknown.is_empty() {
        return None;
    }
    let dictionaries = [model.schema(), crate::Schema::builtin()].map(|it| &*it.dictionary);
    let wanted: Vec<_> = entities
        .iter()
        .map(|it| Wanted::new(dictionaries, it))
        .collect();
    let may_be_wanted = |instance| {
        let mut wanted = wanted.iter();
        wanted.any(|it| it.as_ref().is_none_or(|it| it.fits(instance)))
    };
    let counts = unknown.into_iter().filter_map(|slots| {
        let instances = slots.iter().map(|&slot| model.at(slot));
        let mut instances = instances.filter(|it| !it.is_removed());
        let fits = instances.clone().take(TRIED).any(may_be_wanted);
        let first = instances.next().filter(|_| fits)?;
        let count = match model.arena.removed {
            0 => slots.len(),
            _ => 1 + instances.count(),
        };
        Some((first, count))
    });
    let mut counts: Vec<_> = counts.collect();
    counts.sort_by_key(|&(first, count)| (std::cmp::Reverse(count), first.slot()));
    let named = counts.iter().take(NAMED);
    let named: Vec<_> = named
        .map(|(first, count)| format!("{count} {:.80}", first.type_name()))
        .collect();
    let more = match counts.len() - named.len() {
        0 => String::new(),
        more => format!(" and {more} more types"),
    };
    let message = format!(
        "the answer may be incomplete: the dictionary lacks {}{more}, which may be {}; bind the \
         file's schema with --schema, P21_SCHEMAS or Reader::schema",
        named.join(", "),
        entities.join(" or "),
    );
    (!named.is_empty()).then(|| warning(model, Code::UNKNOWN_SUBTYPE, message))
}

/// The attributes that every subtype of an entity has.
struct Wanted<'d> {
    dictionary: &'d Dictionary,
    attributes: Vec<&'d Attribute>,
}

impl<'d> Wanted<'d> {
    fn new(dictionaries: [&'d Dictionary; 2], entity: &str) -> Option<Self> {
        dictionaries.into_iter().find_map(|dictionary| {
            let attribute_refs = dictionary.attribute_refs(dictionary.find_entity(entity)?);
            Some(Self {
                dictionary,
                attributes: attribute_refs.map(|it| dictionary.attribute(it)).collect(),
            })
        })
    }

    /// Whether the instance has a suitable parameter for each attribute, in order. Parameters of
    /// other supertypes may come before and between them.
    fn fits(&self, instance: Instance<'_>) -> bool {
        let mut params = instance.params();
        let mut attributes = self.attributes.iter();
        attributes.all(|attribute| params.any(|value| self.admits(attribute, value)))
    }

    fn admits(&self, attribute: &Attribute, value: Value<'_>) -> bool {
        match (self.dictionary.underlying(&attribute.domain), value.kind()) {
            (_, ValueKind::Derived) => true,
            // Exporters also leave out names that are required.
            (domain, ValueKind::Null) => attribute.optional || *domain == Type::String,
            (Type::String, kind) => kind == ValueKind::String,
            (Type::Aggregate(_), kind) => kind == ValueKind::List,
            (Type::Integer | Type::Real | Type::Number, _) => value.as_real().is_some(),
            (Type::Boolean | Type::Logical | Type::Enumeration(_), kind) => {
                kind == ValueKind::Enumeration
            }
            (Type::Entity(entity), ValueKind::Reference) => value.as_instance().is_none_or(|it| {
                !it.is_known() || it.is(NameKey::of(&self.dictionary.entity(*entity).name))
            }),
            (Type::Entity(_) | Type::AnyEntity, kind) => kind == ValueKind::Reference,
            _ => true,
        }
    }
}

macro_rules! entities_of {
    ($($object:ident: $($entity:literal),+;)*) => {$(
        impl $object {
            /// A warning if [`all`](Self::all) may have missed objects: the file has types that the
            /// dictionary lacks and that may be such objects, or it is IFC or in an ARM schema.
            pub fn not_understood(model: &Model<'_>) -> Option<Diagnostic> {
                not_understood(model, Self::ENTITIES)
            }

            /// The entities whose unknown subtypes would make `all` miss an object, or a part of
            /// one.
            pub(crate) const ENTITIES: &[&str] = &[$($entity),+];
        }
    )*};
}

entities_of! {
    AssignedProperty: "property_definition", "property_definition_representation";
    AssignedPropertyRelationship: "property_definition_relationship";
    Assignment: "approval_assignment", "classification_assignment", "date_assignment",
        "date_and_time_assignment", "document_reference", "identification_assignment",
        "organization_assignment", "person_and_organization_assignment";
    CardinalityOfRelationship: "cardinality_of_related_class", "cardinality_of_relating_class";
    Group: "group", "group_assignment";
    GroupRelationship: "group_relationship";
    IdentificationAssignment: "identification_assignment";
    IndependentProperty: "general_property";
    IndependentPropertyRelationship: "general_property_relationship";
    ProductOccurrence: "assembly_component_usage", "product_definition", "mapped_item";
    ProductView: "product_definition";
}
