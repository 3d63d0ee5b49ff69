//! The state for compiling expressions: the variables in scope, and the formulas of rules and
//! constants.

use super::linker::{Hint, Linker};
use super::scopes::{Item, ScopeIndex};
use crate::diagnostic::Severity;
use crate::express::ast::{self, Name};
use crate::express::lexer::one_line;
use crate::schema::code::{Expression, Formula, Receiver, Variable};
use crate::schema::{EntityIndex, NameKey, Rule};

pub(super) const SELF: NameKey = NameKey::of("SELF");

pub(super) struct Local<'a> {
    pub(super) key: NameKey,
    pub(super) variable: Variable,
    pub(super) hint: Hint,
    pub(super) domain: Option<&'a ast::Type>,
    pub(super) uses: usize,
    /// How many of the uses are as the argument of TYPEOF or EXISTS.
    pub(super) type_uses: usize,
    /// How many of the uses are as the whole target of an assignment.
    pub(super) overwrites: usize,
    /// How many statements assign to it, or to a part of it.
    pub(super) changes: usize,
}

pub(super) struct Compiler<'l, 'a> {
    pub(super) linker: &'l Linker<'a>,
    pub(super) scope: ScopeIndex,
    /// The entity whose attributes are in scope.
    pub(super) entity: Option<EntityIndex>,
    /// The entities of a global rule. Their names evaluate to the set of all their instances.
    pub(super) populations: Vec<EntityIndex>,
    pub(super) locals: Vec<Local<'a>>,
    /// Whether it compiles algorithms, rather than a standalone formula.
    pub(super) in_algorithm: bool,
    pub(super) level: u32,
    /// How many variables the current algorithm or formula needs.
    pub(super) variables: u32,
    /// Counts the calls, queries and loops compiled so far.
    pub(super) cost: usize,
    /// The lowest index into `locals` that the condition of the innermost query has used so far.
    pub(super) outermost_used: usize,
}

impl Linker<'_> {
    pub(super) fn hint(&self, scope: ScopeIndex, domain: &ast::Type) -> Hint {
        match domain {
            ast::Type::Aggregate(aggregate) => self.hint(scope, &aggregate.element),
            ast::Type::Named(name) => match self.scopes.find(scope, name.key)? {
                Item::Entity(entity) => Some(entity),
                _ => None,
            },
            _ => None,
        }
    }

    pub(super) fn constants(&self) -> Vec<Formula> {
        let compile = |&(constant, scope): &(&ast::Variable, ScopeIndex)| {
            let value = constant.value.as_ref().unwrap_or_else(|| {
                self.error(constant.names[0], "is a constant without a value");
                &ast::Expression::Indeterminate
            });
            Compiler::new(self, scope).typed_formula(value, &constant.domain)
        };
        self.scopes.constants.iter().map(compile).collect()
    }
}

impl<'l, 'a> Compiler<'l, 'a> {
    pub(super) fn new(linker: &'l Linker<'a>, scope: ScopeIndex) -> Self {
        Self {
            linker,
            scope,
            entity: None,
            populations: Vec::new(),
            locals: Vec::new(),
            in_algorithm: false,
            level: 0,
            variables: 0,
            cost: 0,
            outermost_used: 0,
        }
    }

    pub(super) fn with_self(linker: &'l Linker<'a>, scope: ScopeIndex, entity: Hint) -> Self {
        let mut compiler = Self::new(linker, scope);
        compiler.entity = entity;
        compiler.declare(SELF, entity, None);
        compiler
    }

    pub(super) fn declare(
        &mut self,
        key: NameKey,
        hint: Hint,
        domain: Option<&'a ast::Type>,
    ) -> Variable {
        let last = self.locals.last().map(|local| local.variable);
        let position = last
            .filter(|last| last.level == self.level)
            .map_or(0, |l| l.position + 1);
        self.variables = self.variables.max(position + 1);
        let variable = Variable {
            level: self.level,
            position,
        };
        self.locals.push(Local {
            key,
            variable,
            hint,
            domain,
            uses: 0,
            type_uses: 0,
            overwrites: 0,
            changes: 0,
        });
        variable
    }

    pub(super) fn position(&self, key: NameKey) -> Option<usize> {
        self.linker
            .budget
            .spend(self.locals.len() / 4)
            .then_some(())?;
        self.locals.iter().rposition(|local| local.key == key)
    }

    pub(super) fn local(&mut self, key: NameKey) -> Option<&mut Local<'a>> {
        let position = self.position(key)?;
        self.outermost_used = self.outermost_used.min(position);
        Some(&mut self.locals[position])
    }

    /// Warns of a faulty name, and compiles it to a run-time fault. It is no error because
    /// published schemas have such faults and are still useful.
    pub(super) fn invalid(&self, name: Name, fault: &str) -> Expression {
        Expression::Invalid(self.linker.report(Severity::Warning, name, fault).into())
    }

    pub(super) fn formula(&self, expression: Expression) -> Formula {
        Formula {
            variables: self.variables,
            expression,
        }
    }

    pub(super) fn typed_formula(&mut self, value: &ast::Expression, domain: &ast::Type) -> Formula {
        let value = self.expression(value);
        let value = self.convert(value, domain, Receiver::Variable);
        self.formula(value)
    }

    pub(super) fn rules(&mut self, owner: Name, rules: &[ast::Rule]) -> Vec<Rule<Formula>> {
        self.clauses(owner, rules, Self::formula)
    }

    pub(super) fn clauses<Test>(
        &mut self,
        owner: Name,
        rules: &[ast::Rule],
        finish: fn(&Self, Expression) -> Test,
    ) -> Vec<Rule<Test>> {
        let linker = self.linker;
        let compile = |(rule, position): (&ast::Rule, usize)| {
            let label = rule
                .label
                .map_or(position.to_string(), |l| linker.text(l).into());
            let test = self.expression(&rule.test);
            Rule {
                name: format!("{}.{label}", linker.text(owner)).into(),
                text: one_line(linker.sources.text(rule.span)),
                test: finish(self, test),
            }
        };
        rules.iter().zip(1..).map(compile).collect()
    }
}
