//! Finds an element that occurs twice in a SET, or in an aggregate OF UNIQUE.

use std::borrow::Cow;

use smallvec::SmallVec;

use crate::model::{Value, Values};
use crate::schema::{AggregateKind, Dictionary, Type};

/// A value in a canonical form, independent of its spelling and of the order of sets.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key<'a> {
    Reference(u64),
    Integer(i64),
    Text(Cow<'a, str>),
    Typed(&'a str, Box<Self>),
    Aggregate(Vec<Self>),
    Other(String),
}

pub(super) fn first<'a>(
    dictionary: &Dictionary,
    elements: Values<'a>,
    domain: &Type,
) -> Option<Value<'a>> {
    let key = |element| key(dictionary, element, domain);
    let mut present = elements.filter(|element| !element.is_null());
    let mut keys: SmallVec<[_; 8]> = present.clone().map(key).collect();
    keys.sort_unstable();
    let twice = keys.windows(2).find(|pair| pair[0] == pair[1])?;
    present.find(|&element| key(element) == twice[0])
}

fn key<'a>(dictionary: &Dictionary, value: Value<'a>, domain: &Type) -> Key<'a> {
    if let Some(id) = value.as_id() {
        return Key::Reference(id.get());
    }
    if let Some((keyword, inner)) = value.as_typed() {
        let domain = dictionary
            .find_type(keyword)
            .map_or(Type::Any, Type::Defined);
        return Key::Typed(keyword, Box::new(key(dictionary, inner, &domain)));
    }
    let Some(elements) = value.as_list() else {
        return simple_key(value);
    };
    let (kind, domain) = match dictionary.underlying(domain) {
        Type::Aggregate(aggregate) => (aggregate.kind, &aggregate.element),
        _ => (AggregateKind::List, &Type::Any),
    };
    let mut keys = Vec::new();
    for element in elements {
        keys.push(key(dictionary, element, domain));
    }
    if matches!(kind, AggregateKind::Set | AggregateKind::Bag) {
        keys.sort_unstable();
    }
    Key::Aggregate(keys)
}

fn simple_key(value: Value<'_>) -> Key<'_> {
    let is_whole = |real: &f64| real.fract() == 0.0 && real.abs() < 1e15;
    let whole = || value.as_real().filter(is_whole).map(|real| real as i64);
    match (value.as_integer().or_else(whole), value.as_string()) {
        (Some(number), _) => Key::Integer(number),
        (_, Some(text)) => Key::Text(text),
        _ => Key::Other(value.to_string()),
    }
}
