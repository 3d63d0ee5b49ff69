//! The resolved names by which compiled rules refer to types and attributes.

use super::{AttributeRef, Dictionary, EntityIndex, TypeIndex};

/// A name that TYPEOF can give. The simple types come first, then entities, then defined types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TypeName(pub(crate) u32);

impl TypeName {
    pub(crate) const SIMPLE: [&str; 11] = [
        "INTEGER", "REAL", "NUMBER", "BOOLEAN", "LOGICAL", "STRING", "BINARY", "ARRAY", "BAG",
        "LIST", "SET",
    ];

    pub(crate) fn entity(entity: EntityIndex) -> Self {
        Self(Self::SIMPLE.len() as u32 + entity.0)
    }

    pub(crate) fn defined(dictionary: &Dictionary, defined: TypeIndex) -> Self {
        Self((Self::SIMPLE.len() + dictionary.entity_count()) as u32 + defined.0)
    }

    pub(crate) fn as_entity(self, dictionary: &Dictionary) -> Option<EntityIndex> {
        let index = self.0.checked_sub(Self::SIMPLE.len() as u32)?;
        ((index as usize) < dictionary.entity_count()).then_some(EntityIndex(index))
    }
}

/// An explicit attribute, as used by the instances of one entity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Role {
    pub(crate) entity: EntityIndex,
    pub(crate) attribute_ref: AttributeRef,
}

/// An attribute of any kind, by its first declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum AttributeId {
    Explicit(AttributeRef),
    /// A derived or inverse attribute, by its position among those of its entity.
    Computed(EntityIndex, u32),
}
