//! Rewrites common idioms of published schemas to faster equivalents.

use foldhash::HashSet;

use super::linker::Linker;
use crate::express::ast;
use crate::schema::code::{Builtin, Expression, Operator, Pivot, Variable};
use crate::schema::{AttributeId, TypeName};

/// The text of a string literal.
pub(super) fn text(written: &ast::Expression) -> Option<&str> {
    match written {
        ast::Expression::Text(text) => Some(text),
        _ => None,
    }
}

/// Makes `'SCHEMA.NAME' IN TYPEOF(x)` a test of one bit.
pub(super) fn chain(first: Expression, mut rest: Box<[(Operator, Expression)]>) -> Expression {
    if let Expression::Text(literal) = &first
        && let Some(name) = literal.type_name
        && let [(Operator::In, Expression::Builtin(Builtin::TypeOf, arguments))] = &mut *rest
    {
        let value = std::mem::replace(&mut arguments[0], Expression::Indeterminate);
        return Expression::IsA(Box::new(value), name);
    }
    Expression::Chain(Box::new(first), rest)
}

/// Makes `SIZEOF(['SCHEMA.A', 'SCHEMA.B'] * TYPEOF(x))` a test of one bit for each name.
pub(super) fn builtin(builtin: Builtin, mut arguments: Box<[Expression]>) -> Expression {
    if let (Builtin::SizeOf, [Expression::Chain(left, rest)]) = (builtin, &mut *arguments)
        && let [(Operator::Multiply, right)] = &mut **rest
        && let (Expression::Aggregate(names), Expression::Builtin(Builtin::TypeOf, operand))
        | (Expression::Builtin(Builtin::TypeOf, operand), Expression::Aggregate(names)) =
            (&mut **left, right)
        && let Some(names) = type_names(names)
    {
        let value = std::mem::replace(&mut operand[0], Expression::Indeterminate);
        return Expression::TypeCount(Box::new(value), names);
    }
    Expression::Builtin(builtin, arguments)
}

/// The types that a list of string literals names. A repeated string counts once, as in a set.
fn type_names(elements: &[(Expression, Option<Expression>)]) -> Option<Box<[TypeName]>> {
    let (mut seen, mut names) = (HashSet::default(), Vec::new());
    for element in elements {
        let (Expression::Text(literal), None) = element else {
            return None;
        };
        names.extend(literal.type_name.filter(|_| seen.insert(&literal.text)));
    }
    Some(names.into())
}

/// Finds the `x` of a condition that requires `x :=: each.attribute`, `x IN each.attribute` or
/// `function(x, each)`.
pub(super) fn pivot(linker: &Linker<'_>, each: Variable, condition: &Expression) -> Option<Pivot> {
    let is_each = |base: &Expression| matches!(base, Expression::Variable(v) if *v == each);
    let is_stored = |operand: &Expression| match operand {
        Expression::Attribute(base, name) => {
            let is_of_each =
                is_each(base) || matches!(&**base, Expression::Group(base, _) if is_each(base));
            let derived = &linker.derived_attribute_refs;
            is_of_each
                && matches!(name.declared, Some(AttributeId::Explicit(it)) if !derived.contains(&it))
        }
        _ => false,
    };
    match condition {
        Expression::All(operands) => operands.iter().find_map(|o| pivot(linker, each, o)),
        Expression::Chain(left, rest) => match &**rest {
            [(Operator::Same | Operator::In, right)] if is_stored(right) => invariant(left, each),
            [(Operator::Same, right)] if is_stored(left) => invariant(right, each),
            _ => None,
        }
        .map(Pivot::Referent),
        Expression::Call(function, arguments) => match &**arguments {
            [first, second] if is_each(second) => {
                Some(Pivot::Call(*function, invariant(first, each)?))
            }
            _ => None,
        },
        _ => None,
    }
}

/// A copy of a path of attributes that starts from another variable.
fn invariant(path: &Expression, each: Variable) -> Option<Expression> {
    let copy = |base| invariant(base, each).map(Box::new);
    match path {
        Expression::Variable(variable) if *variable != each => {
            Some(Expression::Variable(*variable))
        }
        Expression::Attribute(base, name) => Some(Expression::Attribute(copy(base)?, *name)),
        Expression::Group(base, entity) => Some(Expression::Group(copy(base)?, *entity)),
        _ => None,
    }
}

/// Lets `x := x + y` and the like move `x` rather than copy it. `value` must use `x` only once.
pub(super) fn take(value: &mut Expression, target: Variable) {
    match value {
        Expression::Chain(first, _) => take(first, target),
        Expression::Builtin(Builtin::Insert | Builtin::Remove, arguments) => {
            take(&mut arguments[0], target);
        }
        Expression::Variable(variable) if *variable == target => *value = Expression::Take(target),
        _ => {}
    }
}
