//! Resolves the names in expressions.

use super::budget::ALLOCATION_STEPS;
use super::compiler::{Compiler, SELF};
use super::linker::Hint;
use super::scopes::Item;
use super::shortcuts;
use crate::express::ast::{AlgorithmKind, Expression as Written, Name};
use crate::schema::code::{AttributeName, Builtin, Expression, Literal, Operator, Query};
use crate::schema::{NameKey, Type};

/// The built-in functions (ISO 10303-11, clause 15), each with its number of parameters.
const BUILTINS: [(&str, usize, Builtin); 29] = [
    ("ABS", 1, Builtin::Abs),
    ("ACOS", 1, Builtin::Real(f64::acos)),
    ("ASIN", 1, Builtin::Real(f64::asin)),
    ("ATAN", 2, Builtin::Atan),
    ("BLENGTH", 1, Builtin::Length),
    ("COS", 1, Builtin::Real(f64::cos)),
    ("EXISTS", 1, Builtin::Exists),
    ("EXP", 1, Builtin::Real(f64::exp)),
    ("FORMAT", 2, Builtin::Format),
    ("HIBOUND", 1, Builtin::HiBound),
    ("HIINDEX", 1, Builtin::HiIndex),
    ("LENGTH", 1, Builtin::Length),
    ("LOBOUND", 1, Builtin::LoBound),
    ("LOG", 1, Builtin::Real(f64::ln)),
    ("LOG10", 1, Builtin::Real(f64::log10)),
    ("LOG2", 1, Builtin::Real(f64::log2)),
    ("LOINDEX", 1, Builtin::LoIndex),
    ("NVL", 2, Builtin::Nvl),
    ("ODD", 1, Builtin::Odd),
    ("ROLESOF", 1, Builtin::RolesOf),
    ("SIN", 1, Builtin::Real(f64::sin)),
    ("SIZEOF", 1, Builtin::SizeOf),
    ("SQRT", 1, Builtin::Real(f64::sqrt)),
    ("TAN", 1, Builtin::Real(tangent)),
    ("TYPEOF", 1, Builtin::TypeOf),
    ("USEDIN", 2, Builtin::UsedIn),
    ("VALUE", 1, Builtin::Value),
    ("VALUE_IN", 2, Builtin::ValueIn),
    ("VALUE_UNIQUE", 1, Builtin::ValueUnique),
];

/// The tangent has no value at the reals that are nearest to an odd multiple of π/2.
fn tangent(angle: f64) -> f64 {
    let is_pole = angle.cos().abs() <= angle.abs() * f64::EPSILON;
    if is_pole { f64::NAN } else { angle.tan() }
}

impl Compiler<'_, '_> {
    pub(super) fn expression(&mut self, written: &Written) -> Expression {
        match written {
            // Chains nest up to four deep in each pair of brackets, so they bypass `hinted` and its
            // large stack frame.
            Written::Chain(first, rest) if self.linker.budget.spend(ALLOCATION_STEPS) => {
                self.chain(first, rest)
            }
            _ => self.hinted(written).0,
        }
    }

    pub(super) fn each<const N: usize>(&mut self, written: &[Written; N]) -> [Expression; N] {
        written.each_ref().map(|operand| self.expression(operand))
    }

    pub(super) fn all(&mut self, written: &[Written]) -> Box<[Expression]> {
        // In a debug build, a loop takes far less stack for each level than `collect` does.
        let mut all = Vec::with_capacity(written.len());
        for operand in written {
            all.push(self.expression(operand));
        }
        all.into()
    }

    /// Compiles an expression, and also gives the entity type of its value, if that is declared.
    pub(super) fn hinted(&mut self, written: &Written) -> (Expression, Hint) {
        // Charged, because a declaration that several names share is compiled once for each.
        if !self.linker.budget.spend(ALLOCATION_STEPS) {
            return (Expression::Indeterminate, None);
        }
        let expression = match written {
            Written::Name(name) => return self.name(*name),
            Written::Call(name, arguments) => return self.call(*name, arguments),
            Written::Attribute(base, name) => return self.attribute(base, *name),
            Written::Group(base, name) => return self.group(base, *name),
            Written::Query(name, operands) => return self.query(*name, operands),
            Written::Index(operands) => {
                let (base, hint) = self.hinted(&operands[0]);
                let index = self.expression(&operands[1]);
                return (Expression::Index(Box::new([base, index])), hint);
            }
            Written::Indeterminate => Expression::Indeterminate,
            Written::Integer(number) => Expression::Integer(*number),
            Written::Real(number) => Expression::Real(*number),
            Written::Logical(truth) => Expression::Logical(*truth),
            Written::Text(text) => self.literal(text),
            Written::Binary(span) => {
                self.linker.budget.spend(span.end - span.start);
                Expression::Binary(self.linker.sources.text(*span)[1..].into())
            }
            Written::Aggregate(elements) => self.initializer(elements),
            Written::Slice(operands) => Expression::Slice(Box::new(self.each(operands))),
            Written::Not(operand) => Expression::Not(Box::new(self.expression(operand))),
            Written::Negate(operand) => Expression::Negate(Box::new(self.expression(operand))),
            Written::Chain(first, rest) => self.chain(first, rest),
            Written::Interval(operands, operators) => {
                Expression::Interval(Box::new(self.each(operands)), *operators)
            }
        };
        (expression, None)
    }

    fn literal(&self, text: &str) -> Expression {
        let linker = self.linker;
        linker.budget.spend(text.len());
        Expression::Text(Box::new(Literal {
            type_name: linker.rules.type_names.get(&NameKey::of(text)).copied(),
            role: linker.rules.role(&linker.dictionary, text),
            text: text.into(),
        }))
    }

    fn initializer(&mut self, elements: &[(Written, Option<Written>)]) -> Expression {
        let mut all = Vec::with_capacity(elements.len());
        for (element, times) in elements {
            let element = self.expression(element);
            all.push((element, times.as_ref().map(|times| self.expression(times))));
        }
        Expression::Aggregate(all.into())
    }

    /// A variable, or an attribute of SELF.
    fn local_or_attribute(&mut self, key: NameKey) -> Option<(Expression, Hint)> {
        if let Some(local) = self.local(key) {
            local.uses += 1;
            return Some((Expression::Variable(local.variable), local.hint));
        }
        let member = self.linker.member(self.entity?, key)?;
        let base = Box::new(Expression::Variable(self.local(SELF)?.variable));
        let declared = Some(member.id);
        Some((
            Expression::Attribute(base, AttributeName { key, declared }),
            member.hint,
        ))
    }

    fn name(&mut self, name: Name) -> (Expression, Hint) {
        if let Some(value) = self.local_or_attribute(name.key) {
            return value;
        }
        let linker = self.linker;
        let item = linker.items.get(&name.key);
        let expression = match (linker.scopes.find(self.scope, name.key), item) {
            (Some(Item::Constant(index)), _) => {
                let (constant, scope) = linker.scopes.constants[index as usize];
                return (
                    Expression::Constant(index),
                    linker.hint(scope, &constant.domain),
                );
            }
            (Some(Item::Entity(entity)), _) if self.populations.contains(&entity) => {
                return (Expression::Population(entity), Some(entity));
            }
            (Some(Item::Algorithm(index)), _)
                if linker.scopes.algorithms[index as usize]
                    .0
                    .parameters
                    .is_empty() =>
            {
                return self.call(name, &[]);
            }
            (_, Some(&defined)) => Expression::Item(name.key, defined),
            _ if name.key == NameKey::of("PI") => Expression::Real(std::f64::consts::PI),
            _ if name.key == NameKey::of("CONST_E") => Expression::Real(std::f64::consts::E),
            (Some(_), _) => self.invalid(name, "is not a value"),
            (None, _) => self.invalid(name, "is not declared"),
        };
        (expression, None)
    }

    fn attribute(&mut self, base: &Written, name: Name) -> (Expression, Hint) {
        let linker = self.linker;
        if let Written::Name(base) = base
            && let Some(Item::Type(defined)) = linker.scopes.find(self.scope, base.key)
            && let Type::Enumeration(items) = linker.dictionary.underlying(&Type::Defined(defined))
        {
            linker.budget.spend(items.len());
            if items.iter().any(|item| NameKey::of(item) == name.key) {
                return (Expression::Item(name.key, defined), None);
            } else if self.local_or_attribute(base.key).is_none() {
                let fault = format!("is not an item of {}", linker.text(*base));
                return (self.invalid(name, &fault), None);
            }
        }
        let (base, hint) = self.hinted(base);
        let member = hint.and_then(|entity| linker.member(entity, name.key));
        let name = AttributeName {
            key: name.key,
            declared: member.map(|member| member.id),
        };
        (
            Expression::Attribute(Box::new(base), name),
            member.and_then(|member| member.hint),
        )
    }

    fn group(&mut self, base: &Written, name: Name) -> (Expression, Hint) {
        let base = Box::new(self.expression(base));
        let entity = match self.linker.scopes.find(self.scope, name.key) {
            Some(Item::Entity(entity)) => Some(entity),
            // A supertype of an imported entity need not be imported itself.
            _ => self.linker.dictionary.find_entity(self.linker.text(name)),
        };
        match entity {
            Some(entity) => (Expression::Group(base, entity), Some(entity)),
            None => (self.invalid(name, "is not an entity"), None),
        }
    }

    fn query(&mut self, name: Name, [source, condition]: &[Written; 2]) -> (Expression, Hint) {
        self.cost += 1;
        let (source, hint) = self.hinted(source);
        let variable = self.declare(name.key, hint, None);
        let cost = self.cost;
        let used_before = std::mem::replace(&mut self.outermost_used, usize::MAX);
        let condition = self.expression(condition);
        self.locals.pop();
        // In an algorithm, the condition might call a nested function that reads other variables.
        let stands_alone = !self.in_algorithm && self.outermost_used >= self.locals.len();
        self.outermost_used = self.outermost_used.min(used_before);
        let pivot = matches!(source, Expression::Population(_))
            .then(|| shortcuts::pivot(self.linker, variable, &condition));
        let query = Query {
            variable,
            source,
            condition,
            pivot: pivot.flatten(),
            is_counted: false,
            is_worth_keeping: stands_alone && self.cost > cost,
        };
        (Expression::Query(Box::new(query)), hint)
    }

    /// A fault, unless there are as many arguments as parameters.
    pub(super) fn check_argument_count(
        &self,
        name: Name,
        wanted: usize,
        given: usize,
    ) -> Option<Expression> {
        let fault = || format!("takes {wanted} parameters, but is given {given}");
        (wanted != given).then(|| self.invalid(name, &fault()))
    }

    fn call(&mut self, name: Name, written: &[Written]) -> (Expression, Hint) {
        let linker = self.linker;
        let (given, mut arguments) = (written.len(), self.all(written));
        let builtin = || {
            BUILTINS
                .iter()
                .find(|b| b.0.eq_ignore_ascii_case(linker.text(name)))
        };
        let (wanted, expression, hint) = match linker.scopes.find(self.scope, name.key) {
            Some(Item::Algorithm(index)) => {
                let (function, scope) = linker.scopes.algorithms[index as usize];
                let AlgorithmKind::Function(result) = &function.kind else {
                    return (self.invalid(name, "is not a function"), None);
                };
                // A local constant or type is evaluated without the variables of its algorithm.
                if !self.in_algorithm && linker.scopes.outwards(scope).count() > 2 {
                    let fault = "is a nested function, which only an algorithm can call";
                    return (self.invalid(name, fault), None);
                }
                self.cost += 1;
                let wanted = function.parameters.iter().map(|p| p.names.len()).sum();
                linker.budget.spend(wanted);
                (
                    wanted,
                    Expression::Call(index, arguments),
                    linker.hint(scope, result),
                )
            }
            Some(Item::Entity(entity)) => {
                // The standard wants only the entity's own attributes. Some schemas also pass the
                // inherited ones.
                let own = linker.dictionary.entity(entity).attributes.len();
                let whole = linker.dictionary.attribute_refs(entity).count();
                linker.budget.spend(whole);
                let wanted = if whole == given { whole } else { own };
                (
                    wanted,
                    Expression::Construct(entity, arguments),
                    Some(entity),
                )
            }
            _ => {
                let Some(&(_, wanted, builtin)) = builtin() else {
                    let fault = "is not a declared function or entity";
                    return (self.invalid(name, fault), None);
                };
                if let (Builtin::SizeOf, [Expression::Query(query)]) = (builtin, &mut *arguments) {
                    query.is_counted = true;
                }
                if let (Builtin::TypeOf | Builtin::Exists, [Written::Name(only)]) =
                    (builtin, written)
                    && let Some(local) = self.local(only.key)
                {
                    local.type_uses += 1;
                }
                let hint = match (builtin, &*arguments) {
                    (Builtin::UsedIn, [_, Expression::Text(role)]) => role.role.map(|r| r.entity),
                    _ => None,
                };
                (wanted, shortcuts::builtin(builtin, arguments), hint)
            }
        };
        (
            self.check_argument_count(name, wanted, given)
                .unwrap_or(expression),
            hint,
        )
    }

    fn chain(&mut self, first: &Written, rest: &[(Operator, Written)]) -> Expression {
        let operands = || std::iter::once(first).chain(rest.iter().map(|(_, operand)| operand));
        let all_are = |operator| rest.iter().all(|(each, _)| *each == operator);
        if all_are(Operator::And) {
            return Expression::All(self.cheapest_first(operands()));
        }
        if all_are(Operator::Or) {
            return Expression::Any(self.cheapest_first(operands()));
        }
        if all_are(Operator::Add)
            && let Some(text) = operands().map(shortcuts::text).collect::<Option<String>>()
        {
            return self.literal(&text);
        }
        let mut first = self.expression(first);
        let mut others = Vec::with_capacity(rest.len());
        for (operator, operand) in rest {
            others.push((*operator, self.expression(operand)));
        }
        mark_partial_values(&mut first, &mut others);
        shortcuts::chain(first, others.into())
    }

    /// Expressions have no side effects, so the cheap operands of AND or OR can go first.
    fn cheapest_first<'w>(
        &mut self,
        operands: impl Iterator<Item = &'w Written>,
    ) -> Box<[Expression]> {
        let (mut cheap, mut costly) = (Vec::new(), Vec::new());
        for operand in operands {
            let before = self.cost;
            let operand = self.expression(operand);
            if self.cost > before {
                costly.push(operand)
            } else {
                cheap.push(operand)
            }
        }
        cheap.append(&mut costly);
        cheap.into()
    }
}

/// A group reference is a partial entity value (ISO 10303-11, 12.7.4) where it is joined, or
/// compared with another one. Elsewhere published schemas use it for the whole instance.
fn mark_partial_values(first: &mut Expression, rest: &mut [(Operator, Expression)]) {
    let mark = |operand: &mut Expression| {
        if let Expression::Group(base, entity) = operand {
            let base = std::mem::replace(&mut **base, Expression::Indeterminate);
            *operand = Expression::Partial(Box::new(base), *entity);
        }
    };
    let is_partial =
        |operand: &Expression| matches!(operand, Expression::Group(..) | Expression::Construct(..));
    match rest {
        [(Operator::Equal | Operator::NotEqual, second)]
            if is_partial(first) && is_partial(second) =>
        {
            mark(first);
            mark(second);
        }
        [(Operator::Join, _), ..] => {
            mark(first);
            rest.iter_mut().for_each(|(_, operand)| mark(operand));
        }
        _ => {}
    }
}
