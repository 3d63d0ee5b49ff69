//! What an EXPRESS schema says beyond the dictionary: constraints, rules and algorithms.

use foldhash::HashMap;

use super::code::{Algorithm, Block, Expression, Formula};
use super::{AttributeId, AttributeRef, Dictionary, EntityIndex, NameKey, Role, TypeName};
use crate::diagnostic::Diagnostic;

#[derive(Debug, Default)]
pub(crate) struct Rules {
    /// In the dictionary's order.
    pub(crate) entities: Vec<EntityRules>,
    /// In the dictionary's order.
    pub(crate) types: Vec<TypeRules>,
    pub(crate) algorithms: Vec<Algorithm>,
    pub(crate) constants: Vec<Formula>,
    pub(crate) globals: Vec<GlobalRule>,
    /// The widths of attributes that are strings or binaries, or aggregates of them, under the
    /// entity that declares or redeclares the attribute.
    pub(crate) widths: HashMap<(EntityIndex, AttributeRef), Width>,
    /// The spelling of each [`TypeName`].
    pub(crate) spellings: Vec<Box<str>>,
    /// Types by qualified name, under each schema that declares or imports them.
    pub(crate) type_names: HashMap<NameKey, TypeName>,
    pub(crate) declarations: DeclarationCounts,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Rules {
    /// Whether the dictionary is a whole schema, rather than the built-in entities.
    pub(crate) fn is_from_express(&self) -> bool {
        !self.spellings.is_empty()
    }

    /// Finds the role that USEDIN knows as `SCHEMA.ENTITY.ATTRIBUTE`.
    pub(crate) fn role(&self, dictionary: &Dictionary, text: &str) -> Option<Role> {
        let (entity, attribute) = text.rsplit_once('.')?;
        let entity = self
            .type_names
            .get(&NameKey::of(entity))?
            .as_entity(dictionary)?;
        let (attribute_ref, _) = dictionary.lineage(entity).iter().rev().find_map(|&owner| {
            let own = dictionary.own_attribute_refs(owner);
            let own = own.map(|attribute_ref| (attribute_ref, dictionary.attribute(attribute_ref)));
            let redeclared = dictionary.entity(owner).redeclarations.iter();
            own.chain(redeclared.map(|new| (new.attribute_ref, &new.attribute)))
                .find(|(_, declared)| declared.name.eq_ignore_ascii_case(attribute))
        })?;
        Some(Role {
            entity,
            attribute_ref,
        })
    }
}

/// How many declarations of each kind a schema makes, nested ones included and imported ones not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DeclarationCounts {
    pub(crate) entities: usize,
    pub(crate) types: usize,
    pub(crate) functions: usize,
    pub(crate) rules: usize,
}

impl DeclarationCounts {
    /// The number of ENTITY declarations.
    pub fn entities(&self) -> usize {
        self.entities
    }

    /// The number of TYPE declarations.
    pub fn types(&self) -> usize {
        self.types
    }

    /// The number of FUNCTION declarations.
    pub fn functions(&self) -> usize {
        self.functions
    }

    /// The number of global RULE declarations.
    pub fn rules(&self) -> usize {
        self.rules
    }
}

#[derive(Debug, Default)]
pub(crate) struct EntityRules {
    pub(crate) derived: Vec<Derived>,
    pub(crate) inverses: Vec<Inverse>,
    /// For attributes with bounds such as `[1:n]`: a formula of SELF and the stored value.
    pub(crate) computed_bounds: Vec<(AttributeRef, Formula)>,
    pub(crate) unique: Vec<Rule<Formula>>,
    pub(crate) domain: Vec<Rule<Formula>>,
    pub(crate) combinations: Vec<Combination>,
    /// Each lists subtypes of which an instance must be at least one.
    pub(crate) total_over: Vec<Box<[EntityIndex]>>,
}

#[derive(Debug)]
pub(crate) struct Derived {
    pub(crate) key: NameKey,
    pub(crate) id: AttributeId,
    pub(crate) formula: Formula,
}

#[derive(Debug)]
pub(crate) struct Inverse {
    pub(crate) name: Box<str>,
    pub(crate) id: AttributeId,
    pub(crate) role: Role,
    /// `None` if the attribute is a single instance, not an aggregate.
    pub(crate) kind: Option<super::AggregateKind>,
    pub(crate) lower: i64,
    pub(crate) upper: Option<i64>,
}

/// A supertype expression (ISO 10303-11, 9.2.5).
#[derive(Debug)]
pub(crate) enum Combination {
    Entity(EntityIndex),
    OneOf(Box<[Self]>),
    And(Box<[Self]>),
    AndOr(Box<[Self]>),
}

#[derive(Debug, Default)]
pub(crate) struct TypeRules {
    pub(crate) domain: Vec<Rule<Formula>>,
    pub(crate) width: Option<Width>,
    /// Applies to SELF those bounds of the type that are not constants, if there are any.
    pub(crate) computed_bounds: Option<Formula>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Width {
    pub(crate) length: usize,
    pub(crate) fixed: bool,
}

#[derive(Debug)]
pub(crate) struct Rule<Test> {
    /// `declaration.label`; a rule without a label has its position, counted from 1.
    pub(crate) name: Box<str>,
    /// As the schema writes it, on one line and without remarks.
    pub(crate) text: Box<str>,
    pub(crate) test: Test,
}

#[derive(Debug)]
pub(crate) struct GlobalRule {
    pub(crate) variables: u32,
    pub(crate) body: Block,
    pub(crate) clauses: Vec<Rule<Expression>>,
}
