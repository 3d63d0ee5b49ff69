//! Resolves the names in functions, procedures and global rules.

use foldhash::HashSet;

use super::compiler::{Compiler, Local};
use super::linker::Linker;
use super::scopes::Item;
use super::{shortcuts, walks};
use crate::express::ast::{self, AlgorithmKind, Name, Statement as Written};
use crate::schema::code::{Algorithm, Block, Builtin, Expression, Receiver, Repeat, Statement};
use crate::schema::{AggregateKind, GlobalRule, NameKey, Type};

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
        for index in 0..algorithms.len() {
            algorithms[index].holders = walks::holders(&algorithms[index], &algorithms);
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
            let is_parameter = (variable.position as usize) < by_reference.len();
            let value = match &group.value {
                Some(value) => compiler.expression(value),
                None if is_parameter => Expression::Variable(variable),
                // An array exists from the start, so that its elements can be assigned.
                None if is_array(compiler, &group.domain) => Expression::Aggregate(Box::default()),
                None => continue,
            };
            let receiver = if is_parameter {
                Receiver::Parameter
            } else {
                Receiver::Variable
            };
            let value = compiler.convert(value, &group.domain, receiver);
            if !matches!(value, Expression::Variable(same) if same == variable) {
                body.push(Statement::Assign(Expression::Variable(variable), value));
            }
        }
        let mut this = Self {
            compiler,
            algorithm,
        };
        body.extend(this.block(&algorithm.body));
        let first = this
            .compiler
            .locals
            .first()
            .filter(|_| this.has_private_variables());
        Algorithm {
            reads_only_type: first.is_some_and(|first| first.uses == first.type_uses),
            level: this.compiler.level,
            variables: this.compiler.variables,
            by_reference: by_reference.into(),
            body: body.into(),
            is_costly: this.compiler.cost > cost,
            ascent: None,
            holders: None,
        }
    }

    /// Whether no nested or enclosing algorithm can use this algorithm's variables.
    fn has_private_variables(&self) -> bool {
        self.algorithm.declarations.is_empty() && self.compiler.level == 0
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
                    AlgorithmKind::Function(result) => {
                        self.compiler.convert(value, result, Receiver::Variable)
                    }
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
                    local.changes += 1;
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
        let has_private_variables = self.has_private_variables();
        let compiler = &mut *self.compiler;
        let place = compiler.expression(target);
        let (mut root, mut indexes) = (target, 0);
        while let ast::Expression::Index(operands) = root {
            (root, indexes) = (&operands[0], indexes + 1);
        }
        let whole = match root {
            ast::Expression::Name(name) => compiler.position(name.key),
            _ => None,
        };
        let Some(whole) = whole else {
            return Statement::Assign(place, value(compiler));
        };
        compiler.locals[whole].overwrites += usize::from(indexes == 0);
        let uses = compiler.locals[whole].uses;
        let mut value = value(compiler);
        let local = &compiler.locals[whole];
        // Moving out of the variable is safe only if no nested function can read it meanwhile.
        if local.uses == uses + 1 && has_private_variables && indexes == 0 {
            shortcuts::take(&mut value, local.variable);
        }
        if let Some(domain) = local.domain {
            value = compiler.convert_assigned(value, domain, indexes);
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
            .is_some_and(|local| local.changes > 0);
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
                        .check_argument_count(name, each.clone().count(), arguments.len())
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
        match self
            .compiler
            .check_argument_count(name, wanted, arguments.len())
        {
            Some(fault) => Statement::Return(fault),
            None => self.assign(&arguments[0], |c| {
                Expression::Builtin(builtin, c.all(arguments))
            }),
        }
    }

    /// Compiles a loop body, and returns whether running it again would change nothing. That is the
    /// case if it reads no variable that it changes, except one that its first statement
    /// overwrites. `unique_datum_system` of AP242 has such a loop, with one iteration for each
    /// shape aspect.
    fn loop_body(&mut self, written: &[Written]) -> (Block, bool) {
        let linker = self.compiler.linker;
        let is_affordable = linker.budget.spend(self.compiler.locals.len());
        let Some((first, rest)) = written.split_first().filter(|_| is_affordable) else {
            return (self.block(written), false);
        };
        let before = self.reads_and_changes();
        let mut body = vec![self.statement(first)];
        let after_first = self.reads_and_changes();
        body.extend(self.block(rest));
        let after = self.reads_and_changes();
        let renewed = match body[0] {
            Statement::Assign(Expression::Variable(variable), _) => Some(variable),
            _ => None,
        };
        let is_idempotent = self.has_private_variables()
            && self.compiler.locals.iter().enumerate().all(|(at, local)| {
                let is_renewed = renewed == Some(local.variable);
                let (reads, _) = if is_renewed {
                    after_first[at]
                } else {
                    after[at]
                };
                reads == before[at].0 || after[at].1 == before[at].1
            });
        (body.into(), is_idempotent)
    }

    /// For each variable in scope, how many places so far read it and how many change it.
    fn reads_and_changes(&self) -> Vec<(usize, usize)> {
        let locals = &self.compiler.locals;
        let counts =
            |local: &Local<'_>| (local.uses.saturating_sub(local.overwrites), local.changes);
        locals.iter().map(counts).collect()
    }

    fn repeat(&mut self, repeat: &ast::Repeat) -> Statement {
        let compiler = &mut *self.compiler;
        compiler.cost += 1;
        let outer = compiler.locals.len();
        let counter = repeat.counter.as_ref().map(|(name, range)| {
            let range = compiler.each(range);
            (compiler.declare(name.key, None, None), range)
        });
        let [precondition, postcondition] = [&repeat.precondition, &repeat.postcondition]
            .map(|test| test.as_ref().map(|test| compiler.expression(test)));
        let (body, is_idempotent) = self.loop_body(&repeat.body);
        let only_counts = matches!(counter, Some((_, [_, _, Expression::Integer(1)])))
            && self.compiler.locals[outer].uses == 0;
        let repeat = Repeat {
            counter,
            precondition,
            postcondition,
            is_idempotent: is_idempotent && only_counts,
            body,
        };
        self.compiler.locals.truncate(outer);
        Statement::Repeat(Box::new(repeat))
    }
}

fn is_array(compiler: &Compiler<'_, '_>, domain: &ast::Type) -> bool {
    let unbounded_type = compiler.unbounded_type(domain);
    let underlying = compiler.linker.dictionary.underlying(&unbounded_type);
    matches!(underlying, Type::Aggregate(aggregate) if aggregate.kind == AggregateKind::Array)
}
