//! Which accessors a view has, and which of them it must declare itself.
//!
//! A view reaches the accessors of its first supertype by dereferencing. It declares the rest: its
//! own attributes, those of further supertypes, and those whose name or type has changed.

use foldhash::HashMap;

use super::names::{Scope, snake_case};
use crate::schema::{AttributeRef, Dictionary, EntityIndex, Redeclaration, Type};

/// An attribute as one entity sees it, after redeclarations.
#[derive(Clone, PartialEq)]
pub(super) struct Field<'d> {
    pub(super) attribute_ref: AttributeRef,
    pub(super) method: String,
    /// Its name after the last RENAMED.
    name: &'d str,
    pub(super) domain: &'d Type,
    pub(super) optional: bool,
    pub(super) derived: bool,
}

impl<'d> Field<'d> {
    fn new(dictionary: &'d Dictionary, attribute_ref: AttributeRef) -> Self {
        let attribute = dictionary.attribute(attribute_ref);
        Self {
            attribute_ref,
            method: String::new(),
            name: &attribute.name,
            domain: &attribute.domain,
            optional: attribute.optional,
            derived: false,
        }
    }

    fn redeclare(&mut self, dictionary: &Dictionary, new: &'d Redeclaration) {
        let (first, attribute) = (dictionary.attribute(self.attribute_ref), &new.attribute);
        self.derived |= new.derived;
        if self.derived {
            return;
        }
        self.optional &= attribute.optional;
        if !attribute.name.eq_ignore_ascii_case(&first.name) {
            self.name = &attribute.name;
        }
        if is_encoded_alike(dictionary, &first.domain, &attribute.domain) {
            self.domain = &attribute.domain;
        }
    }
}

/// A redeclaration does not change how a value is written. So a select narrowed to one of its
/// defined types still has its keyword, and must still be read as the select.
fn is_encoded_alike<'d>(
    dictionary: &'d Dictionary,
    mut wide: &'d Type,
    mut narrow: &'d Type,
) -> bool {
    for _ in 0..=super::types::MAX_DEPTH {
        match (dictionary.underlying(wide), dictionary.underlying(narrow)) {
            (Type::Aggregate(old), Type::Aggregate(new)) => {
                (wide, narrow) = (&old.element, &new.element);
            }
            (Type::Select(_), new) => return matches!(new, Type::Select(_) | Type::Entity(_)),
            (Type::Real | Type::Number, Type::Integer) => return false,
            _ => return true,
        }
    }
    false
}

/// A cache of the fields of entities and of their first supertypes.
pub(super) struct Fields<'d> {
    dictionary: &'d Dictionary,
    known: HashMap<EntityIndex, Vec<Field<'d>>>,
}

impl<'d> Fields<'d> {
    pub(super) fn new(dictionary: &'d Dictionary) -> Self {
        let known = HashMap::default();
        Self { dictionary, known }
    }

    /// What the entity's view declares, in the order of its attributes.
    pub(super) fn declared(&mut self, entity: EntityIndex) -> Vec<Field<'d>> {
        self.learn(entity);
        let inherited = self.inherited(entity);
        let fields = self.known[&entity].iter().enumerate();
        let new = fields.filter(|&(at, field)| inherited.get(at) != Some(field));
        new.map(|(_, field)| field.clone()).collect()
    }

    /// The fields of the first supertype, whose attributes are the first of the entity's.
    fn inherited(&self, entity: EntityIndex) -> &[Field<'d>] {
        let first = self.dictionary.entity(entity).supertypes.first();
        first.map_or(&[], |first| &self.known[first])
    }

    fn learn(&mut self, entity: EntityIndex) {
        if self.known.contains_key(&entity) {
            return;
        }
        let dictionary = self.dictionary;
        if let Some(&first) = dictionary.entity(entity).supertypes.first() {
            self.learn(first);
        }
        let attribute_refs = || dictionary.attribute_refs(entity);
        let positions: HashMap<AttributeRef, usize> = attribute_refs().zip(0..).collect();
        let mut fields: Vec<_> = attribute_refs()
            .map(|attribute_ref| Field::new(dictionary, attribute_ref))
            .collect();
        for &ancestor in dictionary.lineage(entity) {
            for new in &dictionary.entity(ancestor).redeclarations {
                fields[positions[&new.attribute_ref]].redeclare(dictionary, new);
            }
        }
        self.name_methods(entity, &mut fields);
        self.known.insert(entity, fields);
    }

    /// If several attributes map to one method name, the entity's own attribute gets it, or else
    /// the first. The others are prefixed with the name of their entity.
    fn name_methods(&self, entity: EntityIndex, fields: &mut [Field<'d>]) {
        let inherited = self.inherited(entity);
        for (at, field) in fields.iter_mut().enumerate() {
            field.method = match inherited.get(at) {
                Some(old) if old.name == field.name => old.method.clone(),
                _ => snake_case(field.name),
            };
        }
        let mut scope = Scope::default();
        let mut clashing: Vec<_> = fields.iter_mut().collect();
        clashing.sort_by_key(|field| (field.derived, field.attribute_ref.owner != entity));
        clashing.retain(|field| !scope.claim(&field.method));
        for field in clashing {
            let owner = snake_case(&self.dictionary.entity(field.attribute_ref.owner).name);
            let (owner, name) = (owner.trim_end_matches('_'), snake_case(field.name));
            let both = format!("{owner}_{}", name.trim_end_matches('_'));
            field.method = scope.numbered(snake_case(&both));
        }
    }
}
