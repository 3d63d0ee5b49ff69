//! Equality and order (ISO 10303-11, 12.2).

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;

use foldhash::fast::FixedState;

use super::Evaluator;
use super::operators::compare_integers;
use super::stop::{Outcome, fault};
use super::value::{Aggregate, Tag, Value};
use crate::schema::code::{Operator, Truth};
use crate::schema::{AggregateKind, NameKey, Type};

/// `Evaluator::equal` or `Evaluator::same`.
pub(super) type Equality<'a> = fn(&mut Evaluator<'a>, &Value<'a>, &Value<'a>) -> Outcome<Truth>;

impl<'a> Evaluator<'a> {
    /// `:=:`, under which an instance equals only itself.
    pub(in crate::validate) fn same(
        &mut self,
        left: &Value<'a>,
        right: &Value<'a>,
    ) -> Outcome<Truth> {
        match (left, right) {
            (Value::Instance(a), Value::Instance(b)) => Ok((a == b).into()),
            (Value::Constructed(a), Value::Constructed(b)) => Ok(Rc::ptr_eq(a, b).into()),
            _ => match self.equal_by(Self::same, left, right)? {
                Truth::True => Ok((!self.are_different_members(left.tag(), right.tag())).into()),
                other => Ok(other),
            },
        }
    }

    /// In a select, `BOX_SLANT_ANGLE(0.)` is not the same element as `BOX_ROTATE_ANGLE(0.)`.
    fn are_different_members(&self, left: Tag, right: Tag) -> bool {
        let is_kind_of = |a, b| self.dictionary.definitions(a).any(|each| each == b);
        let types = left.named().zip(right.named());
        types.is_some_and(|(a, b)| !is_kind_of(a, b) && !is_kind_of(b, a))
    }

    /// `=`, under which instances of one type with equal attributes are equal.
    pub(super) fn equal(&mut self, left: &Value<'a>, right: &Value<'a>) -> Outcome<Truth> {
        match (left, right) {
            (&Value::Instance(a), &Value::Instance(b)) => {
                self.spend(self.comparing.len() / 8)?;
                if a == b || self.comparing.contains(&(a, b)) {
                    return Ok(Truth::True);
                }
                self.comparing.push((a, b));
                let outcome = self.descend(|this| this.equal_instances(left, right));
                self.comparing.pop();
                outcome
            }
            (
                Value::Instance(_) | Value::Constructed(_),
                Value::Instance(_) | Value::Constructed(_),
            ) => self.descend(|this| this.equal_instances(left, right)),
            _ => self.equal_by(Self::equal, left, right),
        }
    }

    fn equal_instances(&mut self, left: &Value<'a>, right: &Value<'a>) -> Outcome<Truth> {
        let (Some(class), Some(other)) = (self.class(left)?, self.class(right)?) else {
            return Ok(Truth::False);
        };
        if class.types != other.types {
            return Ok(Truth::False);
        }
        let mut all = Truth::True;
        for field in class.fields.iter().filter(|field| !field.is_derived) {
            self.spend(1)?;
            let (a, b) = (self.explicit(left, field)?, self.explicit(right, field)?);
            if a.exists() || b.exists() {
                all = all.min(self.equal(&a, &b)?);
            }
            if all == Truth::False {
                break;
            }
        }
        Ok(all)
    }

    fn equal_by(
        &mut self,
        equality: Equality<'a>,
        left: &Value<'a>,
        right: &Value<'a>,
    ) -> Outcome<Truth> {
        Ok(match (left, right) {
            (Value::Indeterminate, _) | (_, Value::Indeterminate) => Truth::Unknown,
            (Value::Item(a, _), Value::Item(b, _)) => (a == b).into(),
            (Value::Types(a), Value::Types(b)) => (a == b).into(),
            _ if left.is_aggregate() && right.is_aggregate() => {
                let (a, b) = (
                    self.aggregate(left.clone())?,
                    self.aggregate(right.clone())?,
                );
                self.descend(|this| this.equal_aggregates(equality, &a, &b))?
            }
            _ => (self.order(left, right)? == Some(Ordering::Equal)).into(),
        })
    }

    fn equal_aggregates(
        &mut self,
        equality: Equality<'a>,
        left: &Aggregate<'a>,
        right: &Aggregate<'a>,
    ) -> Outcome<Truth> {
        if left.items().len() != right.items().len() {
            return Ok(Truth::False);
        }
        if is_unordered(left) || is_unordered(right) {
            return self.is_subset(equality, left, right);
        }
        let mut all = Truth::True;
        for (a, b) in left.items().iter().zip(right.items()) {
            self.spend(1)?;
            all = all.min(equality(self, a, b)?);
            if all == Truth::False {
                break;
            }
        }
        Ok(all)
    }

    /// The order of two simple values, if they are of one kind.
    fn order(&mut self, left: &Value<'a>, right: &Value<'a>) -> Outcome<Option<Ordering>> {
        let (a, b) = match (left, right) {
            (Value::Integer(a, _), Value::Integer(b, _)) => return Ok(Some(a.cmp(b))),
            (Value::Logical(a, _), Value::Logical(b, _)) => return Ok(Some(a.cmp(b))),
            (Value::Binary(a, _), Value::Binary(b, _)) => (&**a, &**b),
            _ => match left.as_text().zip(right.as_text()) {
                Some(texts) => texts,
                None => {
                    return Ok(left
                        .as_real()
                        .zip(right.as_real())
                        .and_then(|(a, b)| a.partial_cmp(&b)));
                }
            },
        };
        self.spend_on_text(a.len().min(b.len()))?;
        Ok(Some(a.cmp(b)))
    }

    fn item_order(&self, tag: Tag, a: NameKey, b: NameKey) -> Option<Ordering> {
        let underlying = &self.dictionary.defined_type(tag.get()?).underlying;
        let Type::Enumeration(items) = self.dictionary.underlying(underlying) else {
            return None;
        };
        let position = |key| items.iter().position(|item| NameKey::of(item) == key);
        Some(position(a)?.cmp(&position(b)?))
    }

    /// `<`, `<=`, `>` or `>=`.
    pub(super) fn compare(
        &mut self,
        operator: Operator,
        left: &Value<'a>,
        right: &Value<'a>,
    ) -> Outcome<Truth> {
        if let (&Value::Integer(a, _), &Value::Integer(b, _)) = (left, right)
            && let Some(holds) = compare_integers(operator, a, b)
        {
            return Ok(holds.into());
        }
        let (low, high) = match operator {
            Operator::Less | Operator::LessOrEqual => (left, right),
            _ => (right, left),
        };
        let is_strict = matches!(operator, Operator::Less | Operator::Greater);
        let order = match (low, high) {
            (Value::Indeterminate, _) | (_, Value::Indeterminate) => return Ok(Truth::Unknown),
            (&Value::Item(a, first), &Value::Item(b, second)) => self
                .item_order(first, a, b)
                .or_else(|| self.item_order(second, a, b)),
            _ if !is_strict && low.is_aggregate() && high.is_aggregate() => {
                let (low, high) = (self.aggregate(low.clone())?, self.aggregate(high.clone())?);
                return self.is_subset(Self::same, &low, &high);
            }
            _ => self.order(low, high)?,
        };
        match order {
            Some(order) => Ok((order.is_lt() || !is_strict && order.is_eq()).into()),
            None => fault(format!("it compares {} with {}", left.kind(), right.kind())),
        }
    }

    /// A hash that is equal for values that are `:=:`. `None` if any part is indeterminate.
    pub(in crate::validate) fn fingerprint(&mut self, value: &Value<'a>) -> Outcome<Option<u64>> {
        fn hash(value: impl Hash) -> u64 {
            FixedState::default().hash_one(value)
        }
        Ok(Some(match value {
            Value::Indeterminate => return Ok(None),
            // Adding zero makes a negative zero positive.
            Value::Integer(..) | Value::Real(..) => {
                hash(value.as_real().map(|real| (real + 0.0).to_bits()))
            }
            Value::Logical(truth, _) => hash(truth),
            Value::Item(key, _) => hash(key),
            Value::Instance(slot) => hash(slot),
            Value::Literal(..) | Value::Str(..) | Value::String(..) => hash(value.as_text()),
            Value::Binary(bits, _) => hash(bits),
            Value::Constructed(constructed) => hash(Rc::as_ptr(constructed)),
            Value::Aggregate(..) | Value::Types(_) => {
                let aggregate = self.aggregate(value.clone())?;
                let is_ordered = !is_unordered(&aggregate);
                let mut sum = 0_u64;
                for (position, item) in aggregate.items().iter().enumerate() {
                    let Some(item) = self.descend(|this| this.fingerprint(item))? else {
                        return Ok(None);
                    };
                    sum = sum.wrapping_add(hash((is_ordered.then_some(position), item)));
                }
                sum
            }
        }))
    }
}

fn is_unordered(aggregate: &Aggregate<'_>) -> bool {
    matches!(
        aggregate.kind,
        Some(AggregateKind::Set | AggregateKind::Bag)
    )
}
