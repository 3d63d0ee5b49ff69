//! Converts the parameters in a file to the values of expressions.

use std::borrow::Cow;

use super::Evaluator;
use super::cache::Task;
use super::stop::{Outcome, fault};
use super::value::{Aggregate, Tag, Value};
use crate::model::{Value as Parameter, Values};
use crate::schema::code::Truth;
use crate::schema::{AttributeId, NameKey, Type, TypeIndex};
use crate::syntax::ValueKind;
use crate::validate::class::Field;
use crate::validate::population::Slot;

/// A parameter with more tape words is converted once and cached, since a loop may index it.
const MAX_SHORT_WORDS: usize = 8;

impl<'a> Evaluator<'a> {
    #[inline]
    pub(super) fn stored(&mut self, slot: Slot, field: &Field<'a>) -> Outcome<Value<'a>> {
        match self.recent.get((slot, field.index as u32)) {
            Some(value) => Ok(value.clone()),
            None => self.read_field(slot, field),
        }
    }

    fn read_field(&mut self, slot: Slot, field: &Field<'a>) -> Outcome<Value<'a>> {
        let Some(parameter) = self.population.parameter(slot, field) else {
            return fault(format!(
                "{} has the wrong number of parameters",
                self.population.id(slot)
            ));
        };
        let domain = field.narrowest();
        let has_bounds = field.computed_bounds.is_some();
        if parameter.tape.words.len() <= MAX_SHORT_WORDS && !has_bounds {
            let value = self.read(parameter, domain)?;
            self.recent.put((slot, field.index as u32), value.clone());
            return Ok(value);
        }
        if self.computing_bounds.contains(&field.attribute_ref) {
            return self.read(parameter, domain);
        }
        let task = Task::Attribute(slot, AttributeId::Explicit(field.attribute_ref));
        self.cached(task, |this| {
            let value = this.read(parameter, domain)?;
            this.with_bounds_of_attribute(&Value::Instance(slot), field, value)
        })
    }

    /// Applies bounds such as `[n:n + 2]`, which depend on the instance.
    pub(super) fn with_bounds_of_attribute(
        &mut self,
        owner: &Value<'a>,
        field: &Field<'a>,
        value: Value<'a>,
    ) -> Outcome<Value<'a>> {
        let Some(formula) = field
            .computed_bounds
            .filter(|_| !self.computing_bounds.contains(&field.attribute_ref))
        else {
            return Ok(value);
        };
        self.computing_bounds.push(field.attribute_ref);
        let outcome = self.formula_of(formula, [owner.clone(), value]);
        self.computing_bounds.pop();
        outcome
    }

    /// A parameter as SELF in the rules of a defined type.
    pub(in crate::validate) fn read_as(
        &mut self,
        parameter: Parameter<'a>,
        defined: TypeIndex,
    ) -> Outcome<Value<'a>> {
        self.read(parameter, &Type::Defined(defined))
    }

    fn read(&mut self, parameter: Parameter<'a>, domain: &Type) -> Outcome<Value<'a>> {
        if let Some(instance) = parameter.as_instance() {
            return Ok(Value::Instance(instance.slot()));
        }
        let (tag, underlying) = self.declared(domain);
        // Coordinates are most of a file, and need none of the tests below.
        if matches!(underlying, Type::Real)
            && parameter.kind() == ValueKind::Real
            && let Some(number) = parameter.as_real().filter(|number| !number.is_nan())
        {
            return Ok(Value::Real(number, tag));
        }
        if let Some(elements) = parameter.as_list() {
            let list = self.read_list(elements, underlying, tag)?;
            return self.with_bounds_of_type(list, domain);
        }
        if let Some((keyword, inner)) = parameter.as_typed() {
            let Some(defined) = self.dictionary.find_type(keyword) else {
                return fault(format!("the schema has no type {keyword}"));
            };
            let mut value = self.descend(|this| this.read_as(inner, defined))?;
            value.tag_mut().into_iter().for_each(Tag::name);
            return Ok(value);
        }
        Ok(if let Some(number) = parameter.as_real() {
            match parameter.as_integer().filter(|_| *underlying != Type::Real) {
                Some(number) => Value::Integer(number, tag),
                None if number.is_nan() => Value::Indeterminate,
                None => Value::Real(number, tag),
            }
        } else if let Some(text) = parameter.as_string() {
            self.spend_on_text(text.len())?;
            match text {
                Cow::Borrowed(text) => Value::Str(text, tag),
                Cow::Owned(text) => Value::String(text.into(), tag),
            }
        } else if let Some(item) = parameter.as_enumeration() {
            match item {
                _ if matches!(underlying, Type::Enumeration(_)) => {
                    Value::Item(NameKey::of(item), tag)
                }
                "T" => Value::Logical(Truth::True, tag),
                "F" => Value::Logical(Truth::False, tag),
                "U" => Value::Logical(Truth::Unknown, tag),
                _ => Value::Item(NameKey::of(item), tag),
            }
        } else if let Some(bits) = parameter.as_binary() {
            self.spend_on_text(bits.len())?;
            let digits: String = bits
                .iter()
                .map(|&bit| if bit { '1' } else { '0' })
                .collect();
            Value::Binary(digits.into(), tag)
        } else if matches!(parameter.kind(), ValueKind::Null | ValueKind::Derived) {
            Value::Indeterminate
        } else {
            return fault(format!("{parameter} is not defined in this file"));
        })
    }

    fn read_list(&mut self, elements: Values<'a>, domain: &Type, tag: Tag) -> Outcome<Value<'a>> {
        let (mut aggregate, mut element) = (Aggregate::new(None), &Type::Any);
        if let Type::Aggregate(declared) = domain {
            (aggregate.kind, element) = (Some(declared.kind), &declared.element);
            (aggregate.lower, aggregate.upper) = (declared.lower, declared.upper);
            aggregate.declared_levels = domain.levels(self.dictionary);
        }
        for parameter in elements {
            aggregate.push(self.descend(|this| this.read(parameter, element))?)?;
        }
        Ok(Value::Aggregate(aggregate.into(), tag))
    }

    /// The tag for values of a type, and the underlying type. A select gives no tag.
    pub(super) fn declared<'t>(&self, domain: &'t Type) -> (Tag, &'t Type)
    where
        'a: 't,
    {
        match (domain, self.dictionary.underlying(domain)) {
            (_, select @ Type::Select(_)) => (Tag::NONE, select),
            (&Type::Defined(defined), underlying) => (Tag::of(defined), underlying),
            (_, underlying) => (Tag::NONE, underlying),
        }
    }
}
