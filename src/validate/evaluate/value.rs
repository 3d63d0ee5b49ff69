//! The run-time values of EXPRESS expressions.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use foldhash::HashSet;

use super::stop::{Outcome, Stop, fault};
use crate::schema::code::{Literal, Truth};
use crate::schema::{AggregateKind, AttributeRef, NameKey, TypeIndex};
use crate::validate::class::{Class, TypeSet};
use crate::validate::population::Slot;

/// How deep values may nest, so that dropping and comparing them cannot exhaust the stack.
const MAX_HEIGHT: u8 = 200;

/// Below this size, an aggregate is searched rather than indexed.
const MAX_UNINDEXED: usize = 16;

/// The defined type that a value is known to have, if any. It is half the size of an `Option`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::validate) struct Tag(u32);

impl Tag {
    pub(super) const NONE: Self = Self(u32::MAX);
    const NAMED: u32 = 1 << 31;

    pub(super) fn of(defined: TypeIndex) -> Self {
        Self(defined.0)
    }

    pub(super) fn get(self) -> Option<TypeIndex> {
        (self != Self::NONE).then_some(TypeIndex(self.0 & !Self::NAMED))
    }

    /// Notes that the file names the type, as it does for the members of a select.
    pub(super) fn name(&mut self) {
        self.0 |= Self::NAMED;
    }

    pub(super) fn named(self) -> Option<TypeIndex> {
        self.get().filter(|_| self.0 & Self::NAMED != 0)
    }
}

#[derive(Clone, Default)]
pub(in crate::validate) enum Value<'a> {
    #[default]
    Indeterminate,
    Integer(i64, Tag),
    Real(f64, Tag),
    Logical(Truth, Tag),
    Item(NameKey, Tag),
    Instance(Slot),
    Literal(&'a Literal, Tag),
    Str(&'a str, Tag),
    String(Rc<str>, Tag),
    /// One character, `0` or `1`, for each bit.
    Binary(Rc<str>, Tag),
    Constructed(Rc<Constructed<'a>>),
    Aggregate(Rc<Aggregate<'a>>, Tag),
    /// The result of TYPEOF: a set of strings, stored as bits until the strings are needed.
    Types(Rc<TypeSet>),
}

impl<'a> Value<'a> {
    pub(super) fn integer(number: impl TryInto<i64>) -> Self {
        number.try_into().map_or(Self::Indeterminate, |number| {
            Self::Integer(number, Tag::NONE)
        })
    }

    /// An operation outside its domain, such as a division by zero, has no value.
    pub(super) fn real(number: f64) -> Self {
        if number.is_finite() {
            Self::Real(number, Tag::NONE)
        } else {
            Self::Indeterminate
        }
    }

    pub(super) fn logical(truth: impl Into<Truth>) -> Self {
        Self::Logical(truth.into(), Tag::NONE)
    }

    pub(super) fn string(text: &str) -> Self {
        Self::String(text.into(), Tag::NONE)
    }

    pub(in crate::validate) fn exists(&self) -> bool {
        !matches!(self, Self::Indeterminate)
    }

    pub(super) fn as_text(&self) -> Option<&str> {
        match self {
            Self::Literal(literal, _) => Some(&literal.text),
            Self::Str(text, _) => Some(text),
            Self::String(text, _) => Some(text),
            _ => None,
        }
    }

    pub(super) fn as_real(&self) -> Option<f64> {
        match *self {
            Self::Integer(number, _) => Some(number as f64),
            Self::Real(number, _) => Some(number),
            _ => None,
        }
    }

    pub(super) fn as_integer(&self) -> Option<i64> {
        match *self {
            Self::Integer(number, _) => Some(number),
            Self::Real(number, _) if number.fract() == 0.0 => Some(number as i64),
            _ => None,
        }
    }

    /// Like `as_real`, but any other value is a fault.
    pub(super) fn number(&self) -> Outcome<f64> {
        self.as_real()
            .map_or_else(|| mismatch("a number", self), Ok)
    }

    #[inline]
    pub(super) fn truth(&self) -> Outcome<Truth> {
        match self {
            Self::Logical(truth, _) => Ok(*truth),
            Self::Indeterminate => Ok(Truth::Unknown),
            other => mismatch("a logical", other),
        }
    }

    pub(super) fn is_aggregate(&self) -> bool {
        matches!(self, Self::Aggregate(..) | Self::Types(_))
    }

    pub(super) fn tag(&self) -> Tag {
        self.clone().tag_mut().map_or(Tag::NONE, |tag| *tag)
    }

    pub(super) fn tag_mut(&mut self) -> Option<&mut Tag> {
        match self {
            Self::Integer(_, tag)
            | Self::Real(_, tag)
            | Self::Logical(_, tag)
            | Self::Item(_, tag)
            | Self::Literal(_, tag)
            | Self::Str(_, tag)
            | Self::String(_, tag)
            | Self::Binary(_, tag)
            | Self::Aggregate(_, tag) => Some(tag),
            _ => None,
        }
    }

    /// The least nesting height of a value that contains this one. Fails beyond [`MAX_HEIGHT`].
    pub(super) fn height_above(&self) -> Outcome<u8> {
        let height = match self {
            Self::Aggregate(aggregate, _) => aggregate.height,
            Self::Constructed(constructed) => constructed.height,
            _ => 0,
        };
        if height < MAX_HEIGHT {
            Ok(height + 1)
        } else {
            Err(Stop::Depth)
        }
    }

    /// What kind of value it is, for messages.
    pub(super) fn kind(&self) -> &'static str {
        match self {
            Self::Indeterminate => "no value",
            Self::Integer(..) | Self::Real(..) => "a number",
            Self::Logical(..) => "a logical",
            Self::Item(..) => "an enumeration item",
            Self::Literal(..) | Self::Str(..) | Self::String(..) => "a string",
            Self::Binary(..) => "a binary",
            Self::Instance(_) | Self::Constructed(_) => "an instance",
            Self::Aggregate(..) | Self::Types(_) => "an aggregate",
        }
    }
}

#[cold]
pub(super) fn mismatch<T>(wanted: &str, found: &Value<'_>) -> Outcome<T> {
    fault(format!("it needs {wanted} where there is {}", found.kind()))
}

/// An instance that an expression made, and that is not in the file.
#[derive(Clone)]
pub(in crate::validate) struct Constructed<'a> {
    pub(super) class: Rc<Class<'a>>,
    values: Vec<(AttributeRef, Value<'a>)>,
    height: u8,
}

impl<'a> Constructed<'a> {
    pub(super) fn new(class: Rc<Class<'a>>) -> Self {
        Self {
            class,
            values: Vec::new(),
            height: 1,
        }
    }

    pub(super) fn values(&self) -> &[(AttributeRef, Value<'a>)] {
        &self.values
    }

    pub(super) fn get(&self, attribute_ref: AttributeRef) -> Value<'a> {
        let entry = self.values.iter().find(|entry| entry.0 == attribute_ref);
        entry.map(|entry| entry.1.clone()).unwrap_or_default()
    }

    /// Returns the value that was there.
    pub(super) fn replace(
        &mut self,
        attribute_ref: AttributeRef,
        value: Value<'a>,
    ) -> Outcome<Value<'a>> {
        self.height = self.height.max(value.height_above()?);
        if let Some(entry) = self
            .values
            .iter_mut()
            .find(|entry| entry.0 == attribute_ref)
        {
            return Ok(std::mem::replace(&mut entry.1, value));
        }
        self.values.push((attribute_ref, value));
        Ok(Value::Indeterminate)
    }
}

#[derive(Default)]
pub(in crate::validate) struct Aggregate<'a> {
    /// `None` for an initializer, which takes the kind of the variable or operand it is used with.
    pub(super) kind: Option<AggregateKind>,
    pub(super) lower: Option<i64>,
    pub(super) upper: Option<i64>,
    /// How many aggregates its declared type nests, or 0 if that is not known.
    pub(super) declared_levels: u8,
    items: Vec<Value<'a>>,
    height: u8,
    /// Items from this position on may be initializers, or contain some.
    first_initializer: Option<usize>,
    /// Whether any item may be other than an instance of the file.
    is_mixed: bool,
    index: OnceCell<HashSet<Slot>>,
}

impl Clone for Aggregate<'_> {
    fn clone(&self) -> Self {
        // A copy is nearly always made in order to add to it.
        let mut items = Vec::with_capacity(self.items.len() + 1);
        items.extend_from_slice(&self.items);
        Self {
            items,
            index: OnceCell::new(),
            ..*self
        }
    }
}

impl<'a> Aggregate<'a> {
    pub(super) fn new(kind: Option<AggregateKind>) -> Self {
        Self {
            kind,
            height: 1,
            ..Self::default()
        }
    }

    /// One of the same kind and element type, without items and bounds.
    pub(super) fn empty_copy(&self) -> Self {
        Self {
            declared_levels: self.declared_levels,
            ..Self::new(self.kind)
        }
    }

    pub(super) fn of_instances(kind: AggregateKind, slots: impl Iterator<Item = Slot>) -> Self {
        Self {
            items: slots.map(Value::Instance).collect(),
            ..Self::new(Some(kind))
        }
    }

    pub(in crate::validate) fn items(&self) -> &[Value<'a>] {
        &self.items
    }

    /// The slots of the items that are instances of the file.
    pub(super) fn slots(&self) -> impl Iterator<Item = Slot> {
        self.items.iter().filter_map(|item| match item {
            Value::Instance(slot) => Some(*slot),
            _ => None,
        })
    }

    /// Whether all items are known to be instances of the file.
    pub(super) fn has_only_instances(&self) -> bool {
        !self.is_mixed
    }

    pub(super) fn holds_initializer(&self) -> bool {
        self.first_initializer.is_some()
    }

    /// The positions that may have initializers, which the caller then replaces.
    pub(super) fn take_initializers(&mut self) -> Range<usize> {
        self.first_initializer.take().unwrap_or(self.items.len())..self.items.len()
    }

    /// How many aggregates it nests: 2 for a list of lists. `None` if it is empty and undeclared.
    pub(super) fn levels(&self) -> Option<u8> {
        match self.items.first() {
            None | Some(Value::Indeterminate) => {
                Some(self.declared_levels).filter(|&levels| levels > 0)
            }
            Some(Value::Aggregate(first, _)) => Some(
                first
                    .levels()
                    .unwrap_or(1)
                    .saturating_add(1)
                    .max(self.declared_levels),
            ),
            Some(Value::Types(_)) => Some(2),
            Some(_) => Some(1),
        }
    }

    pub(super) fn first_index(&self) -> i64 {
        self.lower
            .filter(|_| self.kind == Some(AggregateKind::Array))
            .unwrap_or(1)
    }

    /// The position of the item that has this index.
    pub(super) fn position(&self, index: i64) -> Option<usize> {
        let position = usize::try_from(index.checked_sub(self.first_index())?).ok()?;
        (position < self.items.len()).then_some(position)
    }

    fn track_item(&mut self, position: usize, item: &Value<'a>) -> Outcome<()> {
        if matches!(item, Value::Aggregate(inner, _) if inner.kind.is_none() || inner.holds_initializer())
        {
            self.first_initializer = Some(position.min(self.first_initializer.unwrap_or(position)));
        }
        match (item, self.index.get_mut()) {
            (Value::Instance(slot), Some(index)) => drop(index.insert(*slot)),
            (Value::Instance(_), None) => {}
            _ => (self.is_mixed, self.height) = (true, self.height.max(item.height_above()?)),
        }
        Ok(())
    }

    pub(super) fn push(&mut self, item: Value<'a>) -> Outcome<()> {
        self.track_item(self.items.len(), &item)?;
        self.items.push(item);
        Ok(())
    }

    pub(super) fn insert(&mut self, position: usize, item: Value<'a>) -> Outcome<()> {
        self.track_item(position, &item)?;
        self.items.insert(position, item);
        Ok(())
    }

    pub(super) fn replace(&mut self, position: usize, item: Value<'a>) -> Outcome<Value<'a>> {
        self.index.take();
        self.track_item(position, &item)?;
        Ok(std::mem::replace(&mut self.items[position], item))
    }

    pub(super) fn remove(&mut self, position: usize) {
        self.index.take();
        self.first_initializer = self.first_initializer.map(|first| first.min(position));
        self.items.remove(position);
    }

    /// Whether it contains an instance, and the steps that the lookup cost. `None` if the aggregate
    /// has other values too, and needs a general search.
    pub(super) fn holds(&self, slot: Slot) -> Option<(bool, usize)> {
        let mut slots = self.slots();
        if self.is_mixed {
            None
        } else if let Some(index) = self.index.get() {
            Some((index.contains(&slot), 1))
        } else if self.items.len() <= MAX_UNINDEXED {
            Some((slots.any(|each| each == slot), 1))
        } else {
            Some((
                self.index.get_or_init(|| slots.collect()).contains(&slot),
                self.items.len(),
            ))
        }
    }
}

impl<'a> From<Aggregate<'a>> for Value<'a> {
    fn from(aggregate: Aggregate<'a>) -> Self {
        Self::Aggregate(Rc::new(aggregate), Tag::NONE)
    }
}
