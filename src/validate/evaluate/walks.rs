//! Shortcuts that follow references where a schema spells out a costlier search.
//! `express/link/walks.rs` recognizes the functions that they replace.

use std::rc::Rc;

use foldhash::HashSet;

use super::Evaluator;
use super::cache::Task;
use super::stop::Outcome;
use super::value::{Aggregate, Tag, Value, mismatch};
use crate::schema::code::{Ascent, Expression, Holders, Pivot, Query, Truth, Variable};
use crate::schema::{AggregateKind, AttributeId};
use crate::validate::population::Slot;

/// Up to this many instances, testing all is quicker than walking to those that can match.
const MAX_SCANNED: usize = 16;

/// How many levels of referrers `holders` climbs before it gives up. This also stops it on a cycle.
const MAX_HEIGHT: u32 = 32;

/// `holders` gives up on larger sets: copying them for each instance would take quadratic time.
const MAX_HOLDERS: usize = 64;

impl<'a> Evaluator<'a> {
    /// The result of a function like `using_representations`, in the same order as the function
    /// would give. `None` if the function has to be run as written.
    ///
    /// It is built from the cached results for the instance's referrers, so each referrer is
    /// visited once, rather than once for each instance below it.
    pub(super) fn holders(
        &mut self,
        (function, form): (u32, &Holders),
        slot: Slot,
        height: u32,
    ) -> Outcome<Option<Rc<Aggregate<'a>>>> {
        let (population, task) = (self.population, Task::Holders(function, slot));
        if let Some(Value::Aggregate(cached, _)) = self.cache.get(&task) {
            return Ok(Some(cached.clone()));
        } else if height == MAX_HEIGHT {
            return Ok(None);
        }
        let set_of = |slots: &mut dyn Iterator<Item = Slot>| {
            let mut set = Aggregate::of_instances(AggregateKind::Set, slots);
            set.declared_levels = 1;
            Rc::new(set)
        };
        let uses = population.uses(slot);
        self.spend(1 + uses.len())?;
        let mut direct = population.users(slot, form.role, true).peekable();
        let mut found = direct.peek().is_some().then(|| set_of(&mut direct));
        for each in uses {
            let Some(class) = population.class(each.user) else {
                return Ok(None);
            };
            if !form
                .by_way_of
                .iter()
                .any(|&name| class.types.contains(name))
            {
                continue;
            }
            let Some(above) = self.holders((function, form), each.user, height + 1)? else {
                return Ok(None);
            };
            // Most instances have the same holders as their first user, and share its set.
            let found = found.get_or_insert_with(|| above.clone());
            if Rc::ptr_eq(found, &above) {
                continue;
            } else if found.items().len() + above.items().len() > MAX_HOLDERS {
                return Ok(None);
            }
            for holder in above.items() {
                if self.contains(found, holder)? == Truth::False {
                    self.unshared(found)?.push(holder.clone())?;
                }
            }
        }
        let found = found.unwrap_or_else(|| set_of(&mut std::iter::empty()));
        self.add_to_cache(task, &Value::Aggregate(found.clone(), Tag::NONE), 0);
        Ok(Some(found))
    }

    /// The value of [`Expression::Reachable`], in the order of a depth-first search.
    pub(super) fn reachable(&mut self, function: u32, step: &'a Expression) -> Outcome<Value<'a>> {
        let [current, excluded] = [0, 1].map(|position| Variable { level: 0, position });
        let excluded = self.variable(excluded).clone();
        let (mut pending, mut reached) = (Vec::new(), Vec::new());
        if let (&mut Value::Instance(start), true) = (self.variable(current), excluded.exists()) {
            pending.push(start);
        }
        let mut seen = HashSet::with_capacity_and_hasher(64, Default::default());
        while let Some(slot) = pending.pop() {
            if !seen.insert(slot) {
                continue;
            } else if seen.len() > 1 {
                if self.is_in(&Value::Instance(slot), &excluded)? != Truth::False {
                    continue;
                }
                reached.push(slot);
            }
            let next = self.cached(Task::Step(function, slot), |this| {
                *this.variable(current) = Value::Instance(slot);
                this.value(step)
            })?;
            let Value::Aggregate(next, _) = next else {
                continue;
            };
            self.spend(1 + next.items().len())?;
            for item in next.items().iter().rev() {
                match item {
                    Value::Instance(slot) => pending.push(*slot),
                    other => return mismatch("an instance of the file", other),
                }
            }
        }
        Ok(Aggregate::of_instances(AggregateKind::Set, reached.into_iter()).into())
    }

    /// The part of a query's population that can match. `None` if all have to be tried.
    pub(super) fn candidates(&mut self, query: &'a Query) -> Outcome<Option<Value<'a>>> {
        let (Some(pivot), &Expression::Population(entity)) = (&query.pivot, &query.source) else {
            return Ok(None);
        };
        let (start, ascent) = match pivot {
            Pivot::Referent(start) => (start, None),
            Pivot::Call(function, start) => {
                let (all, ascent) = (
                    self.instances_of(entity)?,
                    self.rules.algorithms[*function as usize].ascent,
                );
                if ascent.is_none() || self.aggregate(all)?.items().len() <= MAX_SCANNED {
                    return Ok(None);
                }
                (start, ascent)
            }
        };
        let Ok(Value::Instance(start)) = self.value(start) else {
            return Ok(None);
        };
        let slots = match ascent {
            Some(ascent) => self.ascend(start, ascent)?,
            None => {
                let uses = self.population.uses(start);
                self.spend(uses.len())?;
                Some(uses.iter().map(|each| each.user).collect())
            }
        };
        Ok(slots.map(|mut slots| {
            slots.retain(|&slot| self.population.is_of(slot, entity));
            slots.sort_unstable();
            slots.dedup();
            Aggregate::of_instances(AggregateKind::Set, slots.into_iter()).into()
        }))
    }

    /// The contexts for which a function like `item_in_context` can be true of `start`. `None` if
    /// that cannot be determined.
    fn ascend(&mut self, start: Slot, ascent: Ascent) -> Outcome<Option<Vec<Slot>>> {
        let population = self.population;
        let AttributeId::Computed(owner, _) = ascent.inverse else {
            return Ok(None);
        };
        let inverses = &self.rules.entities[owner.0 as usize].inverses;
        let Some(inverse) = inverses.iter().find(|each| each.id == ascent.inverse) else {
            return Ok(None);
        };
        let (mut pending, mut seen, mut found) = (vec![start], HashSet::default(), Vec::new());
        while let Some(slot) = pending.pop() {
            let uses = population.uses(slot);
            self.spend(1 + uses.len())?;
            for each in uses {
                let Some(class) = population.class(each.user) else {
                    return Ok(None);
                };
                if class.types.contains(ascent.by_way_of) && seen.insert(each.user) {
                    pending.push(each.user);
                }
                if each.attribute_ref() == Some(ascent.role.attribute_ref)
                    && let Some(field) = class
                        .fields
                        .iter()
                        .find(|f| f.attribute_ref == inverse.role.attribute_ref)
                {
                    match self.stored(each.user, field)? {
                        Value::Instance(context) => found.push(context),
                        Value::Indeterminate => {}
                        _ => return Ok(None),
                    }
                }
            }
        }
        Ok(Some(found))
    }
}
