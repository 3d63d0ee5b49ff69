//! Resolves the names in functions, procedures and global rules.

use foldhash::HashSet;

use super::compiler::Compiler;
use super::scopes::Item;
use super::{Linker, shortcuts, walks};
use crate::express::ast::{self, AlgorithmKind, Name, Statement as Written};
use crate::schema::code::{Algorithm, Block, Builtin, Expression, Repeat, Statement};
use crate::schema::{GlobalRule, NameKey};

impl Linker<'_> {
    pub(super) fn algorithms(&self) -> (Vec<Algorithm>, Vec<GlobalRule>) {
        let (mut algorithms, mut globals) = (Vec::new(), Vec::new());
        let mut compiler = Compiler::new(self, 0);
        let visible = self.scopes.scopes[0].items.values();
        let visible: HashSet<Item> = visible.map(|&(_, item)| item).collect();
        compiler.in_algorithm = true;
        // A nested algorithm follows the one that encloses it, whose variables it sees.
        for &(written, scope) in &self.scopes.algorithms {
            let level = self.scopes.outwards(scope).count() as u32 - 2;
            let outer = compiler
                .locals
                .partition_point(|local| local.variable.level < level);
            compiler.locals.truncate(outer);
            (compiler.scope, compiler.level, compiler.variables) = (scope, level, 0);
            if level == 0 {
                compiler.populations.clear();
            }
            let AlgorithmKind::Rule(entities, clauses) = &written.kind else {
                let mut algorithm = Body::compile(&mut compiler, written);
                walks::recognize(algorithms.len() as u32, &mut algorithm);
                algorithms.push(algorithm);
                continue;
            };
            compiler.populations = entities
                .iter()
                .filter_map(|&e| self.entity(scope, e))
                .collect();
            let body = Body::compile(&mut compiler, written).body;
            let clauses = compiler.clauses(written.name, clauses, |_, test| test);
            algorithms.push(Algorithm::default());
            // A rule is imported with its entities (ISO 10303-11, 11.4.5).
            let imported = |entity| visible.contains(&Item::Entity(entity));
            let is_own = self.scopes.outwards(scope).last() == Some(0);
            if is_own || compiler.populations.iter().copied().all(imported) {
                globals.push(GlobalRule {
                    variables: compiler.variables,
                    body,
                    clauses,
                });
            }
        }
        (algorithms, globals)
    }
}

struct Body<'c, 'l, 'a> {
    compiler: &'c mut Compiler<'l, 'a>,
    algorithm: &'a ast::Algorithm,
}

impl<'c, 'l, 'a> Body<'c, 'l, 'a> {
    fn compile(compiler: &'c mut Compiler<'l, 'a>, algorithm: &'a ast::Algorithm) -> Algorithm {
        let cost = compiler.cost;
        let mut by_reference = Vec::new();
        let mut declared = Vec::new();
        for group in &algorithm.parameters {
            by_reference.extend(group.names.iter().map(|_| group.by_reference));
        }
        for group in algorithm.parameters.iter().chain(&algorithm.locals) {
            let hint = compiler.linker.hint(compiler.scope, &group.domain);
            for name in &group.names {
                declared.push((compiler.declare(name.key, hint, Some(&group.domain)), group));
            }
        }
        let mut body = Vec::new();
        for (variable, group) in declared {
            let value = match &group.value {
                Some(value) => compiler.expression(value),
                None if (variable.position as usize) < by_reference.len() => {
                    Expression::Variable(variable)
                }
                // An array exists from the start, so that its elements can be assigned.
                None if is_array(&group.domain) => Expression::Aggregate(Box::default()),
                None => continue,
            };
            let value = compiler.convert(value, &group.domain);
            if !matches!(value, Expression::Variable(same) if same == variable) {
                body.push(Statement::Assign(Expression::Variable(variable), value));
            }
        }
        let mut this = Self {
            compiler,
            algorithm,
        };
        body.extend(this.block(&algorithm.body));
        Algorithm {
            level: this.compiler.level,
            variables: this.compiler.variables,
            by_reference: by_reference.into(),
            body: body.into(),
            is_costly: this.compiler.cost > cost,
            ascent: None,
        }
    }

    fn block(&mut self, statements: &[Written]) -> Block {
        statements
            .iter()
            .map(|statement| self.statement(statement))
            .collect()
    }

    fn statement(&mut self, written: &Written) -> Statement {
        match written {
            Written::Alias(name, target, body) => self.alias(*name, target, body),
            Written::Assign(target, value) => self.assign(target, |c| c.expression(value)),
            Written::Block(body) => Statement::Block(self.block(body)),
            Written::Call(name, arguments) => self.call(*name, arguments),
            Written::Case(selector, actions, otherwise) => {
                let selector = self.compiler.expression(selector);
                let actions = actions.iter();
                let actions = actions
                    .map(|(labels, action)| (self.compiler.all(labels), self.statement(action)));
                Statement::Case(selector, actions.collect(), self.block(otherwise))
            }
            Written::If(condition, then, otherwise) => {
                let condition = self.compiler.expression(condition);
                Statement::If(condition, self.block(then), self.block(otherwise))
            }
            Written::Repeat(repeat) => self.repeat(repeat),
            Written::Return(value) => {
                let value = self.compiler.expression(value);
                Statement::Return(match &self.algorithm.kind {
                    AlgorithmKind::Function(result) => self.compiler.convert(value, result),
                    _ => value,
                })
            }
            Written::Escape => Statement::Escape,
            Written::Skip => Statement::Skip,
        }
    }

    /// Notes that the variable at the root of a target is assigned to.
    fn mark_assigned(&mut self, target: &ast::Expression) {
        match target {
            ast::Expression::Attribute(base, _) | ast::Expression::Group(base, _) => {
                self.mark_assigned(base)
            }
            ast::Expression::Index(operands) => self.mark_assigned(&operands[0]),
            ast::Expression::Name(name) => {
                if let Some(local) = self.compiler.local(name.key) {
                    local.assigned = true;
                }
            }
            _ => {}
        }
    }

    fn assign(
        &mut self,
        target: &ast::Expression,
        value: impl FnOnce(&mut Compiler<'l, 'a>) -> Expression,
    ) -> Statement {
        self.mark_assigned(target);
        let compiler = &mut *self.compiler;
        let place = compiler.expression(target);
        let whole = match target {
            ast::Expression::Name(name) => compiler.position(name.key),
            _ => None,
        };
        let Some(whole) = whole else {
            return Statement::Assign(place, value(compiler));
        };
        let uses = compiler.locals[whole].uses;
        let mut value = value(compiler);
        let local = &compiler.locals[whole];
        // A nested function might read the variable meanwhile.
        let is_private = self.algorithm.declarations.is_empty() && compiler.level == 0;
        if local.uses == uses + 1 && is_private {
            shortcuts::take(&mut value, local.variable);
        }
        if let Some(domain) = local.domain {
            value = compiler.convert(value, domain);
        }
        Statement::Assign(place, value)
    }

    fn alias(&mut self, name: Name, written: &ast::Expression, body: &[Written]) -> Statement {
        let (target, hint) = self.compiler.hinted(written);
        let variable = self.compiler.declare(name.key, hint, None);
        let body = self.block(body);
        let assigned = self
            .compiler
            .locals
            .pop()
            .is_some_and(|local| local.assigned);
        if assigned {
            self.mark_assigned(written);
        }
        Statement::Alias {
            variable,
            target,
            assigned,
            body,
        }
    }

    fn call(&mut self, name: Name, arguments: &[ast::Expression]) -> Statement {
        let scopes = &self.compiler.linker.scopes;
        let (wanted, builtin) = match scopes.find(self.compiler.scope, name.key) {
            Some(Item::Algorithm(index)) => {
                let parameters = &scopes.algorithms[index as usize].0.parameters;
                let each = parameters
                    .iter()
                    .flat_map(|p| p.names.iter().map(|_| p.by_reference));
                if let Some(fault) =
                    self.compiler
                        .miscounted(name, each.clone().count(), arguments.len())
                {
                    return Statement::Return(fault);
                }
                for (argument, _) in arguments.iter().zip(each).filter(|(_, is_var)| *is_var) {
                    self.mark_assigned(argument);
                }
                return Statement::Call(index, self.compiler.all(arguments));
            }
            _ if name.key == NameKey::of("INSERT") => (3, Builtin::Insert),
            _ if name.key == NameKey::of("REMOVE") => (2, Builtin::Remove),
            _ => return Statement::Return(self.compiler.invalid(name, "is not a procedure")),
        };
        match self.compiler.miscounted(name, wanted, arguments.len()) {
            Some(fault) => Statement::Return(fault),
            None => self.assign(&arguments[0], |c| {
                Expression::Builtin(builtin, c.all(arguments))
            }),
        }
    }

    fn repeat(&mut self, repeat: &ast::Repeat) -> Statement {
        let compiler = &mut *self.compiler;
        compiler.cost += 1;
        let outer = compiler.locals.len();
        let counter = repeat.counter.as_ref().map(|(name, range)| {
            let range = compiler.each(range);
            (compiler.declare(name.key, None, None), range)
        });
        let repeat = Repeat {
            counter,
            precondition: repeat
                .precondition
                .as_ref()
                .map(|test| compiler.expression(test)),
            postcondition: repeat
                .postcondition
                .as_ref()
                .map(|test| compiler.expression(test)),
            body: self.block(&repeat.body),
        };
        self.compiler.locals.truncate(outer);
        Statement::Repeat(Box::new(repeat))
    }
}

fn is_array(domain: &ast::Type) -> bool {
    let array = Some(crate::schema::AggregateKind::Array);
    matches!(domain, ast::Type::Aggregate(aggregate) if aggregate.kind == array)
}
