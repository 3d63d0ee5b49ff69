//! Links defined types, and the types of attributes.

use foldhash::HashSet;

use super::budget::ALLOCATION_STEPS;
use super::compiler::Compiler;
use super::linker::Linker;
use super::scopes::{Item, ScopeIndex};
use crate::express::ast::{self, Constructed, Expression, Name};
use crate::schema::code::Operator;
use crate::schema::{Aggregate, AggregateKind, DefinedType, Type, TypeIndex, TypeRules, Width};

/// How many types may be defined or based one upon another.
const MAX_TYPE_CHAIN: usize = 128;

impl<'a> Linker<'a> {
    pub(super) fn domain(&self, scope: ScopeIndex, domain: &ast::Type) -> Type {
        match domain {
            ast::Type::Simple(simple) | ast::Type::Sized(simple, ..) => simple.clone(),
            ast::Type::Named(name) => self.named_type(scope, *name),
            ast::Type::Aggregate(aggregate) => {
                let bound = |end: usize| self.integer(scope, &aggregate.bounds.as_ref()?[end]);
                Type::Aggregate(Box::new(Aggregate {
                    kind: aggregate.kind.unwrap_or(AggregateKind::Bag),
                    lower: bound(0),
                    upper: bound(1),
                    unique: aggregate.unique,
                    optional: aggregate.optional,
                    element: self.domain(scope, &aggregate.element),
                }))
            }
            // Only a defined type can be a select or enumeration, and `defined_types` links those.
            ast::Type::Constructed(_) => Type::Any,
        }
    }

    fn named_type(&self, scope: ScopeIndex, name: Name) -> Type {
        match self.scopes.find(scope, name.key) {
            Some(Item::Entity(entity)) => return Type::Entity(entity),
            Some(Item::Type(defined)) => return Type::Defined(defined),
            Some(_) => self.error(name, "is not a type or an entity"),
            None => self.error(name, "is not declared"),
        }
        Type::Any
    }

    /// The value of a bound or width, if it consists only of literals and constants.
    pub(super) fn integer(&self, scope: ScopeIndex, expression: &Expression) -> Option<i64> {
        self.fold(scope, expression, &mut 64)
    }

    fn fold(&self, scope: ScopeIndex, expression: &Expression, fuel: &mut u32) -> Option<i64> {
        *fuel = fuel.checked_sub(1)?;
        match expression {
            Expression::Integer(number) => Some(*number),
            Expression::Negate(operand) => self.fold(scope, operand, fuel)?.checked_neg(),
            Expression::Name(name) => {
                let Item::Constant(index) = self.scopes.find(scope, name.key)? else {
                    return None;
                };
                let (constant, scope) = self.scopes.constants[index as usize];
                self.fold(scope, constant.value.as_ref()?, fuel)
            }
            Expression::Chain(first, rest) => {
                let first = self.fold(scope, first, fuel)?;
                rest.iter().try_fold(first, |left, (operator, right)| {
                    let right = self.fold(scope, right, fuel)?;
                    match operator {
                        Operator::Add => left.checked_add(right),
                        Operator::Subtract => left.checked_sub(right),
                        Operator::Multiply => left.checked_mul(right),
                        _ => None,
                    }
                })
            }
            _ => None,
        }
    }

    /// The width of a string or binary, or of the elements of an aggregate of them.
    pub(super) fn width(&self, scope: ScopeIndex, domain: &ast::Type) -> Option<Width> {
        match domain {
            ast::Type::Aggregate(aggregate) => self.width(scope, &aggregate.element),
            ast::Type::Sized(_, length, fixed, _) => Some(Width {
                length: self.integer(scope, length)?.try_into().ok()?,
                fixed: *fixed,
            }),
            _ => None,
        }
    }

    fn constructed(&self, index: usize) -> Option<(&'a Constructed, ScopeIndex)> {
        let (defined, scope) = self.scopes.types[index];
        match &defined.underlying {
            ast::Type::Constructed(list) => Some((list, scope)),
            _ => None,
        }
    }

    /// The select or enumeration that this one is BASED_ON.
    fn base(&self, index: usize) -> Option<usize> {
        let (list, scope) = self.constructed(index)?;
        let name = list.based_on?;
        if let Some(Item::Type(TypeIndex(base))) = self.scopes.find(scope, name.key)
            && let Some((base_list, _)) = self.constructed(base as usize)
            && base_list.is_select == list.is_select
        {
            return Some(base as usize);
        }
        let kind = if list.is_select {
            "select"
        } else {
            "enumeration"
        };
        self.error(name, &format!("is not a declared {kind}"));
        None
    }

    pub(super) fn defined_types(&self) -> Vec<DefinedType> {
        let types = &self.scopes.types;
        let bases: Vec<_> = (0..types.len()).map(|index| self.base(index)).collect();
        // A type has its own items, those of its bases and those of its extensions.
        let mut sources: Vec<_> = (0..types.len()).map(|index| vec![index]).collect();
        for (index, (defined, _)) in types.iter().enumerate() {
            let ancestors = std::iter::successors(bases[index], |&base| bases[base]);
            for (step, base) in ancestors.enumerate() {
                if step == MAX_TYPE_CHAIN {
                    self.error(defined.name, "is based on itself, or on too many types");
                    break;
                }
                sources[index].insert(0, base);
                sources[base].push(index);
            }
        }
        let declare = |(&(defined, scope), sources): (&(&ast::DefinedType, _), Vec<usize>)| {
            let lists = sources
                .into_iter()
                .filter_map(|source| self.constructed(source));
            let items = lists.flat_map(|(list, scope)| list.items.iter().map(move |i| (*i, scope)));
            let mut seen = HashSet::default();
            let items = items.take_while(|_| self.budget.spend(ALLOCATION_STEPS / 4));
            let items = items.filter(|(item, _)| seen.insert(item.key));
            let underlying = match &defined.underlying {
                ast::Type::Constructed(list) if list.is_select => Type::Select(
                    items
                        .map(|(item, scope)| self.named_type(scope, item))
                        .collect(),
                ),
                ast::Type::Constructed(_) => {
                    let items = items.map(|(item, _)| self.text(item).to_ascii_uppercase().into());
                    Type::Enumeration(items.collect())
                }
                other => self.domain(scope, other),
            };
            DefinedType {
                name: self.text(defined.name).into(),
                underlying,
            }
        };
        types.iter().zip(sources).map(declare).collect()
    }

    /// Reports cycles of defined types, so that later loops over `Type::Defined` terminate.
    pub(super) fn refuse_circular_types(&self) {
        for (index, (defined, _)) in (0..).zip(&self.scopes.types) {
            if self
                .dictionary
                .definitions(TypeIndex(index))
                .nth(MAX_TYPE_CHAIN)
                .is_some()
            {
                self.error(
                    defined.name,
                    "is defined by itself, or through too many types",
                );
            }
        }
    }

    pub(super) fn type_rules(&self) -> Vec<TypeRules> {
        let compile = |&(defined, scope): &(&'a ast::DefinedType, ScopeIndex)| {
            let mut compiler = Compiler::with_self(self, scope, None);
            let mut domain = compiler.rules(defined.name, &defined.rules);
            domain.extend(compiler.bounds_rule(defined.name, None, &defined.underlying));
            TypeRules {
                domain,
                width: self.width(scope, &defined.underlying),
                computed_bounds: compiler.computed_bounds(&defined.underlying),
            }
        };
        self.scopes.types.iter().map(compile).collect()
    }
}
