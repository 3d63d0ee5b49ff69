//! The syntax tree of an EXPRESS schema, before any name is resolved.

use super::sources::Span;
use crate::schema::code::{Operator, Truth};
use crate::schema::{AggregateKind, NameKey, Type as Simple};

#[derive(Clone, Copy)]
pub(super) struct Name {
    pub(super) key: NameKey,
    pub(super) span: Span,
}

pub(super) struct Schema {
    pub(super) name: Name,
    pub(super) interfaces: Vec<Interface>,
    pub(super) declarations: Vec<Declaration>,
}

/// USE FROM or REFERENCE FROM.
pub(super) struct Interface {
    pub(super) is_use: bool,
    pub(super) schema: Name,
    /// Each item and its local name. Without any, the whole schema is meant.
    pub(super) items: Vec<(Name, Name)>,
}

pub(super) enum Declaration {
    Constant(Variable),
    Type(DefinedType),
    Entity(Entity),
    Constraint(Name, Subtypes),
    Algorithm(Algorithm),
}

pub(super) struct DefinedType {
    pub(super) name: Name,
    pub(super) underlying: Type,
    pub(super) rules: Vec<Rule>,
}

pub(super) enum Type {
    Simple(Simple),
    /// STRING or BINARY, its width, whether that is FIXED, and the text of all three.
    Sized(Simple, Box<Expression>, bool, Span),
    Named(Name),
    Aggregate(Box<Aggregate>),
    Constructed(Constructed),
}

pub(super) struct Aggregate {
    /// `None` for AGGREGATE.
    pub(super) kind: Option<AggregateKind>,
    pub(super) bounds: Option<[Expression; 2]>,
    pub(super) optional: bool,
    pub(super) unique: bool,
    pub(super) element: Type,
    pub(super) span: Span,
}

/// A select or an enumeration.
pub(super) struct Constructed {
    pub(super) is_select: bool,
    pub(super) based_on: Option<Name>,
    pub(super) items: Vec<Name>,
}

pub(super) struct Entity {
    pub(super) name: Name,
    pub(super) subtypes: Subtypes,
    pub(super) supertypes: Vec<Name>,
    pub(super) attributes: Vec<Attribute>,
    /// Each rule's attributes, as an aggregate initializer.
    pub(super) unique: Vec<Rule>,
    pub(super) rules: Vec<Rule>,
}

/// What a supertype clause or a subtype constraint says.
#[derive(Default)]
pub(super) struct Subtypes {
    pub(super) is_abstract: bool,
    pub(super) total_over: Vec<Name>,
    pub(super) combination: Option<Combination>,
}

pub(super) enum Combination {
    Entity(Name),
    OneOf(Vec<Self>),
    And(Vec<Self>),
    AndOr(Vec<Self>),
}

/// Attributes that are declared together, with one type.
pub(super) struct Attribute {
    pub(super) names: Vec<AttributeName>,
    pub(super) domain: Type,
    pub(super) kind: AttributeKind,
}

pub(super) struct AttributeName {
    pub(super) name: Name,
    /// The supertype and attribute of `SELF\supertype.attribute`.
    pub(super) redeclares: Option<(Name, Name)>,
}

pub(super) enum AttributeKind {
    Explicit {
        optional: bool,
    },
    Derived(Expression),
    Inverse {
        entity: Option<Name>,
        attribute: Name,
    },
}

pub(super) struct Rule {
    pub(super) label: Option<Name>,
    pub(super) test: Expression,
    pub(super) span: Span,
}

pub(super) struct Algorithm {
    pub(super) name: Name,
    pub(super) kind: AlgorithmKind,
    pub(super) parameters: Vec<Variable>,
    pub(super) declarations: Vec<Declaration>,
    pub(super) locals: Vec<Variable>,
    pub(super) body: Vec<Statement>,
}

pub(super) enum AlgorithmKind {
    Function(Type),
    Procedure,
    Rule(Vec<Name>, Vec<Rule>),
}

/// Parameters, locals or a constant that are declared together.
pub(super) struct Variable {
    pub(super) names: Vec<Name>,
    pub(super) domain: Type,
    pub(super) by_reference: bool,
    pub(super) value: Option<Expression>,
}

pub(super) enum Statement {
    Alias(Name, Expression, Vec<Self>),
    Assign(Expression, Expression),
    Block(Vec<Self>),
    Call(Name, Vec<Expression>),
    Case(Expression, Vec<(Vec<Expression>, Self)>, Vec<Self>),
    If(Expression, Vec<Self>, Vec<Self>),
    Repeat(Box<Repeat>),
    Return(Expression),
    Escape,
    Skip,
}

pub(super) struct Repeat {
    pub(super) counter: Option<(Name, [Expression; 3])>,
    pub(super) precondition: Option<Expression>,
    pub(super) postcondition: Option<Expression>,
    pub(super) body: Vec<Statement>,
}

pub(super) enum Expression {
    Indeterminate,
    Integer(i64),
    Real(f64),
    Logical(Truth),
    Text(String),
    Binary(Span),
    Name(Name),
    Call(Name, Vec<Self>),
    Aggregate(Vec<(Self, Option<Self>)>),
    Attribute(Box<Self>, Name),
    Group(Box<Self>, Name),
    Index(Box<[Self; 2]>),
    Slice(Box<[Self; 3]>),
    Not(Box<Self>),
    Negate(Box<Self>),
    /// Flat, so that a long sum is not a deep tree.
    Chain(Box<Self>, Vec<(Operator, Self)>),
    Interval(Box<[Self; 3]>, [Operator; 2]),
    Query(Name, Box<[Self; 2]>),
}
