//! Compiles declared types: to conversions on assignment, and to rules for the bounds and widths
//! that are known only when a file is checked.

use super::compiler::{Compiler, SELF};
use super::scopes::Item;
use crate::express::ast::{self, Name};
use crate::express::lexer::one_line;
use crate::schema::code::{
    AggregateConversion, Builtin, Conversion, Expression, Formula, Operator, Query, Receiver,
};
use crate::schema::{AggregateKind, NameKey, Rule, Type};

/// The name of a variable that no schema can refer to.
const HIDDEN: NameKey = NameKey::of("?");

impl Compiler<'_, '_> {
    /// Gives a value the type that is declared for it.
    pub(super) fn convert(
        &mut self,
        value: Expression,
        domain: &ast::Type,
        receiver: Receiver,
    ) -> Expression {
        converted(value, self.conversion(domain), receiver)
    }

    /// Like `convert`, for a value assigned to a variable or to an element `indexes` levels inside.
    pub(super) fn convert_assigned(
        &mut self,
        value: Expression,
        domain: &ast::Type,
        indexes: usize,
    ) -> Expression {
        let dictionary = &self.linker.dictionary;
        let element = |conversion| match conversion {
            Conversion::Aggregate(written) => written.element,
            Conversion::Linked(domain) => match dictionary.underlying(&domain) {
                Type::Aggregate(linked) => Some(Conversion::Linked(linked.element.clone())),
                _ => None,
            },
        };
        let whole = self.conversion(domain);
        let conversion = (0..indexes).fold(whole, |outer, _| outer.and_then(element));
        converted(value, conversion, Receiver::Variable)
    }

    /// `None` if values of the type need no conversion.
    fn conversion(&mut self, domain: &ast::Type) -> Option<Conversion> {
        match domain {
            ast::Type::Aggregate(aggregate) => {
                Some(Conversion::Aggregate(Box::new(AggregateConversion {
                    kind: aggregate.kind?,
                    bounds: aggregate.bounds.as_ref().map(|bounds| self.each(bounds)),
                    is_optional: aggregate.optional,
                    element: self.conversion(&aggregate.element),
                    levels: self.unbounded_type(domain).levels(&self.linker.dictionary),
                })))
            }
            ast::Type::Named(name) => {
                if self.linker.scopes.find(self.scope, name.key).is_none() {
                    self.invalid(*name, "is not declared");
                }
                let linked = self.unbounded_type(domain);
                let converts = linked.converts_values(&self.linker.dictionary);
                converts.then_some(Conversion::Linked(linked))
            }
            _ => None,
        }
    }

    /// The type without its bounds. An undeclared name becomes `Type::Any`.
    pub(super) fn unbounded_type(&self, domain: &ast::Type) -> Type {
        self.linker.budget.spend(1);
        match domain {
            ast::Type::Aggregate(aggregate) => {
                Type::Aggregate(Box::new(crate::schema::Aggregate {
                    kind: aggregate.kind.unwrap_or(AggregateKind::Bag),
                    lower: None,
                    upper: None,
                    unique: aggregate.unique,
                    optional: aggregate.optional,
                    element: self.unbounded_type(&aggregate.element),
                }))
            }
            ast::Type::Named(name) => match self.linker.scopes.find(self.scope, name.key) {
                Some(Item::Type(defined)) => Type::Defined(defined),
                Some(Item::Entity(entity)) => Type::Entity(entity),
                _ => Type::Any,
            },
            ast::Type::Simple(simple) | ast::Type::Sized(simple, ..) => simple.clone(),
            ast::Type::Constructed(_) => Type::Any,
        }
    }

    fn is_computed(&self, bound: &ast::Expression) -> bool {
        !is_open(bound) && self.linker.integer(self.scope, bound).is_none()
    }

    fn has_computed_bounds(&self, mut domain: &ast::Type) -> bool {
        while let ast::Type::Aggregate(aggregate) = domain {
            if aggregate
                .bounds
                .iter()
                .flatten()
                .any(|b| self.is_computed(b))
            {
                return true;
            }
            domain = &aggregate.element;
        }
        false
    }

    /// A formula that applies bounds such as `[n:n + 2]`, which the dictionary cannot store. It
    /// takes the value of an attribute as its second variable, and that of a defined type as SELF.
    pub(super) fn computed_bounds(&mut self, domain: &ast::Type) -> Option<Formula> {
        if !self.has_computed_bounds(domain) {
            return None;
        }
        let outer = self.locals.len();
        let value = match self.entity {
            Some(_) => self.declare(HIDDEN, None, None),
            None => self.local(SELF)?.variable,
        };
        let value = self.convert(Expression::Variable(value), domain, Receiver::Attribute);
        self.locals.truncate(outer);
        Some(self.formula(value))
    }

    /// Bounds and widths that are computed, as in `LIST [1:n]`, are checked as a rule.
    pub(super) fn bounds_rule(
        &mut self,
        owner: Name,
        attribute: Option<Name>,
        domain: &ast::Type,
    ) -> Option<Rule<Formula>> {
        let span = match domain {
            ast::Type::Aggregate(aggregate) => aggregate.span,
            ast::Type::Sized(.., span) => *span,
            _ => return None,
        };
        self.linker
            .budget
            .spend(span.end - span.start)
            .then_some(())?;
        let key = attribute.map_or(SELF, |attribute| attribute.key);
        let test = self.fits(Name { key, ..owner }, domain)?;
        let label = attribute.map_or("bounds", |attribute| self.linker.text(attribute));
        Some(Rule {
            name: format!("{}.{label}", self.linker.text(owner)).into(),
            text: one_line(self.linker.sources.text(span)),
            test: self.formula(test),
        })
    }

    /// Tests the computed bounds and widths at all levels of a type. `None` if it has none.
    fn fits(&mut self, subject: Name, domain: &ast::Type) -> Option<Expression> {
        let tests: Box<_> = match domain {
            ast::Type::Sized(_, width, is_fixed, _) if self.is_computed(width) => {
                let operator = match is_fixed {
                    true => Operator::Equal,
                    false => Operator::LessOrEqual,
                };
                let length = self.apply(Builtin::Length, subject);
                [compare(length, operator, self.expression(width))].into()
            }
            ast::Type::Aggregate(aggregate) => {
                let size = self.size_fits(subject, aggregate);
                let elements = self.elements_fit(subject, &aggregate.element);
                size.into_iter().chain(elements).collect()
            }
            _ => return None,
        };
        (!tests.is_empty()).then(|| {
            let is_absent = Expression::Not(Box::new(self.apply(Builtin::Exists, subject)));
            Expression::Any([is_absent, Expression::All(tests)].into())
        })
    }

    fn size_fits(&mut self, subject: Name, aggregate: &ast::Aggregate) -> Option<Expression> {
        let bounds = aggregate.bounds.as_ref();
        let bounds = bounds.filter(|bounds| bounds.iter().any(|b| self.is_computed(b)))?;
        let size = self.apply(Builtin::SizeOf, subject);
        let [lower, upper] = self.each(bounds);
        Some(if aggregate.kind == Some(AggregateKind::Array) {
            let count = [
                (Operator::Subtract, lower),
                (Operator::Add, Expression::Integer(1)),
                (Operator::Equal, size),
            ];
            Expression::Chain(Box::new(upper), count.into())
        } else if is_open(&bounds[1]) {
            compare(lower, Operator::LessOrEqual, size)
        } else {
            Expression::Interval(Box::new([lower, size, upper]), [Operator::LessOrEqual; 2])
        })
    }

    /// `SIZEOF(QUERY(element <* subject | NOT fits(element))) = 0`.
    fn elements_fit(&mut self, subject: Name, domain: &ast::Type) -> Option<Expression> {
        let variable = self.declare(HIDDEN, None, None);
        let element = Name {
            key: HIDDEN,
            ..subject
        };
        let fits = self.fits(element, domain);
        self.locals.pop();
        let violations = Expression::Query(Box::new(Query {
            variable,
            condition: Expression::Not(Box::new(fits?)),
            source: self.expression(&ast::Expression::Name(subject)),
            pivot: None,
            is_counted: true,
            is_worth_keeping: false,
        }));
        let count = Expression::Builtin(Builtin::SizeOf, [violations].into());
        Some(compare(count, Operator::Equal, Expression::Integer(0)))
    }

    fn apply(&mut self, builtin: Builtin, subject: Name) -> Expression {
        let subject = self.expression(&ast::Expression::Name(subject));
        Expression::Builtin(builtin, [subject].into())
    }
}

fn converted(value: Expression, to: Option<Conversion>, receiver: Receiver) -> Expression {
    match to {
        Some(to) => Expression::Convert(Box::new(value), Box::new(to), receiver),
        None => value,
    }
}

fn compare(left: Expression, operator: Operator, right: Expression) -> Expression {
    Expression::Chain(Box::new(left), [(operator, right)].into())
}

fn is_open(bound: &ast::Expression) -> bool {
    matches!(bound, ast::Expression::Indeterminate)
}
