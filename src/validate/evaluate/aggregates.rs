//! Membership, union, difference and intersection (ISO 10303-11, 12.6).

use std::rc::Rc;

use super::Evaluator;
use super::comparisons::Equality;
use super::stop::Outcome;
use super::value::{Aggregate, Tag, Value, mismatch};
use crate::schema::code::Truth;
use crate::schema::{AggregateKind, NameKey};
use crate::validate::class::TypeSet;

const SET: Option<AggregateKind> = Some(AggregateKind::Set);

impl<'a> Evaluator<'a> {
    pub(super) fn aggregate(&mut self, value: Value<'a>) -> Outcome<Rc<Aggregate<'a>>> {
        match value {
            Value::Aggregate(aggregate, _) => Ok(aggregate),
            Value::Types(types) => {
                let mut set = Aggregate::new(SET);
                for name in types.names() {
                    self.spend(1)?;
                    set.push(Value::Str(
                        &self.rules.spellings[name.0 as usize],
                        Tag::NONE,
                    ))?;
                }
                Ok(Rc::new(set))
            }
            other => mismatch("an aggregate", &other),
        }
    }

    /// Mutable access to an aggregate. If it is shared, this copies it and pays for the copy.
    pub(super) fn unshared<'r>(
        &mut self,
        aggregate: &'r mut Rc<Aggregate<'a>>,
    ) -> Outcome<&'r mut Aggregate<'a>> {
        if Rc::strong_count(aggregate) > 1 {
            self.spend(aggregate.items().len())?;
        }
        Ok(Rc::make_mut(aggregate))
    }

    fn names_one_of(&mut self, item: &Value<'a>, types: &TypeSet) -> Outcome<bool> {
        let name = match (item, item.as_text()) {
            (Value::Literal(literal, _), _) => literal.type_name,
            (_, Some(text)) => {
                self.spend_on_text(text.len())?;
                self.rules.type_names.get(&NameKey::of(text)).copied()
            }
            _ => None,
        };
        Ok(name.is_some_and(|name| types.contains(name)))
    }

    pub(super) fn is_in(&mut self, item: &Value<'a>, aggregate: &Value<'a>) -> Outcome<Truth> {
        match aggregate {
            _ if !item.exists() || !aggregate.exists() => Ok(Truth::Unknown),
            Value::Types(types) => self.names_one_of(item, types).map(Truth::from),
            Value::Aggregate(aggregate, _) => self.contains(aggregate, item),
            other => mismatch("an aggregate", other),
        }
    }

    pub(super) fn contains(
        &mut self,
        aggregate: &Aggregate<'a>,
        item: &Value<'a>,
    ) -> Outcome<Truth> {
        if let Value::Instance(slot) = item
            && let Some((found, steps)) = aggregate.holds(*slot)
        {
            return self.spend(steps).map(|()| found.into());
        }
        Ok(self.search(Self::same, aggregate.items(), item)?.0)
    }

    /// Whether one of the items equals the one wanted, and if so its position.
    pub(super) fn search(
        &mut self,
        equality: Equality<'a>,
        items: &[Value<'a>],
        wanted: &Value<'a>,
    ) -> Outcome<(Truth, usize)> {
        let mut found = Truth::False;
        for (position, item) in items.iter().enumerate() {
            self.spend(1)?;
            found = found.max(equality(self, item, wanted)?);
            if found == Truth::True {
                return Ok((found, position));
            }
        }
        Ok((found, 0))
    }

    /// Whether each item of `part` can be matched with a different item of `whole`.
    pub(super) fn is_subset(
        &mut self,
        equality: Equality<'a>,
        part: &Aggregate<'a>,
        whole: &Aggregate<'a>,
    ) -> Outcome<Truth> {
        let mut matched = 0;
        if part.kind == SET && part.has_only_instances() {
            for item in part.items() {
                matched += usize::from(self.contains(whole, item)? == Truth::True);
            }
            if matched == part.items().len() {
                return Ok(Truth::True);
            }
        }
        self.spend(whole.items().len())?;
        let (mut unmatched, mut all) = (whole.items().to_vec(), Truth::True);
        for item in part.items() {
            match self.search(equality, &unmatched, item)? {
                (Truth::True, position) => drop(unmatched.swap_remove(position)),
                (Truth::Unknown, _) => all = Truth::Unknown,
                (Truth::False, _) => return Ok(Truth::False),
            }
        }
        Ok(all)
    }

    /// Appends an item, unless the aggregate is a set that has it.
    pub(super) fn add(&mut self, aggregate: &mut Aggregate<'a>, item: Value<'a>) -> Outcome<()> {
        if aggregate.kind == SET && self.contains(aggregate, &item)? == Truth::True {
            return Ok(());
        }
        self.spend(1)?;
        aggregate.push(item)
    }

    /// Calls `work` for each element of the right operand of `+` or `-`, or for the operand itself
    /// if it is a single element.
    fn with_items(
        &mut self,
        left: &mut Aggregate<'a>,
        right: Value<'a>,
        mut work: impl FnMut(&mut Self, &mut Aggregate<'a>, Value<'a>) -> Outcome<()>,
    ) -> Outcome<()> {
        if !right.is_aggregate() {
            return work(self, left, right);
        }
        let items = self.aggregate(right.clone())?;
        if is_element(&items, left) {
            return work(self, left, right);
        }
        items
            .items()
            .iter()
            .try_for_each(|item| work(self, left, item.clone()))
    }

    pub(super) fn union(&mut self, left: Value<'a>, right: Value<'a>) -> Outcome<Value<'a>> {
        let mut sum = match (&left, &right) {
            (Value::Aggregate(row, _), Value::Aggregate(rows, _))
                if rows.declared_levels > 1 && is_element(row, rows) =>
            {
                let mut sum = rows.empty_copy();
                sum.push(left)?;
                Rc::new(sum)
            }
            (Value::Aggregate(first, _), _) if first.kind.is_some() => self.aggregate(left)?,
            (Value::Types(_), _) => self.aggregate(left)?,
            // An element or an initializer on the left takes the kind of the right operand.
            _ if right.is_aggregate() => {
                let mut sum = Aggregate::new(self.aggregate(right.clone())?.kind);
                self.with_items(&mut sum, left, Self::add)?;
                Rc::new(sum)
            }
            _ => self.aggregate(left)?,
        };
        let target = self.unshared(&mut sum)?;
        self.with_items(target, right, Self::add)?;
        Ok(Value::Aggregate(sum, Tag::NONE))
    }

    pub(super) fn difference(&mut self, left: Value<'a>, right: Value<'a>) -> Outcome<Value<'a>> {
        let mut rest = self.aggregate(left)?;
        let is_quick = matches!(&right, Value::Aggregate(right, _) if right.has_only_instances() && rest.has_only_instances());
        if rest.kind == SET && (is_quick || matches!(right, Value::Types(_))) {
            return self.filter(&rest, &right, false);
        }
        let target = self.unshared(&mut rest)?;
        self.with_items(target, right, |this, rest, item| {
            if let (Truth::True, position) = this.search(Self::same, rest.items(), &item)? {
                this.spend(rest.items().len() / 8)?;
                rest.remove(position);
            }
            Ok(())
        })?;
        Ok(Value::Aggregate(rest, Tag::NONE))
    }

    /// The set of those items that are, or are not, in `other`.
    fn filter(
        &mut self,
        items: &Aggregate<'a>,
        other: &Value<'a>,
        inside: bool,
    ) -> Outcome<Value<'a>> {
        let mut set = Aggregate::new(SET);
        self.spend(items.items().len())?;
        for item in items.items() {
            if (self.is_in(item, other)? == Truth::True) != inside {
                continue;
            } else if items.kind == SET {
                set.push(item.clone())?;
            } else {
                self.add(&mut set, item.clone())?;
            }
        }
        Ok(set.into())
    }

    pub(super) fn intersection(&mut self, left: Value<'a>, right: Value<'a>) -> Outcome<Value<'a>> {
        let size = |value: &Value<'_>| match value {
            Value::Aggregate(aggregate, _) => aggregate.items().len(),
            _ => usize::MAX,
        };
        let (small, large) = if size(&left) <= size(&right) {
            (left, right)
        } else {
            (right, left)
        };
        let small = self.aggregate(small)?;
        let large = match &large {
            Value::Aggregate(large, _) if small.kind != SET && large.kind != SET => large,
            _ => return self.filter(&small, &large, true),
        };
        self.spend(large.items().len())?;
        let mut unmatched = large.items().to_vec();
        let mut common = Aggregate::new(Some(AggregateKind::Bag));
        for item in small.items() {
            if let (Truth::True, position) = self.search(Self::same, &unmatched, item)? {
                common.push(unmatched.swap_remove(position))?;
            }
        }
        Ok(common.into())
    }
}

/// Whether one operand is an element for the other, as a list is for a list of lists.
fn is_element(operand: &Aggregate<'_>, other: &Aggregate<'_>) -> bool {
    operand
        .levels()
        .zip(other.levels())
        .is_some_and(|(own, others)| own < others)
}
