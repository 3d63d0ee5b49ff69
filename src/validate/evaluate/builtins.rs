//! The built-in functions and procedures (ISO 10303-11, clauses 15 and 16).

use super::stop::{Outcome, fault};
use super::value::{Aggregate, Tag, Value, mismatch};
use super::{Evaluator, text};
use crate::schema::AggregateKind;
use crate::schema::code::{Builtin, Expression, Truth};

impl<'a> Evaluator<'a> {
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        arguments: &'a [Expression],
    ) -> Outcome<Value<'a>> {
        if let (Builtin::SizeOf, [Expression::Query(query)]) = (builtin, arguments) {
            return self.descend(|this| this.count_matches(query));
        }
        let first = self.value(&arguments[0])?;
        if let (Builtin::SizeOf, Value::Aggregate(aggregate, _)) = (builtin, &first) {
            return Ok(Value::integer(aggregate.items().len()));
        }
        let second = match (builtin, arguments.get(1)) {
            (Builtin::Nvl, _) if first.exists() => return Ok(first),
            (_, Some(second)) => self.value(second)?,
            (_, None) => return self.unary(builtin, first),
        };
        match builtin {
            Builtin::Nvl => Ok(second),
            Builtin::UsedIn => self.used_in(&first, &second),
            Builtin::ValueIn if !first.exists() || !second.exists() => {
                Ok(Value::logical(Truth::Unknown))
            }
            _ if !first.exists() || !second.exists() => Ok(Value::Indeterminate),
            Builtin::Insert => {
                let position = self.integer(&arguments[2])?;
                self.edit_list(first, position, Some(second))
            }
            Builtin::Remove => self.edit_list(first, second.as_integer(), None),
            _ => self.binary(builtin, first, &second),
        }
    }

    fn binary(
        &mut self,
        builtin: Builtin,
        first: Value<'a>,
        second: &Value<'a>,
    ) -> Outcome<Value<'a>> {
        match (builtin, first.as_real(), second.as_real(), second.as_text()) {
            (Builtin::ValueIn, ..) => {
                let aggregate = self.aggregate(first)?;
                Ok(Value::logical(
                    self.search(Self::equal, aggregate.items(), second)?.0,
                ))
            }
            (Builtin::Atan, Some(y), Some(x), _) => Ok(Value::real((y / (x + 0.0)).atan())),
            (Builtin::Format, Some(number), _, Some(pattern)) => {
                let formatted = text::format(number, matches!(first, Value::Integer(..)), pattern);
                self.spend(pattern.len() + formatted.as_ref().map_or(0, String::len))?;
                Ok(formatted.as_deref().map(Value::string).unwrap_or_default())
            }
            _ => fault(format!(
                "it gives {} and {} to {builtin:?}",
                first.kind(),
                second.kind()
            )),
        }
    }

    fn unary(&mut self, builtin: Builtin, operand: Value<'a>) -> Outcome<Value<'a>> {
        let text = || match &operand {
            Value::Binary(bits, _) => Ok(&**bits),
            other => other
                .as_text()
                .map_or_else(|| mismatch("a string", other), Ok),
        };
        Ok(match (builtin, &operand) {
            (Builtin::Exists, _) => Value::logical(operand.exists()),
            (Builtin::TypeOf, _) => Value::Types(self.type_of(&operand)?),
            (Builtin::RolesOf, _) => self.roles_of(&operand)?,
            (Builtin::Odd | Builtin::ValueUnique, Value::Indeterminate) => {
                Value::logical(Truth::Unknown)
            }
            (_, Value::Indeterminate) => Value::Indeterminate,
            (Builtin::Abs, Value::Integer(number, _)) => Value::integer(number.unsigned_abs()),
            (Builtin::Abs, _) => Value::real(operand.number()?.abs()),
            (Builtin::Real(function), _) => Value::real(function(operand.number()?)),
            (Builtin::Odd, Value::Integer(number, _)) => Value::logical(number % 2 != 0),
            (Builtin::Odd, _) => Value::logical(operand.number()?.abs() % 2.0 == 1.0),
            (Builtin::Length, _) => {
                self.spend_on_text(text()?.len())?;
                Value::integer(text()?.chars().count())
            }
            (Builtin::Value, _) => {
                self.spend_on_text(text()?.len())?;
                text::number(text()?).unwrap_or_default()
            }
            _ => {
                let aggregate = self.aggregate(operand)?;
                self.measure(builtin, &aggregate)?
            }
        })
    }

    fn measure(&mut self, builtin: Builtin, aggregate: &Aggregate<'a>) -> Outcome<Value<'a>> {
        let (items, first) = (aggregate.items(), i128::from(aggregate.first_index()));
        let last = first + items.len() as i128 - 1;
        let is_array = aggregate.kind == Some(AggregateKind::Array);
        Ok(match builtin {
            Builtin::SizeOf => Value::integer(items.len()),
            Builtin::LoIndex => Value::integer(first),
            Builtin::HiIndex => Value::integer(last),
            Builtin::LoBound if is_array => Value::integer(first),
            Builtin::HiBound if is_array => Value::integer(last),
            Builtin::LoBound => Value::integer(aggregate.lower.unwrap_or(0)),
            Builtin::HiBound => aggregate.upper.map(Value::integer).unwrap_or_default(),
            _ => {
                let is_whole = items.iter().all(Value::exists);
                let mut unique = if is_whole {
                    Truth::True
                } else {
                    Truth::Unknown
                };
                for (position, item) in items.iter().enumerate() {
                    unique = unique.min(!self.search(Self::equal, &items[..position], item)?.0);
                }
                Value::logical(unique)
            }
        })
    }

    /// With an item, INSERT after a position. Without one, REMOVE at the position.
    fn edit_list(
        &mut self,
        list: Value<'a>,
        position: Option<i64>,
        item: Option<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        let mut edited = self.aggregate(list)?;
        let list = self.unshared(&mut edited)?;
        let position = position.and_then(|position| usize::try_from(position).ok());
        let position = position.filter(|&position| position <= list.items().len());
        self.spend((list.items().len() - position.unwrap_or(0)) / 8)?;
        match (position, item) {
            (Some(position), Some(item)) => list.insert(position, item)?,
            (Some(position @ 1..), None) => list.remove(position - 1),
            _ => return fault("it inserts or removes at a position outside a list"),
        }
        Ok(Value::Aggregate(edited, Tag::NONE))
    }
}
