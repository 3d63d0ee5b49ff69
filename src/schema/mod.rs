//! The dictionary: entities, their supertypes and attributes, defined types and short names.

pub(crate) mod code;
mod dictionary;
mod entity_type;
mod key;
mod kind;
mod names;
mod rules;
mod types;

use std::fmt;
use std::sync::Arc;

pub(crate) use dictionary::{Attribute, AttributeRef, Dictionary, Entity, Redeclaration, Source};
pub use entity_type::{EntityType, ExplicitAttribute};
pub(crate) use key::NameKey;
pub(crate) use kind::{SchemaKind, bare_name};
pub(crate) use names::{AttributeId, Role, TypeName};
pub use rules::DeclarationCounts;
pub(crate) use rules::{
    Combination, Derived, EntityRules, GlobalRule, Inverse, Rule, Rules, TypeRules, Width,
};
pub(crate) use types::{Aggregate, AggregateKind, DefinedType, EntityIndex, Type, TypeIndex};

/// A set of entity and type declarations. Cloning it is cheap.
#[derive(Clone)]
pub struct Schema {
    pub(crate) dictionary: Arc<Dictionary>,
    /// Empty unless the schema was read from EXPRESS.
    pub(crate) rules: Arc<Rules>,
}

impl Schema {
    pub(crate) fn new(dictionary: Dictionary) -> Self {
        Self {
            dictionary: Arc::new(dictionary),
            rules: Arc::default(),
        }
    }

    /// The name of the schema, in lower case.
    pub fn name(&self) -> &str {
        &self.dictionary.name
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Schema").field(&self.name()).finish()
    }
}
