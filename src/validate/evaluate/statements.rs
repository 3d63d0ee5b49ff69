//! Statements and calls (ISO 10303-11, clause 13).

use super::cache::Task;
use super::stop::{Outcome, fault};
use super::value::{Tag, Value};
use super::{Budget, Evaluator};
use crate::schema::GlobalRule;
use crate::schema::code::{Algorithm, Builtin, Expression, Operator, Repeat, Statement, Truth};
use crate::validate::population::Slot;

/// How a statement ended.
enum Flow<'a> {
    Next,
    Skip,
    Escape,
    Return(Value<'a>),
}

/// The result of a clause of a global rule, and the instances that violate it, if known.
type Verdict = (Truth, Vec<Slot>);

/// Computes the new value of an assignment's target from its old value.
type Change<'c, 'a> = &'c mut dyn FnMut(&mut Evaluator<'a>, Value<'a>) -> Outcome<Value<'a>>;

impl<'a> Evaluator<'a> {
    /// Runs a global rule, with this budget for its body and again for each clause.
    pub(in crate::validate) fn global(
        &mut self,
        rule: &'a GlobalRule,
        budget: Budget,
    ) -> Outcome<Vec<Outcome<Verdict>>> {
        self.allow(budget);
        self.in_frame(0, (0, rule.variables), |this| {
            this.block(&rule.body)?;
            let clauses = rule.clauses.iter().map(|clause| {
                this.allow(budget);
                this.check_clause(&clause.test)
            });
            Ok(clauses.collect())
        })
    }

    /// A clause of the form `SIZEOF(x) = 0` also gives the instances in `x` as its violators.
    fn check_clause(&mut self, clause: &'a Expression) -> Outcome<Verdict> {
        if let Expression::Chain(size, comparison) = clause
            && let [(Operator::Equal, Expression::Integer(0))] = **comparison
            && let Expression::Builtin(Builtin::SizeOf, operand) = &**size
        {
            let offenders = self.value(&operand[0])?;
            if !offenders.exists() {
                return Ok((Truth::Unknown, Vec::new()));
            }
            let offenders = self.aggregate(offenders)?;
            return Ok((
                offenders.items().is_empty().into(),
                offenders.slots().collect(),
            ));
        }
        Ok((self.truth(clause)?, Vec::new()))
    }

    /// Pushes the arguments as the first variables of a new frame, and returns the frame's start.
    fn pass(&mut self, arguments: &'a [Expression]) -> Outcome<usize> {
        let start = self.variables.len();
        for argument in arguments {
            let value = self
                .value(argument)
                .inspect_err(|_| self.variables.truncate(start))?;
            self.variables.push(value);
        }
        Ok(start)
    }

    pub(super) fn call(&mut self, index: u32, arguments: &'a [Expression]) -> Outcome<Value<'a>> {
        let function = &self.rules.algorithms[index as usize];
        if function.reads_only_type
            && let [Expression::Variable(first), others @ ..] = arguments
            && let Value::Instance(slot) = *self.variable(*first)
            && others.iter().all(is_literal)
        {
            let kind = self.population.kind_number(slot);
            let task = Task::CallByType(arguments.as_ptr().addr(), kind);
            if let Some(cached) = self.cache.get(&task) {
                return Ok(cached.clone());
            }
            let result = self.run(index, arguments)?;
            // Other results might contain a constructed instance, which must be new each time.
            if let Value::Logical(..) = result {
                self.add_to_cache(task, &result, 0);
            }
            return Ok(result);
        }
        self.run(index, arguments)
    }

    fn run(&mut self, index: u32, arguments: &'a [Expression]) -> Outcome<Value<'a>> {
        let function = &self.rules.algorithms[index as usize];
        let start = self.pass(arguments)?;
        let run = |this: &mut Self| {
            this.enter(function, start, |_, flow| match flow {
                Flow::Return(value) => value,
                _ => Value::Indeterminate,
            })
        };
        let before = self.steps;
        let result = match self.variables[start..] {
            // A nested function may read and change the variables around it.
            _ if function.level > 0 => return run(self),
            _ if !function.is_costly => run(self),
            [Value::Instance(only)] => {
                let form = function.holders.as_ref();
                match form.map_or(Ok(None), |form| self.holders((index, form), only, 0)) {
                    Ok(Some(holders)) => Ok(Value::Aggregate(holders, Tag::NONE)),
                    Ok(None) => self.cached(Task::Call(index, [Some(only), None]), run),
                    Err(stop) => Err(stop),
                }
            }
            [Value::Instance(a), Value::Instance(b)] => {
                self.cached(Task::Call(index, [Some(a), Some(b)]), run)
            }
            _ => run(self),
        };
        self.variables.truncate(start);
        result.inspect(|result| self.refund(before, result))
    }

    fn enter<T>(
        &mut self,
        algorithm: &'a Algorithm,
        start: usize,
        finish: impl FnOnce(&mut Self, Flow<'a>) -> T,
    ) -> Outcome<T> {
        self.in_frame(
            algorithm.level as usize,
            (start, algorithm.variables),
            |this| this.block(&algorithm.body).map(|flow| finish(this, flow)),
        )
    }

    fn call_procedure(&mut self, index: u32, arguments: &'a [Expression]) -> Outcome<()> {
        let procedure = &self.rules.algorithms[index as usize];
        let start = self.pass(arguments)?;
        let values = self.enter(procedure, start, |this, _| this.variables.split_off(start))?;
        for ((argument, value), &is_var) in
            arguments.iter().zip(values).zip(&procedure.by_reference)
        {
            if is_var {
                self.assign(argument, value)?;
            }
        }
        Ok(())
    }

    fn block(&mut self, statements: &'a [Statement]) -> Outcome<Flow<'a>> {
        for statement in statements {
            match self.descend(|this| this.statement(statement))? {
                Flow::Next => {}
                flow => return Ok(flow),
            }
        }
        Ok(Flow::Next)
    }

    fn statement(&mut self, statement: &'a Statement) -> Outcome<Flow<'a>> {
        match statement {
            Statement::Assign(target, value) => {
                let value = self.value(value)?;
                self.assign(target, value).map(|()| Flow::Next)
            }
            Statement::Alias {
                variable,
                target,
                assigned,
                body,
            } => {
                *self.variable(*variable) = self.value(target)?;
                let flow = self.block(body)?;
                let value = std::mem::take(self.variable(*variable));
                assigned
                    .then(|| self.assign(target, value))
                    .transpose()
                    .map(|_| flow)
            }
            Statement::Block(body) => self.block(body),
            Statement::Call(procedure, arguments) => self
                .call_procedure(*procedure, arguments)
                .map(|()| Flow::Next),
            Statement::Case(selector, actions, otherwise) => {
                let action = self.choose(selector, actions)?;
                self.block(action.map_or(otherwise, std::slice::from_ref))
            }
            Statement::If(condition, then, otherwise) => {
                let holds = self.truth(condition)? == Truth::True;
                self.block(if holds { then } else { otherwise })
            }
            Statement::Repeat(repeat) => self.repeat(repeat),
            Statement::Return(value) => self.value(value).map(Flow::Return),
            Statement::Escape => Ok(Flow::Escape),
            Statement::Skip => Ok(Flow::Skip),
        }
    }

    fn choose(
        &mut self,
        selector: &'a Expression,
        actions: &'a [(Box<[Expression]>, Statement)],
    ) -> Outcome<Option<&'a Statement>> {
        let selector = self.value(selector)?;
        for (labels, action) in actions {
            self.spend(labels.len())?;
            for label in labels {
                let label = self.value(label)?;
                if self.equal(&selector, &label)? == Truth::True {
                    return Ok(Some(action));
                }
            }
        }
        Ok(None)
    }

    fn repeat(&mut self, repeat: &'a Repeat) -> Outcome<Flow<'a>> {
        let mut counter = None;
        if let Some((variable, [first, last, step])) = &repeat.counter {
            let (first, last, step) = (self.value(first)?, self.value(last)?, self.value(step)?);
            let is_falling = step.as_real().is_some_and(|step| step < 0.0);
            let within = if is_falling {
                Operator::GreaterOrEqual
            } else {
                Operator::LessOrEqual
            };
            if !step.exists() {
                return Ok(Flow::Next);
            }
            counter = Some((*variable, first, last, step, within));
        }
        // If all iterations do the same, two are enough: the second tests the loop's conditions as
        // all later ones would.
        let iterations = if repeat.is_idempotent { 2 } else { u64::MAX };
        for _ in 0..iterations {
            self.spend(1)?;
            if let Some((variable, next, last, step, within)) = &mut counter {
                if self.compare(*within, next, last)? != Truth::True {
                    break;
                }
                let after = self.apply(Operator::Add, next.clone(), step.clone())?;
                *self.variable(*variable) = std::mem::replace(next, after);
            }
            if !self.holds(&repeat.precondition)?.unwrap_or(true) {
                break;
            }
            match self.block(&repeat.body)? {
                Flow::Next | Flow::Skip => {}
                Flow::Escape => break,
                flow @ Flow::Return(_) => return Ok(flow),
            }
            if self.holds(&repeat.postcondition)?.unwrap_or(false) {
                break;
            }
        }
        Ok(Flow::Next)
    }

    fn holds(&mut self, condition: &'a Option<Expression>) -> Outcome<Option<bool>> {
        let truth = condition.as_ref().map(|condition| self.truth(condition));
        Ok(truth.transpose()?.map(|truth| truth == Truth::True))
    }

    fn assign(&mut self, target: &'a Expression, mut value: Value<'a>) -> Outcome<()> {
        if let Expression::Variable(variable) = target {
            *self.variable(*variable) = value;
            return Ok(());
        }
        // The attributes of the other entities stay as they are.
        if let Expression::Group(whole, entity) = target {
            let part = self.partial(&value, *entity)?;
            return self.update(whole, &mut |this, old| match old.exists() {
                true => this.apply(Operator::Join, old, part.clone()),
                false => Ok(value.clone()),
            });
        }
        self.update(target, &mut |_, _| Ok(std::mem::take(&mut value)))
    }

    /// Assigns to part of a variable. Each enclosing value is moved out and back, to avoid copies.
    fn update(&mut self, target: &'a Expression, change: Change<'_, 'a>) -> Outcome<()> {
        self.descend(|this| match target {
            Expression::Variable(variable) => {
                let old = std::mem::take(this.variable(*variable));
                *this.variable(*variable) = change(this, old)?;
                Ok(())
            }
            Expression::Group(base, _) => this.update(base, change),
            Expression::Attribute(base, name) => this.update(base, &mut |this, owner| {
                let (mut owner, attribute_ref, domain) = this.editable(owner, *name)?;
                let old = owner.replace(attribute_ref, Value::Indeterminate)?;
                let new = this.descend(|this| change(this, old))?;
                owner.replace(attribute_ref, this.as_attribute(new, domain)?)?;
                Ok(Value::Constructed(owner.into()))
            }),
            Expression::Index(operands) => {
                let index = this.integer(&operands[1])?;
                this.update(&operands[0], &mut |this, mut owner| {
                    let Value::Aggregate(aggregate, _) = &mut owner else {
                        return fault(format!("it assigns to an element of {}", owner.kind()));
                    };
                    let Some(position) = index.and_then(|index| aggregate.position(index)) else {
                        return fault("it assigns to an element outside an aggregate");
                    };
                    let aggregate = this.unshared(aggregate)?;
                    let old = aggregate.replace(position, Value::Indeterminate)?;
                    aggregate.replace(position, this.descend(|this| change(this, old))?)?;
                    Ok(owner)
                })
            }
            _ => this
                .value(target)
                .and_then(|_| fault("it assigns to what is not a variable")),
        })
    }
}

/// Whether it is an integer, a string or a list of strings.
fn is_literal(argument: &Expression) -> bool {
    match argument {
        Expression::Integer(_) | Expression::Text(_) => true,
        Expression::Aggregate(elements) => elements
            .iter()
            .all(|element| matches!(element, (Expression::Text(_), None))),
        _ => false,
    }
}
