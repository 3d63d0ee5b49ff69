//! The binary operators (ISO 10303-11, 12.1 to 12.6).

use super::Evaluator;
use super::stop::{Outcome, fault};
use super::value::{Tag, Value};
use crate::schema::code::{Operator, Truth};

impl<'a> Evaluator<'a> {
    /// Has a fast path for two integers, as in loop counters and sizes.
    #[inline]
    pub(super) fn apply(
        &mut self,
        operator: Operator,
        left: Value<'a>,
        right: Value<'a>,
    ) -> Outcome<Value<'a>> {
        if let (&Value::Integer(a, _), &Value::Integer(b, _)) = (&left, &right) {
            if let Some(holds) = compare_integers(operator, a, b) {
                return Ok(Value::logical(holds));
            } else if let Some(exact) = exact(operator, a, b) {
                return Ok(Value::Integer(exact, Tag::NONE));
            }
        }
        self.apply_to_any(operator, left, right)
    }

    fn apply_to_any(
        &mut self,
        operator: Operator,
        left: Value<'a>,
        right: Value<'a>,
    ) -> Outcome<Value<'a>> {
        use Operator::*;
        let truth = match operator {
            And => left.truth()?.min(right.truth()?),
            Or => left.truth()?.max(right.truth()?),
            Xor => match (left.truth()?, right.truth()?) {
                (Truth::Unknown, _) | (_, Truth::Unknown) => Truth::Unknown,
                (left, right) => (left != right).into(),
            },
            Equal => self.equal(&left, &right)?,
            NotEqual => !self.equal(&left, &right)?,
            Same => self.same(&left, &right)?,
            NotSame => !self.same(&left, &right)?,
            Less | LessOrEqual | Greater | GreaterOrEqual => {
                self.compare(operator, &left, &right)?
            }
            In => self.is_in(&left, &right)?,
            Like => self.like(&left, &right)?,
            _ if !left.exists() || !right.exists() => return Ok(Value::Indeterminate),
            Join => return self.join(&left, &right),
            Add | Subtract | Multiply if left.is_aggregate() || right.is_aggregate() => {
                return match operator {
                    Add => self.union(left, right),
                    Subtract => self.difference(left, right),
                    _ => self.intersection(left, right),
                };
            }
            Add if left.as_real().is_none() => return self.concatenate(&left, &right),
            Add | Subtract | Multiply | Divide | Div | Mod | Power => {
                return arithmetic(operator, &left, &right);
            }
        };
        Ok(Value::logical(truth))
    }

    fn concatenate(&mut self, left: &Value<'a>, right: &Value<'a>) -> Outcome<Value<'a>> {
        if let (Value::Binary(left, _), Value::Binary(right, _)) = (left, right) {
            self.spend_on_text(left.len() + right.len())?;
            return Ok(Value::Binary(format!("{left}{right}").into(), Tag::NONE));
        }
        let (Some(left), Some(right)) = (left.as_text(), right.as_text()) else {
            return fault(format!("it adds {} to {}", right.kind(), left.kind()));
        };
        self.spend_on_text(left.len() + right.len())?;
        Ok(Value::string(&[left, right].concat()))
    }
}

/// `None` if the operator is no comparison of values.
#[inline]
pub(super) fn compare_integers(operator: Operator, a: i64, b: i64) -> Option<bool> {
    Some(match operator {
        Operator::Equal => a == b,
        Operator::NotEqual => a != b,
        Operator::Less => a < b,
        Operator::LessOrEqual => a <= b,
        Operator::Greater => a > b,
        Operator::GreaterOrEqual => a >= b,
        _ => return None,
    })
}

/// The result of arithmetic on two integers, if it is an integer that fits.
#[inline]
fn exact(operator: Operator, a: i64, b: i64) -> Option<i64> {
    match operator {
        Operator::Add => a.checked_add(b),
        Operator::Subtract => a.checked_sub(b),
        Operator::Multiply => a.checked_mul(b),
        Operator::Power => u32::try_from(b).ok().and_then(|b| a.checked_pow(b)),
        _ => None,
    }
}

fn arithmetic<'a>(operator: Operator, left: &Value<'a>, right: &Value<'a>) -> Outcome<Value<'a>> {
    let (a, b) = (left.number()?, right.number()?);
    Ok(Value::real(match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide => a / b,
        Operator::Power => a.powf(b),
        _ => return Ok(divide(operator, left, right).unwrap_or_default()),
    }))
}

/// DIV or MOD. Reals are truncated first. The remainder has the sign of `b`, and
/// `(a DIV b) * b + ABS(a MOD b) = a`.
fn divide<'a>(operator: Operator, left: &Value<'a>, right: &Value<'a>) -> Option<Value<'a>> {
    let truncated = |value: &Value<'_>| match *value {
        Value::Integer(number, _) => Some(i128::from(number)),
        _ => value
            .as_real()
            .filter(|real| real.abs() < i128::MAX as f64)
            .map(|real| real as i128),
    };
    let (a, b) = (truncated(left)?, truncated(right)?);
    Some(Value::integer(match operator {
        Operator::Mod => a.checked_rem_euclid(b)? * b.signum(),
        _ => a.checked_div_euclid(b)?,
    }))
}
