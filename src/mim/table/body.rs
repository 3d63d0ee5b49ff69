//! Parses what follows the name on a line of the table.
//!
//! The table is compiled in, and a test parses all of it, so a mistake in it may panic.

use super::Line;
use crate::schema::{
    Aggregate, AggregateKind, Attribute, Dictionary, Entity, EntityIndex, Redeclaration, Type,
};

impl Line {
    pub(in crate::mim) fn short_name(&self) -> Option<&'static str> {
        let words = self
            .has_short_name
            .then(|| self.body().split_ascii_whitespace());
        words?.nth(1)
    }

    pub(in crate::mim) fn entity(&self, dictionary: &Dictionary) -> Entity {
        let supertype = self.supertype.map(|key| {
            let found = dictionary.find_entity_by_key(key);
            found.unwrap_or_else(|| panic!("`{}` is under an unknown heading", self.name()))
        });
        let mut entity = Entity {
            name: self.name().into(),
            supertypes: Vec::from_iter(supertype),
            ..Entity::default()
        };
        self.add_to(&mut entity, dictionary);
        entity
    }

    /// Gives an entity the supertypes and attributes on this line. An attribute that it already
    /// has gets the new type.
    pub(in crate::mim) fn add_to(&self, entity: &mut Entity, dictionary: &Dictionary) {
        let (head, attributes) = self.body().split_once('(').unwrap_or((self.body(), ""));
        entity.is_abstract |= head.starts_with(" abstract");
        for supertype in head.split('+').skip(1) {
            entity.supertypes.push(find(dictionary, supertype.trim()));
        }
        for item in attributes.trim_end_matches(')').split_terminator(',') {
            if let Some(path) = item.trim().strip_prefix('*') {
                entity.redeclarations.push(derived(dictionary, path));
                continue;
            }
            let new = attribute(dictionary, item);
            match entity.attributes.iter_mut().find(|it| it.name == new.name) {
                Some(old) => *old = new,
                None => entity.attributes.push(new),
            }
        }
    }
}

fn find(dictionary: &Dictionary, name: &str) -> EntityIndex {
    let found = dictionary.find_entity(name);
    found.unwrap_or_else(|| panic!("the table lacks the entity `{name}`"))
}

fn derived(dictionary: &Dictionary, path: &str) -> Redeclaration {
    let attribute_ref = path.split_once('.').and_then(|(owner, name)| {
        let mut attribute_refs = dictionary.own_attribute_refs(find(dictionary, owner));
        attribute_refs.find(|&attribute_ref| *dictionary.attribute(attribute_ref).name == *name)
    });
    let attribute_ref =
        attribute_ref.unwrap_or_else(|| panic!("the table lacks the attribute `{path}`"));
    Redeclaration {
        attribute_ref,
        attribute: dictionary.attribute(attribute_ref).clone(),
        derived: true,
    }
}

fn attribute(dictionary: &Dictionary, text: &str) -> Attribute {
    let Some((name, words)) = text.split_once(':') else {
        panic!("the table gives `{text}` no type");
    };
    let required = words.trim().strip_prefix("optional ");
    Attribute {
        name: name.trim().into(),
        domain: domain(dictionary, required.unwrap_or(words).trim()),
        optional: required.is_some(),
    }
}

fn domain(dictionary: &Dictionary, text: &str) -> Type {
    let aggregate = |kind, element| {
        Type::Aggregate(Box::new(Aggregate {
            kind,
            lower: None,
            upper: None,
            unique: false,
            optional: false,
            element: domain(dictionary, element),
        }))
    };
    match text.split_once(' ').unwrap_or((text, "")) {
        ("set", element) => aggregate(AggregateKind::Set, element),
        ("list", element) => aggregate(AggregateKind::List, element),
        ("any", _) => Type::Any,
        ("ref", _) => Type::AnyEntity,
        ("text", _) => Type::String,
        ("integer", _) => Type::Integer,
        ("real", _) => Type::Real,
        ("number", _) => Type::Number,
        ("boolean", _) => Type::Boolean,
        ("logical", _) => Type::Logical,
        _ if text.starts_with(|first: char| first.is_ascii_uppercase()) => {
            Type::Enumeration(text.split('|').map(Box::from).collect())
        }
        _ if text.contains('|') => Type::Select(
            text.split('|')
                .map(|it| domain(dictionary, it.trim()))
                .collect(),
        ),
        _ => match dictionary.find_type(text) {
            Some(defined) => Type::Defined(defined),
            None => Type::Entity(find(dictionary, text)),
        },
    }
}
