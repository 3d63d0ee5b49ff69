//! The values of properties, and the representation items that hold them.

use std::fmt;

use super::item_reader::ItemReader;
use super::measure::{Measure, Number};
use super::representation::RepresentationContext;
use super::unit_mapping::UnitWriter;
use crate::arm::faults::expect;
use crate::arm::object::{Origin, object, readers, shareable};
use crate::arm::reading::Reading;
use crate::{Error, Instance, InstanceId, Param, Record, Result, Sink, mim};

pub(in crate::arm) const LOWER_LIMIT: &str = "lower limit";
pub(in crate::arm) const UPPER_LIMIT: &str = "upper limit";

/// A value of a property.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum PropertyValue {
    /// A text.
    Text(String),
    /// A number with its unit.
    Number(Measure),
    /// A lower and an upper limit, which have the same unit.
    Range(Measure, Measure),
    /// This or more.
    Minimum(Measure),
    /// This or less.
    Maximum(Measure),
    /// Several values in order. A point reads as the list of its coordinates.
    List(Vec<RepresentationItem>),
    /// A whole number without a unit.
    Integer(i64),
    /// A number without a unit.
    Real(f64),
    /// Yes or no.
    Boolean(bool),
    /// An item that is no value, or cannot be read as one: its type. It cannot be written.
    Other(String),
}

impl PropertyValue {
    /// The number, the limit, or both limits of a range.
    pub(in crate::arm) fn measures(&self) -> impl Iterator<Item = &Measure> {
        let measures = match self {
            Self::Number(it) | Self::Minimum(it) | Self::Maximum(it) => [Some(it), None],
            Self::Range(lower, upper) => [Some(lower), Some(upper)],
            _ => [None, None],
        };
        measures.into_iter().flatten()
    }
}

macro_rules! values_from {
    ($($type:ty => $variant:ident),*) => {$(
        impl From<$type> for PropertyValue {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

values_from! {
    &str => Text, String => Text, Measure => Number, i64 => Integer, f64 => Real, bool => Boolean
}

/// Such as `steel`, `41.5 kg`, `41.5 .. 43 kg`, `≤ 6 bar` or `[1 mm, 2 mm]`.
impl fmt::Display for PropertyValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            Self::Number(measure) => write!(f, "{measure}"),
            Self::Range(lower, upper) if lower.unit == upper.unit => {
                write!(f, "{} .. {upper}", Number(lower.value))
            }
            Self::Range(lower, upper) => write!(f, "{lower} .. {upper}"),
            Self::Minimum(measure) => write!(f, "≥ {measure}"),
            Self::Maximum(measure) => write!(f, "≤ {measure}"),
            Self::List(items) => {
                let values: Vec<String> = items.iter().map(|it| it.value.to_string()).collect();
                write!(f, "[{}]", values.join(", "))
            }
            Self::Integer(value) => write!(f, "{value}"),
            Self::Real(value) => write!(f, "{}", Number(*value)),
            Self::Boolean(value) => write!(f, "{value}"),
            Self::Other(type_name) => write!(f, "<{type_name}>"),
        }
    }
}

object! {
    /// A value with its name.
    pub struct RepresentationItem {
        /// Its name, which may be empty.
        name: Text;
        /// The value.
        value: Held<PropertyValue>;
        origin: Origin;
    }
}

readers!(RepresentationItem);
shareable!(RepresentationItem);

impl RepresentationItem {
    /// A named value.
    pub fn new(name: impl Into<String>, value: impl Into<PropertyValue>) -> Self {
        Self {
            name: name.into(),
            value: value.into(),
            origin: Origin::Nowhere,
        }
    }

    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        expect::<mim::RepresentationItem>(instance)?;
        Ok(ItemReader::new(reading, &RepresentationContext::default()).item(instance, 0))
    }

    /// Itself, and then the items of its list at any depth.
    pub(super) fn with_inner(&self) -> impl Iterator<Item = &Self> {
        let (mut first, mut pending) = (Some(self), Vec::new());
        std::iter::from_fn(move || {
            let item = first.take().or_else(|| pending.pop())?;
            if let PropertyValue::List(items) = &item.value {
                pending.extend(items.iter().rev());
            }
            Some(item)
        })
    }

    fn write_anew(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        self.write_with(sink, &mut UnitWriter::default())
    }

    pub(super) fn write_with(
        &self,
        sink: &mut impl Sink,
        units: &mut UnitWriter,
    ) -> Result<InstanceId> {
        if let Some(id) = self.origin.shared() {
            return Ok(id);
        }
        let name = self.name();
        let literal = |entity: &str, value: Param| Record::new(entity, [name.into(), value]);
        match &self.value {
            PropertyValue::Text(text) => sink.add(
                mim::DescriptiveRepresentationItem::builder()
                    .name(name)
                    .description(text),
            ),
            PropertyValue::Number(it) => write_number(sink, units, name, it, None),
            PropertyValue::Minimum(it) => write_number(sink, units, name, it, Some("minimum")),
            PropertyValue::Maximum(it) => write_number(sink, units, name, it, Some("maximum")),
            PropertyValue::Range(lower, upper) => {
                if (&lower.unit, lower.has_global_unit) != (&upper.unit, upper.has_global_unit) {
                    let message = format!("the limits of {} differ in unit", self.value);
                    return Err(Error::invalid_value(message));
                }
                // Equal units may still be different instances.
                let (value, kind) = (upper.value, upper.kind.clone());
                let upper = Measure {
                    value,
                    kind,
                    ..lower.clone()
                };
                let limits = [
                    write_number(sink, units, LOWER_LIMIT, lower, None)?,
                    write_number(sink, units, UPPER_LIMIT, &upper, None)?,
                ];
                let limits = Param::typed("SET_REPRESENTATION_ITEM", limits);
                sink.add(mim::ValueRange::builder().name(name).item_element(limits))
            }
            PropertyValue::List(items) if items.is_empty() => {
                Err(Error::invalid_value(format!("the list `{name}` is empty")))
            }
            PropertyValue::List(items) => {
                let items = items.iter().map(|item| item.write_with(sink, units));
                let items = Param::typed(
                    "LIST_REPRESENTATION_ITEM",
                    items.collect::<Result<Param>>()?,
                );
                sink.add(
                    mim::CompoundRepresentationItem::builder()
                        .name(name)
                        .item_element(items),
                )
            }
            &PropertyValue::Integer(it) => {
                sink.add(literal("integer_representation_item", it.into()))
            }
            &PropertyValue::Real(it) => sink.add(literal("real_representation_item", it.into())),
            &PropertyValue::Boolean(it) => {
                sink.add(literal("boolean_representation_item", it.into()))
            }
            PropertyValue::Other(type_name) => Err(Error::invalid_value(format!(
                "`{name}` is a {type_name}, and not a value"
            ))),
        }
    }
}

fn write_number(
    sink: &mut impl Sink,
    units: &mut UnitWriter,
    name: &str,
    measure: &Measure,
    qualifier: Option<&str>,
) -> Result<InstanceId> {
    let mut item = mim::RepresentationItem::builder().name(name);
    if let Some(qualifier) = qualifier {
        let qualifier = sink.add(mim::TypeQualifier::builder().name(qualifier))?;
        item = item.with(mim::QualifiedRepresentationItem::builder().qualifiers([qualifier]));
    }
    let item = if measure.has_global_unit {
        item.with(mim::ValueRepresentationItem::builder().value_component(measure.param()))
    } else {
        item.with(mim::MeasureRepresentationItem::builder())
            .with(measure.builder(sink, units)?)
    };
    sink.add(item)
}
