//! Converts the declarations of `entities!` to a dictionary.

use std::ptr;

use foldhash::HashMap;

use super::declaration::{Body, Declaration, Field, Form, Kind};
use crate::Schema;
use crate::schema::{
    Aggregate, AggregateKind, Attribute, AttributeRef, DefinedType, Dictionary, Entity,
    EntityIndex, Redeclaration, Type, TypeIndex,
};

/// The entities and types that one invocation of [`entities!`](crate::entities) declares.
#[derive(Debug)]
pub struct Declarations {
    name: &'static str,
    pub(super) all: &'static [&'static Declaration],
}

/// Collects what one use of the macro declares.
pub const fn declarations(
    name: &'static str,
    all: &'static [&'static Declaration],
) -> Declarations {
    Declarations { name, all }
}

impl Declarations {
    /// A schema of these entities and types, and of all that they refer to.
    ///
    /// Once it is bound to a model, the views of supertypes see the declared subtypes, and
    /// validation checks their instances. Built-in entities stay known.
    pub fn schema(&self) -> Schema {
        register(self.name, self.all.iter().copied())
    }
}

fn register(name: &str, declarations: impl Iterator<Item = &'static Declaration>) -> Schema {
    let mut queue = Queue::default();
    for declaration in declarations {
        queue.index(declaration);
    }
    let (mut entities, mut types) = (Vec::new(), Vec::new());
    // Translating one declaration may queue others.
    while let Some(&next) = queue.order.get(entities.len() + types.len()) {
        match queue.defined_type(next) {
            Some(defined) => types.push(defined),
            None => entities.push(queue.entity(next)),
        }
    }
    let mut dictionary = Dictionary::new(name, entities, types);
    for (entity, index) in queue.order.iter().filter(|it| it.is_entity()).zip(0..) {
        for short_name in entity.short_names {
            dictionary.add_short_name(short_name, EntityIndex(index));
        }
    }
    Schema::new(dictionary)
}

/// Numbers entities and types, each from 0, in the order in which they are first met.
#[derive(Default)]
struct Queue {
    order: Vec<&'static Declaration>,
    indices: HashMap<*const Declaration, u32>,
    entities: u32,
    types: u32,
}

impl Numbering for Queue {
    fn index(&mut self, declaration: &'static Declaration) -> u32 {
        let entry = self.indices.entry(ptr::from_ref(declaration));
        *entry.or_insert_with(|| {
            self.order.push(declaration);
            let count = match declaration.body {
                Body::Entity { .. } => &mut self.entities,
                Body::Type(_) => &mut self.types,
            };
            *count += 1;
            *count - 1
        })
    }
}

/// Translates declarations, given a way to number those that they refer to.
pub(super) trait Numbering {
    /// The position of an entity among the entities, or of a type among the types.
    fn index(&mut self, declaration: &'static Declaration) -> u32;

    /// `None` for an entity.
    fn defined_type(&mut self, declaration: &Declaration) -> Option<DefinedType> {
        let Body::Type(form) = declaration.body else {
            return None;
        };
        Some(DefinedType {
            name: declaration.name.text.into(),
            underlying: self.domain(form),
        })
    }

    fn entity(&mut self, declaration: &'static Declaration) -> Entity {
        let is_abstract =
            matches!(declaration.body, Body::Entity { is_abstract, .. } if is_abstract);
        let supertypes = declaration.supertypes().iter();
        let (own, all) = (declaration.own_fields(), declaration.fields().iter());
        Entity {
            name: declaration.name.text.into(),
            is_abstract,
            supertypes: supertypes.map(|it| EntityIndex(self.index(it))).collect(),
            attributes: own.map(|it| self.attribute(it, it.form)).collect(),
            redeclarations: all.filter_map(|it| self.redeclaration(it)).collect(),
        }
    }

    fn attribute(&mut self, field: &Field, form: Form) -> Attribute {
        Attribute {
            name: field.name.text.into(),
            domain: self.domain(form),
            optional: form.is_optional(),
        }
    }

    fn redeclaration(&mut self, field: &Field) -> Option<Redeclaration> {
        let old = field.redeclares()?;
        let derived = matches!(field.form, Form::Derived);
        Some(Redeclaration {
            attribute_ref: AttributeRef {
                owner: EntityIndex(self.index(old.owner)),
                position: old.position as u32,
            },
            attribute: self.attribute(field, if derived { old.form } else { field.form }),
            derived,
        })
    }

    fn domain(&mut self, form: Form) -> Type {
        match form {
            Form::Any | Form::Derived => Type::Any,
            Form::AnyEntity => Type::AnyEntity,
            Form::Integer => Type::Integer,
            Form::Real => Type::Real,
            Form::Number => Type::Number,
            Form::Boolean => Type::Boolean,
            Form::Logical => Type::Logical,
            Form::String => Type::String,
            Form::Binary => Type::Binary,
            Form::Optional(inner) | Form::Unique(inner) => self.domain(*inner),
            Form::Named(named) => match named.body {
                Body::Entity { .. } => Type::Entity(EntityIndex(self.index(named))),
                Body::Type(_) => Type::Defined(TypeIndex(self.index(named))),
            },
            Form::Enumeration(items) => {
                let items = items.iter().map(|item| item.to_ascii_uppercase().into());
                Type::Enumeration(items.collect())
            }
            Form::Select(members) => {
                Type::Select(members.iter().map(|&it| self.domain(it)).collect())
            }
            Form::Aggregate(kind, lower, upper, element) => Type::Aggregate(Box::new(Aggregate {
                kind: match kind {
                    Kind::ARRAY => AggregateKind::Array,
                    Kind::BAG => AggregateKind::Bag,
                    Kind::LIST => AggregateKind::List,
                    Kind::SET => AggregateKind::Set,
                },
                lower,
                upper,
                unique: matches!(element, Form::Unique(_) | Form::Optional(Form::Unique(_))),
                optional: element.is_optional(),
                element: self.domain(*element),
            })),
        }
    }
}
