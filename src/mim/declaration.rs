//! The static data that `entities!` generates for each entity and type.
#![allow(missing_docs)]

use std::sync::OnceLock;
use std::{fmt, ptr};

use crate::schema::NameKey;

/// An EXPRESS name, hashed at compile time.
#[derive(Debug)]
pub struct Name {
    pub(crate) text: &'static str,
    pub(crate) key: NameKey,
}

impl Name {
    /// Takes the first spelling, without any `r#`. The macro passes the EXPRESS name, if one is
    /// given, before the Rust name.
    pub const fn new(spellings: &[&'static str]) -> Self {
        let text = match spellings[0].as_bytes() {
            [b'r', b'#', ..] => spellings[0].split_at(2).1,
            _ => spellings[0],
        };
        let key = NameKey::of(text);
        Self { text, key }
    }
}

/// An entity or a defined type.
pub struct Declaration {
    pub(crate) name: Name,
    pub(crate) short_names: &'static [&'static str],
    pub(crate) body: Body,
    layout: OnceLock<Layout>,
}

#[derive(Debug)]
pub enum Body {
    Entity {
        is_abstract: bool,
        supertypes: &'static [&'static Declaration],
        fields: &'static [Field],
    },
    Type(Form),
}

/// An attribute in `entities!`. If `inherited_from` is not empty, it redeclares an inherited one.
#[derive(Debug)]
pub struct Field {
    pub name: Name,
    pub inherited_from: &'static [&'static Declaration],
    pub form: Form,
}

/// The EXPRESS type of an attribute, or the underlying type of a defined type.
#[derive(Clone, Copy, Debug)]
pub enum Form {
    Any,
    AnyEntity,
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String,
    Binary,
    Derived,
    Named(&'static Declaration),
    Enumeration(&'static [&'static str]),
    Select(&'static [Form]),
    Aggregate(Kind, Option<i64>, Option<i64>, &'static Form),
    Optional(&'static Form),
    Unique(&'static Form),
}

/// The kind of an aggregate. The variants are spelled as in EXPRESS, so the macro can use its
/// input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(clippy::upper_case_acronyms)]
pub enum Kind {
    ARRAY,
    BAG,
    LIST,
    SET,
}

/// An entity with all that it inherits.
#[derive(Debug)]
pub(crate) struct Layout {
    /// All supertypes and then the entity itself. Each is listed once, after its own supertypes.
    pub(crate) lineage: Vec<&'static Declaration>,
    /// In the order of the parameters of a simple instance.
    pub(crate) attributes: Vec<DeclaredAttribute>,
}

/// An attribute of a [`Layout`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct DeclaredAttribute {
    /// The entity that first declares the attribute.
    pub(crate) owner: &'static Declaration,
    /// The position in the owner's part of a complex instance.
    pub(crate) position: usize,
    pub(crate) name: &'static Name,
    /// As last redeclared.
    pub(crate) form: Form,
}

impl DeclaredAttribute {
    pub(crate) fn is(&self, other: &Self) -> bool {
        ptr::eq(self.name, other.name)
    }
}

impl Declaration {
    /// `names` are the name and then the short names.
    pub const fn new(names: &'static [&'static str], body: Body) -> Self {
        Self {
            name: Name::new(names),
            short_names: names.split_at(1).1,
            body,
            layout: OnceLock::new(),
        }
    }

    pub(crate) fn is_entity(&self) -> bool {
        matches!(self.body, Body::Entity { .. })
    }

    pub(crate) fn supertypes(&self) -> &'static [&'static Declaration] {
        match self.body {
            Body::Entity { supertypes, .. } => supertypes,
            Body::Type(_) => &[],
        }
    }

    pub(crate) fn members(&self) -> &'static [Form] {
        match self.body {
            Body::Type(Form::Select(members)) => members,
            _ => &[],
        }
    }

    /// The entity in which to look up the field at `position`, and the field's name.
    #[inline]
    pub(crate) fn field(&'static self, position: usize) -> (&'static Self, &'static Name) {
        let field = &self.fields()[position];
        (field.inherited_from.first().unwrap_or(&self), &field.name)
    }

    #[inline]
    pub(crate) fn fields(&self) -> &'static [Field] {
        match self.body {
            Body::Entity { fields, .. } => fields,
            Body::Type(_) => &[],
        }
    }

    pub(crate) fn own_fields(&self) -> impl Iterator<Item = &'static Field> + use<> {
        let fields = self.fields().iter();
        fields.filter(|field| field.inherited_from.is_empty())
    }

    pub(crate) fn is_named(&self, keyword: &str) -> bool {
        let mut names = self.short_names.iter().chain([&self.name.text]);
        names.any(|name| name.eq_ignore_ascii_case(keyword))
    }

    pub(crate) fn layout(&'static self) -> &'static Layout {
        self.layout.get_or_init(|| Layout::of(&[self]))
    }

    /// The attribute of this name that the entity declares or inherits. It must not use `layout`,
    /// because building a layout calls this.
    pub(crate) fn attribute(&'static self, name: &Name) -> Option<DeclaredAttribute> {
        let own = self
            .own_attributes()
            .find(|attribute| attribute.name.key == name.key);
        own.or_else(|| self.supertypes().iter().find_map(|it| it.attribute(name)))
    }

    fn own_attributes(&'static self) -> impl Iterator<Item = DeclaredAttribute> {
        self.own_fields()
            .enumerate()
            .map(move |(position, field)| DeclaredAttribute {
                owner: self,
                position,
                name: &field.name,
                form: field.form,
            })
    }

    fn add_lineage(&'static self, lineage: &mut Vec<&'static Self>) {
        if !lineage.iter().any(|&known| ptr::eq(known, self)) {
            for supertype in self.supertypes() {
                supertype.add_lineage(lineage);
            }
            lineage.push(self);
        }
    }
}

impl Layout {
    /// The layout of an instance of all these entities at once.
    pub(crate) fn of(entities: &[&'static Declaration]) -> Self {
        let (mut lineage, mut attributes) = (Vec::new(), Vec::<DeclaredAttribute>::new());
        for entity in entities {
            entity.add_lineage(&mut lineage);
        }
        for entity in &lineage {
            attributes.extend(entity.own_attributes());
            for field in entity.fields() {
                let Some(old) = field.redeclares() else {
                    continue;
                };
                for attribute in attributes.iter_mut().filter(|attribute| attribute.is(&old)) {
                    attribute.form = match (attribute.form, field.form) {
                        (Form::Derived, _) => Form::Derived,
                        // A redeclaration cannot make a required attribute optional again.
                        (strict, Form::Optional(_)) if !strict.is_optional() => strict,
                        (_, new) => new,
                    };
                }
            }
        }
        Self {
            lineage,
            attributes,
        }
    }
}

impl Field {
    pub(crate) fn redeclares(&self) -> Option<DeclaredAttribute> {
        self.inherited_from.first()?.attribute(&self.name)
    }
}

impl Form {
    pub(crate) fn is_optional(self) -> bool {
        matches!(self, Self::Optional(_))
    }

    /// The type without OPTIONAL and UNIQUE, and with defined types resolved.
    pub(crate) fn underlying(mut self) -> Self {
        loop {
            self = match self {
                Self::Optional(inner) | Self::Unique(inner) => *inner,
                Self::Named(Declaration {
                    body: Body::Type(inner),
                    ..
                }) => *inner,
                _ => return self,
            };
        }
    }
}

/// The name alone, since declarations refer to each other in cycles.
impl fmt::Debug for Declaration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name.text)
    }
}
