//! Evaluates the expressions and algorithms of EXPRESS (ISO 10303-11, clauses 12 to 16).
//!
//! Every node, element and stretch of text costs a step, so the budget bounds time and memory.

mod aggregates;
mod builtins;
mod comparisons;
mod conversion;
mod expressions;
mod instances;
mod operators;
mod queries;
mod stack;
mod statements;
mod stored;
mod text;
mod value;
mod walks;

use std::fmt;
use std::rc::Rc;

use foldhash::HashMap;

pub(super) use self::stack::Stack;
use self::stored::Recent;
use self::value::Tag;
pub(super) use self::value::Value;
use super::class::{Class, TypeSet};
use super::population::{Population, Slot};
use crate::schema::code::{Formula, Truth, Variable};
use crate::schema::{AttributeId, AttributeRef, Dictionary, EntityIndex, Rules};

/// How many steps' worth of results are kept.
const MAX_KEPT: u64 = 8_000_000;

/// What one evaluation may take. The steps bound its memory, and with the reserve its time.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub(super) steps: u64,
    pub(super) reserve: u64,
}

/// Why an evaluation has no result.
#[derive(Clone, Debug)]
pub(super) enum Stop {
    Budget,
    Depth,
    /// The depth is allowed, but needs a larger stack.
    Stack,
    /// The file or the schema has a fault that the rule cannot get past.
    Fault(Box<str>),
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Budget => "it needs more steps than the limit `rule_steps` allows",
            Self::Depth => "its calls or values nest too deeply, perhaps in a cycle",
            Self::Stack => {
                "its calls nest too deeply for the stack, and no thread could be started"
            }
            Self::Fault(fault) => fault,
        })
    }
}

pub(super) type Outcome<T> = Result<T, Stop>;

#[cold]
fn fault<T>(message: impl Into<Box<str>>) -> Outcome<T> {
    Err(Stop::Fault(message.into()))
}

#[cold]
fn mismatch<T>(wanted: &str, found: &Value<'_>) -> Outcome<T> {
    fault(format!("it needs {wanted} where there is {}", found.kind()))
}

/// Work whose result is kept.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Task {
    Attribute(Slot, AttributeId),
    Call(u32, [Option<Slot>; 2]),
    Constant(u32),
    Population(EntityIndex),
    /// What is next to an instance, in the walk of a function.
    Step(u32, Slot),
    /// What a function with [`Holders`](crate::schema::code::Holders) gives for an instance.
    Holders(u32, Slot),
    /// The condition of the query at this address, for an instance.
    Condition(usize, Slot),
    /// The call whose arguments are at this address, for an instance of this kind.
    CallByType(usize, u32),
}

/// Whose types a [`TypeSet`] holds.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Typed {
    Class(u32),
    Simple(Tag, &'static [&'static str]),
}

pub(super) struct Evaluator<'a> {
    population: &'a Population<'a>,
    dictionary: &'a Dictionary,
    rules: &'a Rules,
    steps: u64,
    /// Further steps, for work that leaves nothing in memory.
    reserve: u64,
    depth: u32,
    stack: Stack,
    lacked_stack: bool,
    variables: Vec<Value<'a>>,
    /// Where the variables of the innermost active algorithm of each level start.
    frames: Vec<usize>,
    kept: HashMap<Task, Value<'a>>,
    kept_weight: u64,
    recent: Recent<'a>,
    type_sets: HashMap<Typed, Rc<TypeSet>>,
    constructed_classes: HashMap<smallvec::SmallVec<[EntityIndex; 8]>, Rc<Class<'a>>>,
    /// Pairs of instances that are being compared, and meanwhile count as equal.
    comparing: Vec<(Slot, Slot)>,
    /// The attributes whose bounds are being computed, perhaps from their own values.
    bounding: Vec<AttributeRef>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(population: &'a Population<'a>, stack: Stack) -> Self {
        Self {
            population,
            dictionary: population.dictionary,
            rules: population.rules,
            steps: 0,
            reserve: 0,
            depth: 0,
            stack,
            lacked_stack: false,
            variables: Vec::new(),
            frames: vec![0],
            kept: HashMap::default(),
            kept_weight: 0,
            recent: Recent::default(),
            type_sets: HashMap::default(),
            constructed_classes: HashMap::default(),
            comparing: Vec::new(),
            bounding: Vec::new(),
        }
    }

    /// Whether any evaluation so far has stopped for want of a larger stack.
    pub(super) fn lacked_stack(&self) -> bool {
        self.lacked_stack
    }

    /// Sets the budget for what follows.
    pub(super) fn allow(&mut self, budget: Budget) {
        (self.steps, self.reserve) = (budget.steps, budget.reserve);
    }

    /// Pays from the reserve for the steps since `before`, but for those that `result` may hold.
    #[inline]
    fn refund(&mut self, before: u64, result: &Value<'a>) {
        if self.reserve > 0 {
            let spent = before - self.steps;
            let refund = spent
                .saturating_sub(weight(result, spent))
                .min(self.reserve);
            self.reserve -= refund;
            self.steps += refund;
        }
    }

    #[inline]
    fn spend(&mut self, steps: usize) -> Outcome<()> {
        if let Some(left) = self.steps.checked_sub(steps as u64) {
            self.steps = left;
            return Ok(());
        }
        self.steps = 0;
        Err(Stop::Budget)
    }

    /// Pays for reading or making this many bytes of text.
    fn spend_on_text(&mut self, bytes: usize) -> Outcome<()> {
        self.spend(bytes / 16)
    }

    /// Takes a step, one level deeper.
    #[inline]
    fn descend<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.spend(1)?;
        if let Some(stop) = self.stack.refusal(self.depth) {
            self.lacked_stack |= matches!(stop, Stop::Stack);
            return Err(stop);
        }
        self.depth += 1;
        let outcome = work(self);
        self.depth -= 1;
        outcome
    }

    #[inline]
    fn variable(&mut self, variable: Variable) -> &mut Value<'a> {
        let frame = self.frames[variable.level as usize];
        &mut self.variables[frame + variable.position as usize]
    }

    /// Works in a frame of `size` variables, the first of which are already in place at `start`.
    fn in_frame<T>(
        &mut self,
        level: usize,
        (start, size): (usize, u32),
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        if self.frames.len() <= level {
            self.frames.resize(level + 1, 0);
        }
        let outer = std::mem::replace(&mut self.frames[level], start);
        self.variables
            .resize_with(start + size as usize, Value::default);
        let outcome = self.spend(size as usize).and_then(|()| work(self));
        self.variables.truncate(start);
        self.frames[level] = outer;
        outcome
    }

    pub(super) fn formula(
        &mut self,
        formula: &'a Formula,
        subject: Value<'a>,
    ) -> Outcome<Value<'a>> {
        self.formula_of(formula, [subject])
    }

    fn formula_of<const N: usize>(
        &mut self,
        formula: &'a Formula,
        variables: [Value<'a>; N],
    ) -> Outcome<Value<'a>> {
        let frame = (self.variables.len(), formula.variables);
        self.variables.extend(variables);
        self.in_frame(0, frame, |this| this.value(&formula.expression))
    }

    pub(super) fn test(&mut self, formula: &'a Formula, subject: Value<'a>) -> Outcome<Truth> {
        let frame = (self.variables.len(), formula.variables);
        self.variables.push(subject);
        self.in_frame(0, frame, |this| this.truth(&formula.expression))
    }

    fn once(
        &mut self,
        task: Task,
        work: impl FnOnce(&mut Self) -> Outcome<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        if let Some(value) = self.kept.get(&task) {
            return Ok(value.clone());
        }
        let before = self.steps;
        let value = work(self)?;
        self.keep(task, &value, before - self.steps);
        Ok(value)
    }

    fn keep(&mut self, task: Task, value: &Value<'a>, steps: u64) {
        if self.kept_weight > MAX_KEPT {
            self.kept.clear();
            self.kept_weight = 0;
        }
        self.kept_weight += weight(value, steps) + 8;
        self.kept.insert(task, value.clone());
    }
}

/// A result is no larger than the steps that made it, and a flat one no larger than it looks.
fn weight(result: &Value<'_>, steps: u64) -> u64 {
    match result {
        Value::Aggregate(aggregate, _) if aggregate.is_flat() => aggregate.items().len() as u64,
        Value::Aggregate(..) | Value::Constructed(_) | Value::String(..) | Value::Binary(..) => {
            steps
        }
        _ => 0,
    }
}

#[inline]
fn as_truth(value: &Value<'_>) -> Outcome<Truth> {
    match value {
        Value::Logical(truth, _) => Ok(*truth),
        Value::Indeterminate => Ok(Truth::Unknown),
        other => mismatch("a logical", other),
    }
}
