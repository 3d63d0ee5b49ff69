//! Splits a validation into jobs and runs them. The split does not depend on the number of threads,
//! so neither do the results.

use std::ops::Range;

use foldhash::HashMap;
use smallvec::SmallVec;

use super::evaluate::{Budget, Evaluator, Outcome, Stack, Stop, Value};
use super::findings::Findings;
use super::population::{Population, Slot};
use super::structure;
use crate::diagnostic::Code;
use crate::schema::code::{Formula, Truth};
use crate::schema::{EntityIndex, GlobalRule, Rule};

/// How many instances share one evaluator and its cache.
const BATCH: u32 = 4096;

/// For each this many instances in the file, a global rule gets another `rule_steps` as reserve.
const INSTANCES_PER_BUDGET: u64 = 1000;

/// 1% of the reserve may go into values that stay in memory.
const RESERVE_PER_RETAINED_STEP: u64 = 100;

/// After a rule exhausts its steps this often in a job, it gets 0.1% of them for the rest of it.
const MAX_EXHAUSTIONS: u32 = 3;

pub(super) enum Job<'a> {
    Global(&'a GlobalRule),
    Unique(EntityIndex, &'a Rule<Formula>),
    Instances(Range<Slot>),
}

pub(super) fn plan<'a>(population: &Population<'a>, with_rules: bool) -> Vec<Job<'a>> {
    let (rules, slots) = (population.rules, population.model.arena.slot_count());
    let globals = rules.globals.iter().filter(|_| with_rules).map(Job::Global);
    let entities = (0..).map(EntityIndex).zip(&rules.entities);
    let unique = entities.flat_map(|(entity, rules)| {
        rules
            .unique
            .iter()
            .map(move |rule| Job::Unique(entity, rule))
    });
    let starts = (0..slots).step_by(BATCH as usize);
    let batches = starts.map(|start| Job::Instances(start..slots.min(start + BATCH)));
    globals.chain(unique).chain(batches).collect()
}

pub(super) fn run<'a>(
    population: &'a Population<'a>,
    job: &Job<'a>,
    with_rules: bool,
) -> Findings<'a> {
    let attempt = |stack| {
        let mut worker = Worker {
            population,
            evaluator: Evaluator::new(population, stack),
            findings: Findings::new(population.model),
            exhausted: HashMap::default(),
        };
        match *job {
            Job::Global(rule) => worker.global(rule),
            Job::Unique(entity, rule) => worker.unique(entity, rule),
            Job::Instances(ref slots) => worker.instances(slots.clone(), with_rules),
        }
        (worker.findings, worker.evaluator.lacked_stack())
    };
    // If the stack was too small, the whole job is repeated, so that no result depends on the size
    // of stack frames.
    match attempt(Stack::borrowed()) {
        (findings, false) => findings,
        (findings, true) => Stack::with_large(attempt).map_or(findings, |again| again.0),
    }
}

struct Worker<'a> {
    population: &'a Population<'a>,
    evaluator: Evaluator<'a>,
    findings: Findings<'a>,
    /// How often each rule has used up its budget.
    exhausted: HashMap<&'a str, u32>,
}

impl<'a> Worker<'a> {
    fn budgeted<T>(
        &mut self,
        rule: &'a Rule<Formula>,
        work: impl FnOnce(&mut Evaluator<'a>) -> Outcome<T>,
    ) -> Outcome<T> {
        let steps = self.population.model.limits.rule_steps;
        let is_throttled = self
            .exhausted
            .get(&*rule.name)
            .is_some_and(|&times| times >= MAX_EXHAUSTIONS);
        let steps = if is_throttled { steps / 1000 } else { steps };
        self.evaluator.allow(Budget { steps, reserve: 0 });
        work(&mut self.evaluator).inspect_err(|stop| {
            if matches!(stop, Stop::Budget) {
                *self.exhausted.entry(&rule.name).or_default() += 1;
            }
        })
    }

    fn instances(&mut self, slots: Range<Slot>, with_rules: bool) {
        let population = self.population;
        let mut pending = Vec::new();
        for instance in slots
            .map(|slot| population.model.at(slot))
            .filter(|each| !each.is_removed())
        {
            pending.clear();
            structure::check(population, instance, &mut self.findings, &mut pending);
            if !with_rules {
                continue;
            }
            // A redeclared attribute queues the same value for the same type twice.
            let key =
                |&(defined, value, _): &structure::Pending<'a>| (value.tape.address(), defined);
            pending.sort_by_key(key);
            pending.dedup_by_key(|each| key(each));
            for &(defined, value, attribute) in &pending {
                for rule in &population.rules.types[defined.0 as usize].domain {
                    let verdict = self.budgeted(rule, |evaluator| {
                        let subject = evaluator.read_as(value, defined)?;
                        evaluator.test(&rule.test, subject)
                    });
                    if self.findings.count(rule, Some(instance), verdict) {
                        let context = format_args!(", {attribute}: {value:.60}");
                        self.findings
                            .violation(Code::WHERE_RULE, rule, Some(instance), context);
                    }
                }
            }
            for rule in population
                .kind(instance.slot())
                .class
                .rules
                .iter()
                .flat_map(|rules| &rules.domain)
            {
                let subject = Value::Instance(instance.slot());
                let verdict = self.budgeted(rule, |evaluator| evaluator.test(&rule.test, subject));
                if self.findings.count(rule, Some(instance), verdict) {
                    self.findings.violation(
                        Code::WHERE_RULE,
                        rule,
                        Some(instance),
                        format_args!(""),
                    );
                }
            }
        }
    }

    fn global(&mut self, rule: &'a GlobalRule) {
        let model = self.population.model;
        let reserve = model
            .limits
            .rule_steps
            .saturating_mul(model.len() as u64 / INSTANCES_PER_BUDGET);
        let steps = model
            .limits
            .rule_steps
            .saturating_add(reserve / RESERVE_PER_RETAINED_STEP);
        let outcomes = self.evaluator.global(rule, Budget { steps, reserve });
        let outcomes = outcomes.unwrap_or_else(|stop| vec![Err(stop); rule.clauses.len()]);
        for (clause, outcome) in rule.clauses.iter().zip(outcomes) {
            let (verdict, offenders) = match outcome {
                Ok((truth, offenders)) => (Ok(truth), offenders),
                Err(stop) => (Err(stop), Vec::new()),
            };
            if self.findings.count(clause, None, verdict) {
                let blamed = offenders.iter().map(|&slot| Some(model.at(slot)));
                for instance in blamed.chain(offenders.is_empty().then_some(None)) {
                    self.findings
                        .violation(Code::GLOBAL_RULE, clause, instance, format_args!(""));
                }
            }
        }
    }

    fn unique(&mut self, entity: EntityIndex, rule: &'a Rule<Formula>) {
        let population = self.population;
        let mut seen = HashMap::<u64, SmallVec<[Slot; 2]>>::default();
        for slot in population.instances_of(entity) {
            let duplicate = self.budgeted(rule, |evaluator| {
                let values = evaluator.formula(&rule.test, Value::Instance(slot))?;
                // An instance with a missing value is no duplicate of any other.
                let Some(fingerprint) = evaluator.fingerprint(&values)? else {
                    return Ok(None);
                };
                let earlier = seen.entry(fingerprint).or_default();
                for &other in earlier.iter() {
                    let others = evaluator.formula(&rule.test, Value::Instance(other))?;
                    if evaluator.same(&values, &others)? == Truth::True {
                        return Ok(Some(other));
                    }
                }
                earlier.push(slot);
                Ok(None)
            });
            let instance = Some(population.model.at(slot));
            match duplicate {
                Ok(None) => {}
                Ok(Some(duplicate)) => {
                    let duplicate = population.id(duplicate);
                    let context = format_args!(", with the same values as {duplicate},");
                    self.findings
                        .violation(Code::UNIQUE, rule, instance, context);
                }
                Err(stop) => drop(self.findings.count(rule, instance, Err(stop))),
            }
        }
    }
}
