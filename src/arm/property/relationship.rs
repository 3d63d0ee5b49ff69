//! Relationships between properties.

use crate::arm::faults::{expect, target};
use crate::arm::object::{object, readers};
use crate::arm::reading::Reading;
use crate::arm::writing::write_object;
use crate::{Instance, InstanceId, Result, Sink, mim};

/// Declares a relationship. The two kinds differ only in their entity.
macro_rules! relationship {
    ($(#[$about:meta])* $name:ident, $view:ty) => {
        object! {
            $(#[$about])*
            #[derive(Eq, Hash)]
            pub struct $name {
                /// Its kind, such as `decomposition` or `dependency`.
                relation_type: Text;
                /// What it means.
                description, with_description: OptionalText;
                /// The first property.
                relating: Copied<InstanceId>;
                /// The second property. If one property depends on the other, this is the dependent
                /// one.
                related: Copied<InstanceId>;
            }
        }

        readers!($name, $view);

        impl $name {
            /// Relates two properties.
            pub fn new(
                relation_type: impl Into<String>,
                relating: impl Into<InstanceId>,
                related: impl Into<InstanceId>,
            ) -> Self {
                Self {
                    relation_type: relation_type.into(),
                    description: None,
                    relating: relating.into(),
                    related: related.into(),
                }
            }
        }
    };
}

relationship! {
    /// A relationship between two independent properties.
    IndependentPropertyRelationship, mim::GeneralPropertyRelationship
}

impl IndependentPropertyRelationship {
    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let view: mim::GeneralPropertyRelationship = expect(instance)?;
        Ok(Self {
            relation_type: reading.text(view.name()),
            description: reading.optional(view.description()),
            relating: target(view, "relating_property")?.id(),
            related: target(view, "related_property")?.id(),
        })
    }

    /// Writes the relationship.
    ///
    /// # Errors
    /// If the sink fails, or its [schema](crate::arm#schemas) refuses it.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        let relationship = mim::GeneralPropertyRelationship::builder()
            .name(self.relation_type())
            .description(self.description())
            .relating_property(self.relating)
            .related_property(self.related);
        write_object(sink, "a relationship of properties", |sink| {
            sink.add(relationship)
        })
    }
}

relationship! {
    /// A relationship between two assigned properties. Its entity requires a description, so a
    /// missing one is written as an empty string.
    AssignedPropertyRelationship, mim::PropertyDefinitionRelationship
}

impl AssignedPropertyRelationship {
    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let view: mim::PropertyDefinitionRelationship = expect(instance)?;
        Ok(Self {
            relation_type: reading.text(view.name()),
            description: Some(reading.text(view.description())).filter(|it| !it.is_empty()),
            relating: target(view, "relating_property_definition")?.id(),
            related: target(view, "related_property_definition")?.id(),
        })
    }

    /// Writes the relationship.
    ///
    /// # Errors
    /// If the sink fails, or its [schema](crate::arm#schemas) refuses it.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        let relationship = mim::PropertyDefinitionRelationship::builder()
            .name(self.relation_type())
            .description(self.description().unwrap_or_default())
            .relating_property_definition(self.relating)
            .related_property_definition(self.related);
        write_object(sink, "a relationship of properties", |sink| {
            sink.add(relationship)
        })
    }
}
