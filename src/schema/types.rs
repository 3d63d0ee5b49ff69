//! The types that attributes can have.

/// The position of an entity in its dictionary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct EntityIndex(pub(crate) u32);

/// The position of a defined type in its dictionary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TypeIndex(pub(crate) u32);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Type {
    /// Any value: a select whose members depend on the file's schema.
    Any,
    /// Any instance: such a select, of entities only.
    AnyEntity,
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String,
    Binary,
    Entity(EntityIndex),
    Defined(TypeIndex),
    /// The items, in upper case.
    Enumeration(Box<[Box<str>]>),
    /// The members, each an `Entity` or `Defined`.
    Select(Box<[Type]>),
    Aggregate(Box<Aggregate>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Aggregate {
    pub(crate) kind: AggregateKind,
    /// Bounds of the size, or for an array of the index. `None` if open or not a constant.
    pub(crate) lower: Option<i64>,
    pub(crate) upper: Option<i64>,
    pub(crate) unique: bool,
    pub(crate) optional: bool,
    pub(crate) element: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AggregateKind {
    Array,
    Bag,
    List,
    Set,
}

#[derive(Clone, Debug)]
pub(crate) struct DefinedType {
    /// As the schema spells it.
    pub(crate) name: Box<str>,
    pub(crate) underlying: Type,
}
