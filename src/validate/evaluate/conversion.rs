//! Gives a value the type that is declared for the variable or attribute that receives it.
//!
//! An initializer such as `[[1, 2], [3, 4]]` has no kind and no bounds of its own. It gets them
//! here, at each level.

use std::rc::Rc;

use super::Evaluator;
use super::stop::Outcome;
use super::value::{Aggregate, Tag, Value};
use crate::schema::code::{Conversion, Receiver};
use crate::schema::{AggregateKind, Type};

/// A type as written in an algorithm, or as linked in the dictionary.
#[derive(Clone, Copy)]
pub(super) enum Declared<'a> {
    Written(&'a Conversion),
    Linked(&'a Type),
}

/// The outermost level of an aggregation type, with its bounds evaluated.
struct Level<'a> {
    kind: AggregateKind,
    bounds: Option<[Option<i64>; 2]>,
    is_optional: bool,
    /// `None` if the elements need no conversion, as is the case for instances.
    element: Option<Declared<'a>>,
    /// Whether the element type has bounds that override those of each element.
    bounds_elements: bool,
    /// As [`Aggregate::declared_levels`].
    levels: u8,
}

impl<'a> Evaluator<'a> {
    pub(super) fn convert(
        &mut self,
        mut value: Value<'a>,
        to: Declared<'a>,
        receiver: Receiver,
    ) -> Outcome<Value<'a>> {
        let domain = match to {
            Declared::Written(Conversion::Linked(domain)) | Declared::Linked(domain) => {
                Some(domain)
            }
            Declared::Written(_) => None,
        };
        if value.is_aggregate()
            && let Some(level) = self.level(to, receiver)?
        {
            value = self.reshape(value, &level, receiver)?;
            if let Some(domain) = domain {
                value = self.with_bounds_of_type(value, domain)?;
            }
        }
        if let (Some(domain), Some(tag @ &mut Tag::NONE)) = (domain, value.tag_mut()) {
            *tag = self.declared(domain).0;
        }
        Ok(value)
    }

    /// Applies bounds that the dictionary lacks because they are computed, as those of
    /// `ypr_rotation` are.
    pub(super) fn with_bounds_of_type(
        &mut self,
        value: Value<'a>,
        domain: &Type,
    ) -> Outcome<Value<'a>> {
        let &Type::Defined(defined) = domain else {
            return Ok(value);
        };
        let innermost = self.dictionary.definitions(defined).last();
        let rules = innermost.and_then(|each| self.rules.types.get(each.0 as usize));
        match rules.and_then(|rules| rules.computed_bounds.as_ref()) {
            Some(formula) => self.formula(formula, value),
            None => Ok(value),
        }
    }

    /// `None` if the type is no aggregation.
    fn level(&mut self, of: Declared<'a>, receiver: Receiver) -> Outcome<Option<Level<'a>>> {
        Ok(Some(match of {
            Declared::Written(Conversion::Aggregate(written)) => Level {
                kind: written.kind,
                bounds: match &written.bounds {
                    Some([lower, upper]) => Some([self.integer(lower)?, self.integer(upper)?]),
                    None => None,
                },
                is_optional: written.is_optional,
                element: written.element.as_ref().map(Declared::Written),
                bounds_elements: written.element.as_ref().is_some_and(|element| {
                    receiver == Receiver::Attribute || element.has_bounded_array()
                }),
                levels: written.levels,
            },
            Declared::Written(Conversion::Linked(domain)) | Declared::Linked(domain) => {
                let Type::Aggregate(linked) = self.dictionary.underlying(domain) else {
                    return Ok(None);
                };
                let is_known = linked.lower.is_some() || linked.upper.is_some();
                let converts = linked.element.converts_values(self.dictionary);
                Level {
                    kind: linked.kind,
                    bounds: is_known.then_some([linked.lower, linked.upper]),
                    is_optional: linked.optional,
                    element: converts.then_some(Declared::Linked(&linked.element)),
                    bounds_elements: false,
                    levels: domain.levels(self.dictionary),
                }
            }
        }))
    }

    fn reshape(
        &mut self,
        value: Value<'a>,
        to: &Level<'a>,
        receiver: Receiver,
    ) -> Outcome<Value<'a>> {
        let tag = match value {
            Value::Types(_) if to.kind == AggregateKind::Set => return Ok(value),
            Value::Aggregate(_, tag) => tag,
            _ => Tag::NONE,
        };
        let mut held = self.aggregate(value)?;
        let (is_array, changes_kind) =
            (to.kind == AggregateKind::Array, held.kind != Some(to.kind));
        // A list, bag or set keeps the bounds that it has when it is passed to an algorithm.
        let takes_bounds = changes_kind || is_array || receiver != Receiver::Parameter;
        let [lower, upper] = match to.bounds {
            Some(bounds) if takes_bounds => bounds,
            None if changes_kind => [None, None],
            _ => [held.lower, held.upper],
        };
        let element = to
            .element
            .filter(|_| changes_kind || to.bounds_elements || held.holds_initializer());
        let learns_levels = held.items().is_empty() && held.declared_levels < to.levels;
        let unbounded = if is_array { 1 } else { 0 };
        let has_bounds =
            held.lower.unwrap_or(unbounded) == lower.unwrap_or(unbounded) && held.upper == upper;
        if !changes_kind && has_bounds && element.is_none() && !learns_levels {
            return Ok(Value::Aggregate(held, tag));
        }

        let drops_items = to.kind == AggregateKind::Set && held.items().len() > 1
            || held.kind == Some(AggregateKind::Array);
        if changes_kind && (drops_items || element.is_some()) {
            held = Rc::new(self.convert_items(&held, to.kind, element, receiver)?);
        }
        let aggregate = self.unshared(&mut held)?;
        (aggregate.kind, aggregate.lower, aggregate.upper) = (Some(to.kind), lower, upper);
        aggregate.declared_levels = to.levels;
        if let Some(element) = element.filter(|_| !changes_kind) {
            // Only the new elements are converted, so that a loop that appends rows takes linear
            // time.
            let new = aggregate.take_initializers();
            let first = if to.bounds_elements { 0 } else { new.start };
            for position in first..new.end {
                let item = aggregate.replace(position, Value::Indeterminate)?;
                aggregate.replace(
                    position,
                    self.descend(|this| this.convert(item, element, receiver))?,
                )?;
            }
        }
        // An array is padded to its bounds if its initializer is too short, as one in AP203 is. An
        // attribute is not padded, so that its bounds rule can report the wrong length.
        if let (true, Some(lower), Some(upper)) = (is_array, lower, upper)
            && receiver != Receiver::Attribute
        {
            for _ in (lower..=upper).skip(aggregate.items().len()) {
                aggregate.push(self.descend(|this| this.unassigned_element(to))?)?;
            }
        }
        Ok(Value::Aggregate(held, tag))
    }

    /// Makes an aggregate of another kind. A set loses repeated items, and an array its gaps.
    fn convert_items(
        &mut self,
        from: &Aggregate<'a>,
        kind: AggregateKind,
        element: Option<Declared<'a>>,
        receiver: Receiver,
    ) -> Outcome<Aggregate<'a>> {
        let mut converted = Aggregate::new(Some(kind));
        let has_gaps = from.kind == Some(AggregateKind::Array);
        for item in from.items() {
            let item = match element {
                _ if has_gaps && !item.exists() => {
                    self.spend(1)?;
                    continue;
                }
                Some(to) => self.descend(|this| this.convert(item.clone(), to, receiver))?,
                None => item.clone(),
            };
            self.add(&mut converted, item)?;
        }
        Ok(converted)
    }

    /// The rows of an array of arrays exist from the start, so that `a[i][j]` can be assigned.
    fn unassigned_element(&mut self, array: &Level<'a>) -> Outcome<Value<'a>> {
        let Some(element) = array.element.filter(|_| !array.is_optional) else {
            return Ok(Value::Indeterminate);
        };
        match self.level(element, Receiver::Variable)? {
            Some(row) if row.kind == AggregateKind::Array && row.bounds.is_some() => {
                self.convert(Aggregate::new(None).into(), element, Receiver::Variable)
            }
            _ => Ok(Value::Indeterminate),
        }
    }
}
