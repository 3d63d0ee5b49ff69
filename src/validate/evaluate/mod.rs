//! Evaluates the expressions and algorithms of EXPRESS (ISO 10303-11, clauses 12 to 16).
//!
//! Each operation, each element and each 16 bytes of text cost one step, so the budget of steps
//! bounds both time and memory.
//!
//! This file has the state of the [`Evaluator`] and its accounting. The files beside it add the
//! methods for each part of the language, which call one another recursively.

mod aggregates;
mod builtins;
mod cache;
mod comparisons;
mod conversion;
mod expressions;
mod instances;
mod operators;
mod queries;
mod stack;
mod statements;
mod stop;
mod stored;
mod text;
mod value;
mod walks;

use std::rc::Rc;

use foldhash::HashMap;

use self::cache::{Recent, Task, TypeSetKey, weight};
pub(super) use self::stack::Stack;
pub(super) use self::stop::{Outcome, Stop};
pub(super) use self::value::Value;
use super::class::{Class, TypeSet};
use super::population::{Population, Slot};
use crate::schema::code::{Formula, Truth, Variable};
use crate::schema::{AttributeRef, Dictionary, EntityIndex, Rules};

/// The cache is cleared when the total [`weight`] of its results exceeds this.
const MAX_CACHE_WEIGHT: u64 = 8_000_000;

/// The limits of one evaluation. `steps` bounds its memory, and `steps + reserve` its time.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub(super) steps: u64,
    pub(super) reserve: u64,
}

pub(super) struct Evaluator<'a> {
    population: &'a Population<'a>,
    dictionary: &'a Dictionary,
    rules: &'a Rules,
    steps: u64,
    /// Extra steps, only for work that leaves nothing in memory.
    reserve: u64,
    depth: u32,
    stack: Stack,
    lacked_stack: bool,
    variables: Vec<Value<'a>>,
    /// Where the variables of the innermost active algorithm of each level start.
    frames: Vec<usize>,
    cache: HashMap<Task, Value<'a>>,
    cache_weight: u64,
    recent: Recent<'a>,
    type_sets: HashMap<TypeSetKey, Rc<TypeSet>>,
    constructed_classes: HashMap<smallvec::SmallVec<[EntityIndex; 8]>, Rc<Class<'a>>>,
    /// The pairs of instances being compared. They count as equal meanwhile, which ends cycles.
    comparing: Vec<(Slot, Slot)>,
    /// The attributes whose bounds are being computed. A bound may read the attribute itself.
    computing_bounds: Vec<AttributeRef>,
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
            cache: HashMap::default(),
            cache_weight: 0,
            recent: Recent::default(),
            type_sets: HashMap::default(),
            constructed_classes: HashMap::default(),
            comparing: Vec::new(),
            computing_bounds: Vec::new(),
        }
    }

    /// Whether any evaluation so far has stopped because the stack was too small.
    pub(super) fn lacked_stack(&self) -> bool {
        self.lacked_stack
    }

    /// Sets the budget for the next evaluation.
    pub(super) fn allow(&mut self, budget: Budget) {
        (self.steps, self.reserve) = (budget.steps, budget.reserve);
    }

    /// Refunds from the reserve the steps spent since `before`, except for the weight of `result`.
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

    /// Spends a step and runs `work` one level deeper, if the stack has room.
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

    /// The cached result of `task`, computed by `work` on first use.
    fn cached(
        &mut self,
        task: Task,
        work: impl FnOnce(&mut Self) -> Outcome<Value<'a>>,
    ) -> Outcome<Value<'a>> {
        if let Some(value) = self.cache.get(&task) {
            return Ok(value.clone());
        }
        let before = self.steps;
        let value = work(self)?;
        self.add_to_cache(task, &value, before - self.steps);
        Ok(value)
    }

    fn add_to_cache(&mut self, task: Task, value: &Value<'a>, steps: u64) {
        if self.cache_weight > MAX_CACHE_WEIGHT {
            self.cache.clear();
            self.cache_weight = 0;
        }
        self.cache_weight += weight(value, steps) + 8;
        self.cache.insert(task, value.clone());
    }
}
