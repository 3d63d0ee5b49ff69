//! The keys and tables with which an evaluator caches results.

use super::value::{Tag, Value};
use crate::schema::{AttributeId, EntityIndex};
use crate::validate::population::Slot;

/// The key of a cached result.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Task {
    Attribute(Slot, AttributeId),
    Call(u32, [Option<Slot>; 2]),
    Constant(u32),
    Population(EntityIndex),
    /// The direct successors of an instance in the walk of a function.
    Step(u32, Slot),
    /// What a function with [`Holders`](crate::schema::code::Holders) gives for an instance.
    Holders(u32, Slot),
    /// The condition of the query at this address, for an instance.
    Condition(usize, Slot),
    /// The call whose arguments are at this address, for an instance of this kind.
    CallByType(usize, u32),
}

/// The key of a cached result of TYPEOF.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum TypeSetKey {
    Class(u32),
    Simple(Tag, &'static [&'static str]),
}

/// The number of entries in [`Recent`].
const RECENT_ENTRIES: usize = 1024;

/// A direct-mapped cache of short attribute values, by instance and field. The rules of an instance
/// and of its neighbours read the same few attributes repeatedly.
#[derive(Default)]
pub(super) struct Recent<'a>(Vec<((Slot, u32), Value<'a>)>);

impl<'a> Recent<'a> {
    fn place((slot, field): (Slot, u32)) -> usize {
        (slot as usize).wrapping_mul(5).wrapping_add(field as usize) % RECENT_ENTRIES
    }

    pub(super) fn get(&self, key: (Slot, u32)) -> Option<&Value<'a>> {
        let (held, value) = self.0.get(Self::place(key))?;
        (*held == key).then_some(value)
    }

    pub(super) fn put(&mut self, key: (Slot, u32), value: Value<'a>) {
        // Most jobs read nothing, so the table is made on first use.
        if self.0.is_empty() {
            self.0
                .resize(RECENT_ENTRIES, ((0, u32::MAX), Value::Indeterminate));
        }
        self.0[Self::place(key)] = (key, value);
    }
}

/// An upper bound of a result's memory: the steps spent on it, or the length of an aggregate of
/// instances.
pub(super) fn weight(result: &Value<'_>, steps: u64) -> u64 {
    match result {
        Value::Aggregate(aggregate, _) if aggregate.has_only_instances() => {
            aggregate.items().len() as u64
        }
        Value::Aggregate(..) | Value::Constructed(_) | Value::String(..) | Value::Binary(..) => {
            steps
        }
        _ => 0,
    }
}
