//! QUERY (ISO 10303-11, 12.6.7).

use std::ptr;
use std::rc::Rc;

use super::Evaluator;
use super::cache::Task;
use super::stop::Outcome;
use super::value::{Aggregate, Value};
use crate::schema::AggregateKind;
use crate::schema::code::{Query, Truth};

impl<'a> Evaluator<'a> {
    pub(super) fn query(&mut self, query: &'a Query) -> Outcome<Value<'a>> {
        let Some(source) = self.source(query)? else {
            return Ok(Value::Indeterminate);
        };
        let mut matches = source.empty_copy();
        let is_array = source.kind == Some(AggregateKind::Array);
        let has_gaps = is_array && !query.is_counted;
        (matches.lower, matches.upper) = (source.lower.filter(|_| is_array), source.upper);
        for item in source.items() {
            let element = match self.is_match(query, item)? {
                true => item.clone(),
                false if has_gaps => Value::Indeterminate,
                false => continue,
            };
            self.spend(1)?;
            matches.push(element)?;
        }
        Ok(matches.into())
    }

    /// `SIZEOF(QUERY(...))`, without gathering the matches.
    pub(super) fn count_matches(&mut self, query: &'a Query) -> Outcome<Value<'a>> {
        let Some(source) = self.source(query)? else {
            return Ok(Value::Indeterminate);
        };
        let mut count = 0_usize;
        for item in source.items() {
            count += usize::from(self.is_match(query, item)?);
        }
        Ok(Value::integer(count))
    }

    /// The items to try. `None` if the source is indeterminate.
    fn source(&mut self, query: &'a Query) -> Outcome<Option<Rc<Aggregate<'a>>>> {
        let source = match self.candidates(query)? {
            Some(candidates) => candidates,
            None => self.value(&query.source)?,
        };
        source.exists().then(|| self.aggregate(source)).transpose()
    }

    #[inline]
    fn is_match(&mut self, query: &'a Query, item: &Value<'a>) -> Outcome<bool> {
        let before = self.steps;
        self.spend(1)?;
        *self.variable(query.variable) = item.clone();
        let truth = match *item {
            Value::Indeterminate => Truth::Unknown,
            // An instance with many referrers, such as a style, is tested repeatedly.
            Value::Instance(slot)
                if query.is_worth_keeping && self.population.uses(slot).len() > 1 =>
            {
                let task = Task::Condition(ptr::from_ref(query).addr(), slot);
                self.cached(task, |this| this.value(&query.condition))?
                    .truth()?
            }
            _ => self.truth(&query.condition)?,
        };
        self.refund(before, &Value::Indeterminate);
        Ok(truth == Truth::True)
    }
}
