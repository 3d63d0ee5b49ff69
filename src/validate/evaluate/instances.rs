//! Operations on instances: TYPEOF, attribute access, USEDIN, and entity constructors.

use std::rc::Rc;

use smallvec::SmallVec;

use super::Evaluator;
use super::cache::{Task, TypeSetKey};
use super::conversion::Declared;
use super::stop::{Outcome, fault};
use super::value::{Aggregate, Constructed, Value, mismatch};
use crate::schema::code::{AttributeName, Expression, Receiver, Truth};
use crate::schema::{
    AggregateKind, AttributeId, AttributeRef, EntityIndex, Inverse, NameKey, Type, TypeName,
};
use crate::validate::class::{Access, Class, Field, TypeSet};
use crate::validate::population::Slot;

/// How many classes of constructed instances are cached.
const MAX_CLASSES: usize = 1024;

impl<'a> Evaluator<'a> {
    /// `None` if the value is no instance.
    #[inline]
    pub(super) fn class<'v>(&self, value: &'v Value<'a>) -> Outcome<Option<&'v Class<'a>>> {
        match value {
            Value::Constructed(constructed) => Ok(Some(&constructed.class)),
            Value::Instance(slot) => match self.population.class(*slot) {
                Some(class) => Ok(Some(class)),
                None => self.unknown_type(*slot),
            },
            _ => Ok(None),
        }
    }

    #[cold]
    fn unknown_type<T>(&self, slot: Slot) -> Outcome<T> {
        let id = self.population.id(slot);
        fault(format!("{id} is of a type that the schema lacks"))
    }

    pub(super) fn attribute(
        &mut self,
        owner: &Value<'a>,
        name: AttributeName,
    ) -> Outcome<Value<'a>> {
        let Some(class) = self.class(owner)? else {
            return Ok(Value::Indeterminate);
        };
        match (class.find(name), owner) {
            (None, _) => Ok(Value::Indeterminate),
            (Some((_, Access::Explicit(field))), _) => self.explicit(owner, &class.fields[field]),
            (Some((id, Access::Derived(formula))), &Value::Instance(slot)) => self
                .cached(Task::Attribute(slot, id), |this| {
                    this.formula(formula, owner.clone())
                }),
            (Some((_, Access::Derived(formula))), _) => self.formula(formula, owner.clone()),
            (Some((id, Access::Inverse(inverse))), &Value::Instance(slot)) => self
                .cached(Task::Attribute(slot, id), |this| {
                    this.inverse(slot, inverse)
                }),
            (Some((_, Access::Inverse(inverse))), _) => Ok(inverse
                .kind
                .map(|kind| Aggregate::new(Some(kind)).into())
                .unwrap_or_default()),
        }
    }

    #[inline]
    pub(super) fn explicit(&mut self, owner: &Value<'a>, field: &Field<'a>) -> Outcome<Value<'a>> {
        match owner {
            Value::Instance(slot) => self.stored(*slot, field),
            Value::Constructed(constructed) => {
                self.with_bounds_of_attribute(owner, field, constructed.get(field.attribute_ref))
            }
            _ => Ok(Value::Indeterminate),
        }
    }

    fn inverse(&mut self, slot: Slot, inverse: &Inverse) -> Outcome<Value<'a>> {
        self.spend(
            self.population
                .uses_in(slot, inverse.role.attribute_ref)
                .len(),
        )?;
        let mut users = self.population.inverse(slot, inverse);
        let Some(kind) = inverse.kind else {
            return Ok(users.next().map(Value::Instance).unwrap_or_default());
        };
        let mut users = Aggregate::of_instances(kind, users);
        (users.lower, users.upper) = (Some(inverse.lower), inverse.upper);
        Ok(users.into())
    }

    #[inline]
    pub(super) fn group(&mut self, value: Value<'a>, entity: EntityIndex) -> Outcome<Value<'a>> {
        let is_of = self
            .class(&value)?
            .is_some_and(|class| class.types.has_entity(entity));
        Ok(if is_of { value } else { Value::Indeterminate })
    }

    #[inline]
    pub(super) fn is_a(&mut self, value: &Value<'a>, name: TypeName) -> Outcome<bool> {
        match self.class(value)? {
            Some(class) => Ok(class.types.contains(name)),
            None => Ok(self.type_of(value)?.contains(name)),
        }
    }

    /// How many of these types a value is of.
    pub(super) fn count_types(&mut self, value: &Value<'a>, names: &[TypeName]) -> Outcome<usize> {
        self.spend(names.len())?;
        let count = |types: &TypeSet| names.iter().filter(|&&name| types.contains(name)).count();
        match self.class(value)? {
            Some(class) => Ok(count(&class.types)),
            None => Ok(count(&*self.type_of(value)?)),
        }
    }

    pub(super) fn type_of(&mut self, value: &Value<'a>) -> Outcome<Rc<TypeSet>> {
        let simple: &[&str] = match value {
            Value::Instance(_) | Value::Constructed(_) => {
                let types = self.class(value)?.map(|class| &class.types);
                let own = || Rc::new(types.cloned().unwrap_or_default());
                let Value::Instance(slot) = value else {
                    return self.spend(8).map(|()| own());
                };
                let key = TypeSetKey::Class(self.population.kind_number(*slot));
                return Ok(self.type_sets.entry(key).or_insert_with(own).clone());
            }
            Value::Indeterminate | Value::Item(..) => &[],
            Value::Integer(..) => &["INTEGER", "REAL", "NUMBER"],
            Value::Real(..) => &["REAL", "NUMBER"],
            Value::Logical(Truth::Unknown, _) => &["LOGICAL"],
            Value::Logical(..) => &["BOOLEAN", "LOGICAL"],
            Value::Literal(..) | Value::Str(..) | Value::String(..) => &["STRING"],
            Value::Binary(..) => &["BINARY"],
            Value::Types(_) => &["SET"],
            Value::Aggregate(aggregate, _) => match aggregate.kind {
                Some(AggregateKind::Array) => &["ARRAY"],
                Some(AggregateKind::Bag) => &["BAG"],
                Some(AggregateKind::Set) => &["SET"],
                Some(AggregateKind::List) | None => &["LIST"],
            },
        };
        let tag = value.tag();
        let hierarchy = self.population.hierarchy;
        let types = self
            .type_sets
            .entry(TypeSetKey::Simple(tag, simple))
            .or_insert_with(|| {
                let names = (0..)
                    .zip(TypeName::SIMPLE)
                    .filter(|(_, name)| simple.contains(name));
                let defined = tag
                    .get()
                    .into_iter()
                    .flat_map(|tag| hierarchy.of_defined(tag).names());
                Rc::new(hierarchy.closure(names.map(|(index, _)| TypeName(index)).chain(defined)))
            });
        Ok(types.clone())
    }

    pub(super) fn instances_of(&mut self, entity: EntityIndex) -> Outcome<Value<'a>> {
        self.cached(Task::Population(entity), |this| {
            let slots = this.population.instances_of(entity);
            this.spend(slots.len())?;
            Ok(Aggregate::of_instances(AggregateKind::Set, slots.into_iter()).into())
        })
    }

    pub(super) fn used_in(&mut self, used: &Value<'a>, role: &Value<'a>) -> Outcome<Value<'a>> {
        let (population, bag) = (self.population, AggregateKind::Bag);
        let (slot, text) = match (used, role.as_text()) {
            (_, None) if role.exists() => return mismatch("the name of a role", role),
            (&Value::Instance(slot), Some(text)) => (slot, text),
            _ => return Ok(Aggregate::new(Some(bag)).into()),
        };
        if text.is_empty() {
            let uses = population.uses(slot);
            self.spend(uses.len())?;
            let users = uses.chunk_by(PartialEq::eq).map(|same| same[0].user);
            return Ok(Aggregate::of_instances(bag, users).into());
        }
        let role = match role {
            Value::Literal(literal, _) => literal.role,
            _ => self
                .spend(text.len())
                .map(|()| self.rules.role(self.dictionary, text))?,
        };
        // A long-form schema may omit the entity that the role names. Then there are no users.
        let Some(role) = role else {
            return Ok(Aggregate::new(Some(bag)).into());
        };
        self.spend(population.uses_in(slot, role.attribute_ref).len())?;
        Ok(Aggregate::of_instances(bag, population.users(slot, role, true)).into())
    }

    pub(super) fn roles_of(&mut self, used: &Value<'a>) -> Outcome<Value<'a>> {
        let mut roles = Aggregate::new(Some(AggregateKind::Set));
        if let Value::Instance(slot) = *used {
            let uses = self.population.uses(slot);
            self.spend(uses.len())?;
            for same in uses.chunk_by(|a, b| a.attribute_ref() == b.attribute_ref()) {
                self.class(&Value::Instance(same[0].user))?;
                let Some(attribute_ref) = same[0].attribute_ref() else {
                    continue;
                };
                let entity =
                    &self.rules.spellings[TypeName::entity(attribute_ref.owner).0 as usize];
                let attribute = self
                    .dictionary
                    .attribute(attribute_ref)
                    .name
                    .to_ascii_uppercase();
                roles.push(Value::string(&format!("{entity}.{attribute}")))?;
            }
        }
        Ok(roles.into())
    }

    fn constructed(&mut self, mut parts: SmallVec<[EntityIndex; 8]>) -> Outcome<Constructed<'a>> {
        parts.sort_unstable();
        parts.dedup();
        if let Some(class) = self.constructed_classes.get(&parts) {
            return Ok(Constructed::new(class.clone()));
        }
        let class = Rc::new(Class::new(self.population.hierarchy, self.rules, &parts));
        self.spend(100 + 10 * class.fields.len())?;
        if self.constructed_classes.len() == MAX_CLASSES {
            self.constructed_classes.clear();
        }
        self.constructed_classes.insert(parts, class.clone());
        Ok(Constructed::new(class))
    }

    pub(super) fn construct(
        &mut self,
        entity: EntityIndex,
        arguments: &'a [Expression],
    ) -> Outcome<Value<'a>> {
        let mut instance = self.constructed([entity].into_iter().collect())?;
        let class = instance.class.clone();
        self.spend(arguments.len())?;
        // The entity's own attributes are the last.
        for (field, argument) in class.fields.iter().rev().zip(arguments.iter().rev()) {
            let value = self.value(argument)?;
            instance.replace(
                field.attribute_ref,
                self.as_attribute(value, field.narrowest())?,
            )?;
        }
        Ok(Value::Constructed(instance.into()))
    }

    /// Gives a value the type of the attribute that it is put into.
    pub(super) fn as_attribute(
        &mut self,
        value: Value<'a>,
        domain: &'a Type,
    ) -> Outcome<Value<'a>> {
        self.convert(value, Declared::Linked(domain), Receiver::Parameter)
    }

    /// The partial entity value `whole\entity`, which has the attributes that the entity itself
    /// declares.
    pub(super) fn partial(&mut self, whole: &Value<'a>, entity: EntityIndex) -> Outcome<Value<'a>> {
        if !self.group(whole.clone(), entity)?.exists() {
            return Ok(Value::Indeterminate);
        }
        let mut part = self.constructed([entity].into_iter().collect())?;
        let dictionary = self.dictionary;
        for attribute_ref in dictionary.own_attribute_refs(entity) {
            self.spend(1)?;
            // By name, since a subtype may derive it.
            let name = AttributeName {
                key: NameKey::of(&dictionary.attribute(attribute_ref).name),
                declared: Some(AttributeId::Explicit(attribute_ref)),
            };
            part.replace(attribute_ref, self.attribute(whole, name)?)?;
        }
        Ok(Value::Constructed(part.into()))
    }

    /// A copy that can be changed, since no rule may change the file.
    fn copy(&mut self, value: &Value<'a>) -> Outcome<Constructed<'a>> {
        let Some(class) = self.class(value)? else {
            return mismatch("an instance", value);
        };
        self.spend(class.fields.len())?;
        if let Value::Constructed(constructed) = value {
            return Ok((**constructed).clone());
        }
        let mut copy = self.constructed(class.entities.iter().copied().collect())?;
        for field in class.fields.iter().filter(|field| !field.is_derived) {
            copy.replace(field.attribute_ref, self.explicit(value, field)?)?;
        }
        Ok(copy)
    }

    /// The operator `||`, which combines partial entity values.
    pub(super) fn join(&mut self, left: &Value<'a>, right: &Value<'a>) -> Outcome<Value<'a>> {
        let parts = [self.copy(left)?, self.copy(right)?];
        let entities = parts.iter().flat_map(|part| &part.class.entities);
        let mut joined = self.constructed(entities.copied().collect())?;
        for (attribute_ref, value) in parts.iter().flat_map(Constructed::values) {
            joined.replace(*attribute_ref, value.clone())?;
        }
        Ok(Value::Constructed(joined.into()))
    }

    pub(super) fn editable(
        &mut self,
        owner: Value<'a>,
        name: AttributeName,
    ) -> Outcome<(Constructed<'a>, AttributeRef, &'a Type)> {
        let owner = match owner {
            Value::Constructed(only) if Rc::strong_count(&only) == 1 => Rc::unwrap_or_clone(only),
            other => self.copy(&other)?,
        };
        let Some((_, Access::Explicit(field))) = owner.class.find(name) else {
            return fault("it assigns to what is not an explicit attribute");
        };
        let field = &owner.class.fields[field];
        let (attribute_ref, domain) = (field.attribute_ref, field.narrowest());
        Ok((owner, attribute_ref, domain))
    }
}
