//! Expressions and statements of EXPRESS, with every name resolved.

use super::{
    AggregateKind, AttributeId, Dictionary, EntityIndex, NameKey, Role, Type, TypeIndex, TypeName,
};

/// Ordered as the standard orders them, so that AND is the minimum and OR the maximum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Truth {
    False,
    Unknown,
    True,
}

impl From<bool> for Truth {
    fn from(holds: bool) -> Self {
        if holds { Self::True } else { Self::False }
    }
}

impl std::ops::Not for Truth {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::False => Self::True,
            Self::Unknown => Self::Unknown,
            Self::True => Self::False,
        }
    }
}

#[derive(Debug)]
pub(crate) enum Expression {
    Indeterminate,
    Integer(i64),
    Real(f64),
    Logical(Truth),
    Text(Box<Literal>),
    /// One character, `0` or `1`, for each bit.
    Binary(Box<str>),
    Item(NameKey, TypeIndex),
    Variable(Variable),
    /// The last use of a variable before it is assigned, so that `x := x + y` need not copy `x`.
    Take(Variable),
    Constant(u32),
    Population(EntityIndex),
    /// Elements, each with its repetition.
    Aggregate(Box<[(Self, Option<Self>)]>),
    Attribute(Box<Self>, AttributeName),
    Group(Box<Self>, EntityIndex),
    /// A group reference that is used as a partial entity value: the entity's own attributes.
    Partial(Box<Self>, EntityIndex),
    Index(Box<[Self; 2]>),
    Slice(Box<[Self; 3]>),
    Not(Box<Self>),
    Negate(Box<Self>),
    All(Box<[Self]>),
    Any(Box<[Self]>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Self>, Box<[(Operator, Self)]>),
    Interval(Box<[Self; 3]>, [Operator; 2]),
    /// `'SCHEMA.NAME' IN TYPEOF(value)`.
    IsA(Box<Self>, TypeName),
    /// `SIZEOF(['SCHEMA.A', 'SCHEMA.B'] * TYPEOF(value))`.
    TypeCount(Box<Self>, Box<[TypeName]>),
    Query(Box<Query>),
    /// Replaces the body of a recursive function such as `using_items(item, checked)` by a graph
    /// search. The expression gives the neighbours of the first parameter. The result is all that
    /// can be reached without passing through `item` or a member of `checked`.
    Reachable(u32, Box<Self>),
    Builtin(Builtin, Box<[Self]>),
    Call(u32, Box<[Self]>),
    Construct(EntityIndex, Box<[Self]>),
    Convert(Box<Self>, Box<Conversion>, Receiver),
    /// An error in the schema. A rule that evaluates this is undecided.
    Invalid(Box<str>),
}

/// A string, with what it means to TYPEOF and USEDIN.
#[derive(Debug)]
pub(crate) struct Literal {
    pub(crate) text: Box<str>,
    pub(crate) type_name: Option<TypeName>,
    pub(crate) role: Option<Role>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Variable {
    /// How many algorithms enclose the one that declares it.
    pub(crate) level: u32,
    pub(crate) position: u32,
}

/// An attribute is found by name in the instance's own type, since it may come from a select.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AttributeName {
    pub(crate) key: NameKey,
    /// Which one is meant, should the instance have several of that name.
    pub(crate) declared: Option<AttributeId>,
}

#[derive(Debug)]
pub(crate) struct Query {
    pub(crate) variable: Variable,
    pub(crate) source: Expression,
    pub(crate) condition: Expression,
    pub(crate) pivot: Option<Pivot>,
    /// Whether it is the argument of SIZEOF. The query of an array then leaves no gaps, because
    /// rules count its matches that way.
    pub(crate) is_counted: bool,
    /// Whether the condition is costly and reads no variable but the query's own, so that its
    /// result for an instance can be cached.
    pub(crate) is_worth_keeping: bool,
}

/// A necessary condition for the matches of a query over all instances of an entity. It yields a
/// few candidates, so that the others need not be tested.
#[derive(Debug)]
pub(crate) enum Pivot {
    /// Each match refers to the instance that the expression gives.
    Referent(Expression),
    /// The function is true for the expression's instance and the match. Candidates can be found
    /// if the function has an [`Ascent`].
    Call(u32, Expression),
}

/// Describes a function with the shape of `item_in_context(item, context)`. Such a function is true
/// only if an instance in the `inverse` attribute of `context` refers, in `role`, to `item` or to
/// an ancestor of it. Ancestors are found by following references backwards through `by_way_of`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ascent {
    pub(crate) by_way_of: TypeName,
    pub(crate) role: Role,
    pub(crate) inverse: AttributeId,
}

/// Describes a function with the shape of `using_representations(item)`. Such a function gives the
/// instances that refer, in `role`, to `item` or to an ancestor of it. Ancestors are found by
/// following references backwards through instances of the types in `by_way_of`.
#[derive(Debug)]
pub(crate) struct Holders {
    pub(crate) by_way_of: Box<[TypeName]>,
    pub(crate) role: Role,
}

/// The type name, aggregate kind and bounds that a value gets from the declared type of the
/// variable, parameter or result that it is assigned to.
#[derive(Debug)]
pub(crate) enum Conversion {
    /// A type whose bounds the dictionary has.
    Linked(Type),
    Aggregate(Box<AggregateConversion>),
}

#[derive(Debug)]
pub(crate) struct AggregateConversion {
    pub(crate) kind: AggregateKind,
    pub(crate) bounds: Option<[Expression; 2]>,
    pub(crate) is_optional: bool,
    pub(crate) element: Option<Conversion>,
    /// See [`Type::levels`].
    pub(crate) levels: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Receiver {
    /// A local variable, a constant, a derived attribute or the result of a function.
    Variable,
    Parameter,
    /// An explicit attribute, whose value has its kind already and lacks only computed bounds.
    Attribute,
}

impl Conversion {
    /// Whether it gives indexes to an array, at any level.
    pub(crate) fn has_bounded_array(&self) -> bool {
        let Self::Aggregate(written) = self else {
            return false;
        };
        written.kind == AggregateKind::Array && written.bounds.is_some()
            || written
                .element
                .as_ref()
                .is_some_and(Self::has_bounded_array)
    }
}

impl Type {
    /// Whether a value takes a name, a kind or bounds from this type.
    pub(crate) fn converts_values(&self, dictionary: &Dictionary) -> bool {
        matches!(self, Self::Defined(_) | Self::Aggregate(_))
            && !matches!(
                dictionary.underlying(self),
                Self::Select(_) | Self::Entity(_)
            )
    }

    /// How many aggregates are nested in this type: 2 for a list of lists. It is 0 for an aggregate
    /// of GENERIC or of a select, whose elements may or may not be aggregates.
    pub(crate) fn levels(&self, dictionary: &Dictionary) -> u8 {
        // A type may contain itself.
        const MOST: u8 = 16;
        let (mut levels, mut domain) = (0, dictionary.underlying(self));
        while let (Self::Aggregate(aggregate), ..MOST) = (domain, levels) {
            (levels, domain) = (levels + 1, dictionary.underlying(&aggregate.element));
        }
        match (levels, domain) {
            (1, Self::Any | Self::Select(_)) => 0,
            _ => levels,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Div,
    Mod,
    Power,
    Join,
    And,
    Or,
    Xor,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Same,
    NotSame,
    In,
    Like,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Builtin {
    Abs,
    Atan,
    Exists,
    Format,
    HiBound,
    HiIndex,
    Insert,
    Length,
    LoBound,
    LoIndex,
    Nvl,
    Odd,
    /// A function from reals to reals, such as SQRT.
    Real(fn(f64) -> f64),
    Remove,
    RolesOf,
    SizeOf,
    TypeOf,
    UsedIn,
    Value,
    ValueIn,
    ValueUnique,
}

pub(crate) type Block = Box<[Statement]>;

#[derive(Debug)]
pub(crate) enum Statement {
    /// The target is a variable, perhaps qualified.
    Assign(Expression, Expression),
    /// The variable is a copy of the target, and is stored back if the body assigns to it.
    Alias {
        variable: Variable,
        target: Expression,
        assigned: bool,
        body: Block,
    },
    Block(Block),
    Call(u32, Box<[Expression]>),
    Case(Expression, Box<[(Box<[Expression]>, Statement)]>, Block),
    If(Expression, Block, Block),
    Repeat(Box<Repeat>),
    Return(Expression),
    Escape,
    Skip,
}

#[derive(Debug)]
pub(crate) struct Repeat {
    /// The counter, with its first value, last value and increment.
    pub(crate) counter: Option<(Variable, [Expression; 3])>,
    pub(crate) precondition: Option<Expression>,
    pub(crate) postcondition: Option<Expression>,
    /// Whether the loop is known to end, and all iterations after the first do the same.
    pub(crate) is_idempotent: bool,
    pub(crate) body: Block,
}

/// A function or procedure. Its parameters are its first variables.
#[derive(Debug, Default)]
pub(crate) struct Algorithm {
    pub(crate) level: u32,
    pub(crate) variables: u32,
    /// Which parameters are VAR.
    pub(crate) by_reference: Box<[bool]>,
    pub(crate) body: Block,
    /// Whether it does enough work for its results to be worth caching.
    pub(crate) is_costly: bool,
    /// Whether its first parameter is used only as the argument of TYPEOF and EXISTS.
    pub(crate) reads_only_type: bool,
    pub(crate) ascent: Option<Ascent>,
    pub(crate) holders: Option<Holders>,
}

/// An expression outside any algorithm. SELF, where there is one, is its first variable.
#[derive(Debug)]
pub(crate) struct Formula {
    pub(crate) variables: u32,
    pub(crate) expression: Expression,
}
