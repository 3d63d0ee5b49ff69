//! Values from JavaScript. Numbers come as text, so that none is rounded on the way.

use std::str::FromStr;

use part21::{Header, InstanceId, Param, Record, Value, ValueKind};
use serde::Deserialize;

use crate::reply::{Failure, Outcome};

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
pub struct Id(pub InstanceId);

impl TryFrom<String> for Id {
    type Error = part21::Error;

    fn try_from(text: String) -> part21::Result<Self> {
        text.parse().map(Self)
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Input {
    Null,
    Derived,
    /// A JavaScript number without a fraction, which may mean an integer or a real.
    Whole(i64),
    Integer(String),
    Real(String),
    String(String),
    Enum(String),
    Binary(String),
    Ref(Id),
    ValueRef(String),
    Constant(String),
    List(Vec<Input>),
    Typed(String, Box<Input>),
}

impl Input {
    /// JavaScript cannot tell `1` from `1.`. A whole number becomes a real if it is in a list with a
    /// real, or if the value that it replaces has reals and no integers.
    pub fn into_param(self, old: Option<Value<'_>>) -> Outcome<Param> {
        let was_real = |old| has(old, ValueKind::Real) && !has(old, ValueKind::Integer);
        let is_real = self.has_real() || old.is_some_and(was_real);
        self.convert(old, is_real)
    }

    fn has_real(&self) -> bool {
        match self {
            Self::List(elements) => elements.iter().any(Self::has_real),
            other => matches!(other, Self::Real(_)),
        }
    }

    fn convert(self, old: Option<Value<'_>>, is_real: bool) -> Outcome<Param> {
        Ok(match self {
            Self::Null => Param::Null,
            Self::Derived => Param::Derived,
            Self::Whole(number) if is_real => Param::Real(number as f64),
            Self::Whole(number) => Param::Integer(number),
            Self::Integer(text) => Param::Integer(parse(&text, "an integer of 64 bits")?),
            Self::Real(text) => Param::Real(parse(&text, "a real")?),
            Self::String(text) => Param::String(text),
            Self::Enum(item) => Param::Enumeration(item),
            Self::Binary(digits) => Param::Binary(digits.chars().map(bit).collect::<Outcome<_>>()?),
            Self::Ref(id) => Param::Reference(id.0),
            Self::ValueRef(text) => Param::ValueInstance(parse(&text, "the number of a value")?),
            Self::Constant(name) => Param::Constant(name),
            Self::List(elements) => {
                let mut old = old.and_then(Value::as_list).into_iter().flatten();
                let elements = elements.into_iter();
                let elements = elements.map(|it| it.convert(old.next(), is_real));
                Param::List(elements.collect::<Outcome<_>>()?)
            }
            Self::Typed(name, inner) => {
                let old = old.and_then(Value::as_typed);
                let old = old.filter(|(old_name, _)| old_name.eq_ignore_ascii_case(&name));
                Param::typed(name, inner.into_param(old.map(|(_, value)| value))?)
            }
        })
    }
}

/// Whether it is of that kind, or is a list with such a value at any depth.
fn has(value: Value<'_>, kind: ValueKind) -> bool {
    match value.as_list() {
        Some(mut elements) => elements.any(|it| has(it, kind)),
        None => value.kind() == kind,
    }
}

fn parse<T: FromStr>(text: &str, what: &str) -> Outcome<T> {
    text.parse()
        .map_err(|_| Failure::invalid_value(format!("{text} is not {what}")))
}

fn bit(digit: char) -> Outcome<bool> {
    match digit {
        '0' | '1' => Ok(digit == '1'),
        _ => Err(Failure::invalid_value("a binary has the digits 0 and 1")),
    }
}

/// The type and the parameters of each part of an instance.
pub type Parts = Vec<(String, Vec<Input>)>;

pub fn record(parts: Parts) -> Outcome<Record> {
    let mut record: Option<Record> = None;
    for (name, params) in parts {
        let params = params.into_iter().map(|it| it.into_param(None));
        let params = params.collect::<Outcome<Vec<_>>>()?;
        record = Some(match record {
            Some(record) => record.with_part(name, params),
            None => Record::new(name, params),
        });
    }
    record.ok_or_else(|| Failure::invalid_value("an instance needs at least one part"))
}

/// The fields of a header that are to change.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct HeaderFields {
    description: Option<Vec<String>>,
    name: Option<String>,
    time_stamp: Option<String>,
    author: Option<Vec<String>>,
    organization: Option<Vec<String>>,
    preprocessor_version: Option<String>,
    originating_system: Option<String>,
    authorization: Option<String>,
    schemas: Option<Vec<String>>,
}

impl HeaderFields {
    pub fn apply(self, header: Header) -> Header {
        let header = with(header, self.description, Header::with_description);
        let header = with(header, self.name, Header::with_name);
        let header = with(header, self.time_stamp, Header::with_time_stamp);
        let header = with(header, self.author, Header::with_authors);
        let header = with(header, self.organization, Header::with_organizations);
        let writer = self.preprocessor_version;
        let header = with(header, writer, Header::with_preprocessor_version);
        let system = self.originating_system;
        let header = with(header, system, Header::with_originating_system);
        let header = with(header, self.authorization, Header::with_authorization);
        with(header, self.schemas, Header::with_schemas)
    }
}

fn with<T>(header: Header, field: Option<T>, set: impl Fn(Header, T) -> Header) -> Header {
    field.into_iter().fold(header, set)
}
