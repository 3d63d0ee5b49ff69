//! Checks the parameters of an instance against the types of its attributes.

use std::fmt::{self, Write};

use smallvec::SmallVec;

use super::class::{Field, TypeSet, type_name};
use super::describe::{self, Expected};
use super::duplicates;
use super::findings::Findings;
use super::population::Population;
use crate::diagnostic::{Code, Severity};
use crate::model::{Instance, Value, Values};
use crate::schema::{Aggregate, AggregateKind, NameKey, Type, TypeIndex, TypeName, Width};
use crate::syntax::ValueKind;

/// A well-formed value whose WHERE rules are still to be evaluated, with its defined type and the
/// name of its attribute.
pub(super) type Pending<'a> = (TypeIndex, Value<'a>, &'a str);

pub(super) fn check<'a>(
    population: &'a Population<'a>,
    instance: Instance<'a>,
    findings: &mut Findings<'a>,
    pending: &mut Vec<Pending<'a>>,
) {
    let (slot, kind) = (instance.slot(), population.kind(instance.slot()));
    for (code, fault) in &kind.faults {
        findings.report(Severity::Error, *code, instance, format_args!(": {fault}"));
    }
    for (index, (part, fields)) in instance.parts().zip(&kind.parts).enumerate() {
        let Some(fields) = fields else { continue };
        let (found, wanted) = (part.params().count(), fields.len());
        if found != wanted {
            let entity = instance.layout().parts[index].entity;
            let entity = entity.map_or("", |entity| &population.dictionary.entity(entity).name);
            let names: Vec<_> = fields
                .iter()
                .map(|&field| kind.class.fields[field].name)
                .collect();
            let found = describe::count(found, "parameter");
            let fault = format_args!(
                " has {found}, but {entity} takes {wanted} ({})",
                names.join(", ")
            );
            findings.report(Severity::Error, Code::ATTRIBUTE_COUNT, instance, fault);
            continue;
        }
        for (value, &field) in part.params().zip(fields) {
            let mut checker = Checker {
                population,
                instance,
                field: &kind.class.fields[field],
                path: SmallVec::new(),
                findings,
                pending,
                is_valid: true,
                is_narrowed: false,
            };
            checker.attribute(value, kind.is_known);
        }
    }
    for inverse in kind.class.rules.iter().flat_map(|rules| &rules.inverses) {
        if inverse.lower == 0 && inverse.upper.is_none() {
            continue;
        }
        let found = population.inverse(slot, inverse).count();
        if let Some(wanted) = describe::outside(found, inverse.lower, inverse.upper, "reference") {
            let user = &population.dictionary.entity(inverse.role.entity).name;
            let attribute = &population
                .dictionary
                .attribute(inverse.role.attribute_ref)
                .name;
            let fault = format_args!(
                ", inverse {}: expected {wanted} from {user}.{attribute}, found {found}",
                inverse.name
            );
            findings.report(Severity::Error, Code::INVERSE, instance, fault);
        }
    }
}

struct Checker<'c, 'a> {
    population: &'a Population<'a>,
    instance: Instance<'a>,
    field: &'a Field<'a>,
    /// The positions in nested lists, counted from 1.
    path: SmallVec<[usize; 4]>,
    findings: &'c mut Findings<'a>,
    pending: &'c mut Vec<Pending<'a>>,
    /// Whether the current value has had no error so far.
    is_valid: bool,
    /// Whether a redeclared type is being checked. It does not affect how the value is written.
    is_narrowed: bool,
}

impl<'a> Checker<'_, 'a> {
    fn report(&mut self, severity: Severity, code: Code, fault: fmt::Arguments<'_>) {
        self.is_valid &= severity == Severity::Warning;
        if severity == Severity::Error || !self.is_narrowed {
            let mut place = String::from(self.field.name);
            self.path
                .iter()
                .for_each(|position| _ = write!(place, "[{position}]"));
            self.findings.report(
                severity,
                code,
                self.instance,
                format_args!(", {place}: {fault}"),
            );
        }
    }

    fn mismatch(&mut self, severity: Severity, code: Code, domain: &Type, value: Value<'a>) {
        let expected = Expected(self.population.dictionary, domain);
        self.report(
            severity,
            code,
            format_args!("expected {expected}, found {}", describe::Found(value)),
        );
    }

    fn attribute(&mut self, value: Value<'a>, is_known: bool) {
        let field = self.field;
        match (value.kind(), field.is_derived) {
            // In a complex instance, an entity that the dictionary lacks may derive the attribute.
            (ValueKind::Derived, is_derived) if is_derived || !is_known => {}
            (ValueKind::Derived, _) if self.is_derived_in_ap214() => {}
            (ValueKind::Derived, _) => {
                let fault = format_args!("found *, but the attribute is not derived");
                self.report(Severity::Error, Code::DERIVED_VALUE, fault);
            }
            (_, true) => {
                let found = describe::Found(value);
                let fault = format_args!("expected *, as the attribute is derived, found {found}");
                self.report(Severity::Warning, Code::DERIVED_VALUE, fault);
            }
            (ValueKind::Null, _) if field.optional => {}
            _ => {
                self.value(value, field.domain, field.width);
                self.is_narrowed = true;
                for &(domain, width) in &field.narrowed {
                    if self.is_valid {
                        self.value(value, domain, width);
                    }
                }
            }
        }
    }

    /// The published schemas disagree on whether this built-in attribute is derived.
    fn is_derived_in_ap214(&self) -> bool {
        !self.population.rules.is_from_express()
            && self.field.name == "dimensions"
            && self.instance.is(NameKey::of("conversion_based_unit"))
    }

    fn value(&mut self, value: Value<'a>, domain: &Type, mut width: Option<Width>) {
        let (dictionary, rules) = (self.population.dictionary, self.population.rules);
        let was_valid = std::mem::replace(&mut self.is_valid, true);
        let defined = match *domain {
            Type::Defined(defined) => Some(defined),
            _ => None,
        };
        if matches!(
            value.kind(),
            ValueKind::String | ValueKind::Binary | ValueKind::List
        ) {
            let definitions = defined
                .into_iter()
                .flat_map(|defined| dictionary.definitions(defined));
            width = definitions
                .filter_map(|each| rules.types.get(each.0 as usize)?.width)
                .next()
                .or(width);
        }
        // Lists recurse, so they bypass `form` and its large stack frame.
        let is_checked = match (dictionary.underlying(domain), value.as_list()) {
            (Type::Aggregate(aggregate), Some(elements)) => {
                self.aggregate(elements, aggregate, width);
                true
            }
            _ => self.form(value, domain, width),
        };
        if let Some(defined) = defined.filter(|_| is_checked && self.is_valid) {
            self.queue_rules(defined, value);
        }
        self.is_valid &= was_valid;
    }

    fn queue_rules(&mut self, defined: TypeIndex, value: Value<'a>) {
        for each in self.population.dictionary.definitions(defined) {
            let rules = self.population.rules.types.get(each.0 as usize);
            if rules.is_some_and(|rules| !rules.domain.is_empty()) {
                self.pending.push((each, value, self.field.name));
            }
        }
    }

    /// Checks any value but an aggregate. Returns whether to apply the WHERE rules of `domain`.
    fn form(&mut self, value: Value<'a>, domain: &Type, width: Option<Width>) -> bool {
        use ValueKind as Is;
        let underlying = self.population.dictionary.underlying(domain);
        let item = || value.as_enumeration().unwrap_or_default();
        match (value.kind(), underlying) {
            (Is::Null, _) => self.mismatch(Severity::Error, Code::MISSING_VALUE, domain, value),
            (Is::Constant | Is::ValueInstance, _) => return self.defined_elsewhere(value),
            (Is::Reference, Type::Entity(_) | Type::Select(_)) if self.is_external(value) => {
                return self.defined_elsewhere(value);
            }
            (_, Type::Any) | (Is::Reference, Type::AnyEntity) => {}
            (Is::Reference, Type::Entity(_) | Type::Select(_)) => {
                return self.reference(value, domain);
            }
            (Is::Typed, _) => return self.typed(value, domain),
            (Is::Integer, Type::Integer | Type::Number) | (Is::Real, Type::Real | Type::Number) => {
            }
            (Is::Integer, Type::Real) => {
                self.mismatch(Severity::Warning, Code::ATTRIBUTE_TYPE, domain, value)
            }
            (Is::Real, Type::Integer)
                if value.as_real().is_some_and(|real| real.fract() == 0.0) =>
            {
                self.mismatch(Severity::Warning, Code::ATTRIBUTE_TYPE, domain, value);
            }
            (Is::Enumeration, Type::Boolean) if matches!(item(), "T" | "F") => {}
            (Is::Enumeration, Type::Logical) if matches!(item(), "T" | "F" | "U") => {}
            (Is::Enumeration, Type::Enumeration(items)) => {
                if !items.iter().any(|each| **each == *item()) {
                    self.mismatch(Severity::Error, Code::ENUMERATION, domain, value);
                }
            }
            (Is::String, Type::String) | (Is::Binary, Type::Binary) => {
                width.into_iter().for_each(|width| self.width(value, width));
            }
            _ => self.mismatch(Severity::Error, Code::ATTRIBUTE_TYPE, domain, value),
        }
        true
    }

    fn is_external(&self, reference: Value<'a>) -> bool {
        let external = &self.population.external;
        !external.is_empty()
            && reference.as_instance().is_none()
            && reference.as_id().is_some_and(|id| external.contains(&id))
    }

    /// Warns that a value cannot be checked. Returns false, so that no rule is applied to it.
    fn defined_elsewhere(&mut self, value: Value<'a>) -> bool {
        let fault = format_args!("{value:.60} was not checked, as it is defined outside this file");
        self.report(Severity::Warning, Code::UNDECIDED, fault);
        false
    }

    fn width(&mut self, value: Value<'a>, width: Width) {
        let (found, unit) = match value.as_string() {
            Some(text) => (text.chars().count(), "character"),
            None => (value.as_binary().map_or(0, |bits| bits.len()), "bit"),
        };
        let most = i64::try_from(width.length).unwrap_or(i64::MAX);
        self.size(found, if width.fixed { most } else { 0 }, Some(most), unit);
    }

    fn size(&mut self, found: usize, least: i64, most: Option<i64>, unit: &str) {
        if let Some(wanted) = describe::outside(found, least, most, unit) {
            self.report(
                Severity::Error,
                Code::BOUNDS,
                format_args!("expected {wanted}, found {found}"),
            );
        }
    }

    /// Whether a value of these types is of the type `domain`, or a member of that select.
    fn admits(&self, domain: &Type, types: &TypeSet) -> bool {
        match domain {
            Type::Select(members) => members.iter().any(|member| self.admits(member, types)),
            _ => type_name(self.population.dictionary, domain)
                .is_some_and(|name| types.contains(name)),
        }
    }

    /// Dangling references and targets of unknown type are reported elsewhere.
    fn reference(&mut self, value: Value<'a>, domain: &Type) -> bool {
        let class = value
            .as_instance()
            .and_then(|target| self.population.class(target.slot()));
        match class {
            Some(class) if self.admits(domain, &class.types) => {
                self.inner_selects(value, domain, &class.types)
            }
            Some(_) => self.mismatch(Severity::Error, Code::REFERENCE_TYPE, domain, value),
            None => {}
        }
        true
    }

    fn typed(&mut self, value: Value<'a>, domain: &Type) -> bool {
        let (dictionary, hierarchy) = (self.population.dictionary, self.population.hierarchy);
        let is_select = matches!(dictionary.underlying(domain), Type::Select(_));
        let Some((keyword, inner)) = value.as_typed() else {
            return false;
        };
        let Some(defined) = dictionary.find_type(keyword) else {
            if !is_select || self.population.rules.is_from_express() {
                self.mismatch(Severity::Error, Code::ATTRIBUTE_TYPE, domain, value);
            }
            return false;
        };
        let (own, types) = (Type::Defined(defined), hierarchy.of_defined(defined));
        let is_admitted = self.admits(domain, types);
        if is_select && is_admitted {
            self.value(inner, &own, None);
            if self.is_valid {
                self.inner_selects(value, domain, types);
            }
        } else if !is_select
            && (is_admitted || dictionary.underlying(&own) == dictionary.underlying(domain))
        {
            // Outside a select the type name is superfluous, but the meaning is clear.
            self.mismatch(Severity::Warning, Code::ATTRIBUTE_TYPE, domain, value);
            self.value(inner, domain, None);
            return false;
        } else {
            self.mismatch(Severity::Error, Code::ATTRIBUTE_TYPE, domain, value);
        }
        true
    }

    /// Queues the rules of each nested select that is the only member to admit the value.
    fn inner_selects(&mut self, value: Value<'a>, domain: &Type, types: &TypeSet) {
        let dictionary = self.population.dictionary;
        let &Type::Defined(mut select) = domain else {
            return;
        };
        for _ in 0..dictionary.types.len() {
            let has_rules = self
                .population
                .hierarchy
                .types_with_rules
                .contains(TypeName::defined(dictionary, select));
            let (true, Type::Select(members)) = (
                has_rules,
                dictionary.underlying(&dictionary.defined_type(select).underlying),
            ) else {
                return;
            };
            let mut ways = members.iter().filter(|member| self.admits(member, types));
            match (ways.next(), ways.next()) {
                (Some(way @ &Type::Defined(inner)), None)
                    if matches!(dictionary.underlying(way), Type::Select(_)) =>
                {
                    self.queue_rules(inner, value);
                    select = inner;
                }
                _ => return,
            }
        }
    }

    fn aggregate(&mut self, elements: Values<'a>, aggregate: &Aggregate, width: Option<Width>) {
        let mut count = 0;
        for element in elements.clone() {
            count += 1;
            if !(aggregate.optional && element.is_null()) {
                self.path.push(count);
                self.value(element, &aggregate.element, width);
                self.path.pop();
            }
        }
        match (aggregate.kind, aggregate.lower, aggregate.upper) {
            (AggregateKind::Array, Some(lower), Some(upper)) => {
                let size = upper.saturating_sub(lower).saturating_add(1);
                self.size(count, size, Some(size), "element");
            }
            (AggregateKind::Array, ..) => {}
            (_, lower, upper) => self.size(count, lower.unwrap_or(0), upper, "element"),
        }
        if count > 1
            && (aggregate.unique || aggregate.kind == AggregateKind::Set)
            && let Some(repeated) =
                duplicates::first(self.population.dictionary, elements, &aggregate.element)
        {
            let fault = format_args!("{:.60} occurs more than once", repeated);
            self.report(Severity::Error, Code::DUPLICATE_ELEMENT, fault);
        }
    }
}
