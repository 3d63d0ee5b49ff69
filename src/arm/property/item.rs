//! The values of properties, and the representation items that hold them.

use std::fmt;

use super::measure::{Measure, Number};
use super::qualifiers::{LOWER_LIMIT, MAXIMUM, MINIMUM, Qualifiers, Tolerance, UPPER_LIMIT};
use super::unit_mapping::UnitWriter;
use crate::arm::object::{Origin, list, object, shareable};
use crate::{Error, InstanceId, Param, Record, Result, Sink, mim};

pub(super) const SET: &str = "SET_REPRESENTATION_ITEM";
const LIST: &str = "LIST_REPRESENTATION_ITEM";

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
    /// The type name of an item that is not a value, or cannot be read as one. It cannot be
    /// written.
    Other(String),
    /// Several values in no particular order.
    Set(Vec<RepresentationItem>),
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

/// Such as `steel`, `41.5 kg`, `41.5 .. 43 kg`, `≤ 6 bar`, `[1 mm, 2 mm]` or `{red, blue}`.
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
            Self::List(items) => write!(f, "[{}]", joined(items)),
            Self::Set(items) => write!(f, "{{{}}}", joined(items)),
            Self::Integer(value) => write!(f, "{value}"),
            Self::Real(value) => write!(f, "{}", Number(*value)),
            Self::Boolean(value) => write!(f, "{value}"),
            Self::Other(type_name) => write!(f, "<{type_name}>"),
        }
    }
}

fn joined(items: &[RepresentationItem]) -> String {
    let values: Vec<String> = items.iter().map(ToString::to_string).collect();
    values.join(", ")
}

object! {
    /// A value with its name and its qualifiers. It prints without the name.
    ///
    /// ```
    /// use part21::arm::{Measure, RepresentationItem, Tolerance, Unit};
    /// use part21::mim::{SiPrefix, SiUnitName};
    /// let ten = Measure::new(10.0, Unit::si(Some(SiPrefix::Milli), SiUnitName::Metre));
    /// let bore = RepresentationItem::new("bore", ten).with_tolerance(Tolerance::new(-0.1, 0.2));
    /// let bore = bore.with_qualifiers(["estimated"]).with_precision(3);
    /// assert_eq!(bore.to_string(), "10 +0.2/-0.1 mm (estimated, 3 digits)");
    /// ```
    pub struct RepresentationItem {
        /// Its name, which may be empty.
        name: Text;
        /// The value.
        value: Held<PropertyValue>;
        // Boxed, since few items have qualifiers. `None` instead of empty, so that equality works.
        qualified: Hidden<Option<Box<Qualifiers>>>;
        origin: Origin;
    }
}

shareable!(RepresentationItem);

impl fmt::Display for RepresentationItem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = match &self.value {
            PropertyValue::Number(it) => Some(("", it)),
            PropertyValue::Minimum(it) => Some(("≥ ", it)),
            PropertyValue::Maximum(it) => Some(("≤ ", it)),
            _ => None,
        };
        match (self.tolerance(), number) {
            (Some(tolerance), Some((sign, measure))) => {
                write!(f, "{sign}{} {tolerance}", Number(measure.value))?;
                measure.fmt_unit(f)?;
            }
            (Some(tolerance), None) => write!(f, "{} {tolerance}", self.value)?,
            (None, _) => write!(f, "{}", self.value)?,
        }
        let mut notes = self.qualifiers().to_vec();
        notes.extend(self.precision().map(|count| match count {
            1 => "1 digit".into(),
            _ => format!("{count} digits"),
        }));
        match notes.is_empty() {
            true => Ok(()),
            false => write!(f, " ({})", notes.join(", ")),
        }
    }
}

impl RepresentationItem {
    /// A named value.
    pub fn new(name: impl Into<String>, value: impl Into<PropertyValue>) -> Self {
        Self {
            name: name.into(),
            value: value.into(),
            qualified: None,
            origin: Origin::Nowhere,
        }
    }

    /// How far the value may deviate.
    pub fn tolerance(&self) -> Option<Tolerance> {
        self.qualified.as_ref()?.tolerance
    }

    /// Words that qualify the value, such as `estimated`. On a number, `minimum` and `maximum` are
    /// not listed here, but make the value a [`PropertyValue::Minimum`] or
    /// [`PropertyValue::Maximum`].
    pub fn qualifiers(&self) -> &[String] {
        self.qualified.as_ref().map_or(&[], |it| &it.names)
    }

    /// The number of significant digits.
    pub fn precision(&self) -> Option<i64> {
        self.qualified.as_ref()?.precision
    }

    /// Sets [`tolerance`](Self::tolerance).
    #[must_use]
    pub fn with_tolerance(self, tolerance: Tolerance) -> Self {
        self.qualify(|it| it.tolerance = Some(tolerance))
    }

    /// Sets [`qualifiers`](Self::qualifiers).
    #[must_use]
    pub fn with_qualifiers(self, qualifiers: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.qualify(|it| it.names = list(qualifiers))
    }

    /// Sets [`precision`](Self::precision).
    #[must_use]
    pub fn with_precision(self, digits: i64) -> Self {
        self.qualify(|it| it.precision = Some(digits))
    }

    fn qualify(mut self, change: impl FnOnce(&mut Qualifiers)) -> Self {
        change(self.qualified.get_or_insert_default());
        self.qualified.take_if(|it| it.is_empty());
        self.origin = Origin::Nowhere;
        self
    }

    /// This item, and then the items of its list or set at any depth.
    pub(super) fn with_inner(&self) -> impl Iterator<Item = &Self> {
        let (mut first, mut pending) = (Some(self), Vec::new());
        std::iter::from_fn(move || {
            let item = first.take().or_else(|| pending.pop())?;
            if let PropertyValue::List(items) | PropertyValue::Set(items) = &item.value {
                pending.extend(items.iter().rev());
            }
            Some(item)
        })
    }

    fn write_new(&self, sink: &mut impl Sink) -> Result<InstanceId> {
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
        let limit = match self.value {
            PropertyValue::Minimum(_) => Some(MINIMUM),
            PropertyValue::Maximum(_) => Some(MAXIMUM),
            _ => None,
        };
        let mut item = mim::RepresentationItem::builder().name(name);
        let none = Qualifiers::default();
        let qualifiers = self.qualified.as_deref().unwrap_or(&none);
        let qualifiers = qualifiers.write(sink, limit)?;
        if !qualifiers.is_empty() {
            item = item.with(mim::QualifiedRepresentationItem::builder().qualifiers(qualifiers));
        }
        let item = match &self.value {
            PropertyValue::Text(text) => {
                item.with(mim::DescriptiveRepresentationItem::builder().description(text))
            }
            PropertyValue::Number(it) | PropertyValue::Minimum(it) | PropertyValue::Maximum(it) => {
                match it.has_global_unit {
                    true => item
                        .with(mim::ValueRepresentationItem::builder().value_component(it.param())),
                    false => item
                        .with(mim::MeasureRepresentationItem::builder())
                        .with(it.builder(sink, units)?),
                }
            }
            PropertyValue::Range(lower, upper) => {
                let limits = write_elements(sink, units, SET, &self.limits(lower, upper)?)?;
                item.with(mim::ValueRange::builder().item_element(limits))
            }
            PropertyValue::List(items) | PropertyValue::Set(items) => {
                let (what, keyword) = match self.value {
                    PropertyValue::Set(_) => ("set", SET),
                    _ => ("list", LIST),
                };
                if items.is_empty() {
                    return Err(Error::invalid_value(format!(
                        "the {what} `{name}` is empty"
                    )));
                }
                let elements = write_elements(sink, units, keyword, items)?;
                item.with(mim::CompoundRepresentationItem::builder().item_element(elements))
            }
            &PropertyValue::Integer(it) => return self.write_literal(sink, "integer", it.into()),
            &PropertyValue::Real(it) => return self.write_literal(sink, "real", it.into()),
            &PropertyValue::Boolean(it) => return self.write_literal(sink, "boolean", it.into()),
            PropertyValue::Other(type_name) => {
                let message = format!("`{name}` is a {type_name}, and not a value");
                return Err(Error::invalid_value(message));
            }
        };
        sink.add(item)
    }

    /// The two items of a range.
    fn limits(&self, lower: &Measure, upper: &Measure) -> Result<[Self; 2]> {
        if (&lower.unit, lower.has_global_unit) != (&upper.unit, upper.has_global_unit) {
            let message = format!("the limits of {} differ in unit", self.value);
            return Err(Error::invalid_value(message));
        }
        // Both limits must refer to one unit instance, and equal units may be shared as two.
        let upper = Measure {
            unit: lower.unit.clone(),
            ..upper.clone()
        };
        Ok([
            Self::new(LOWER_LIMIT, lower.clone()),
            Self::new(UPPER_LIMIT, upper),
        ])
    }

    fn write_literal(&self, sink: &mut impl Sink, kind: &str, value: Param) -> Result<InstanceId> {
        if self.qualified.is_some() {
            let message = format!("`{self}` must be a measure to be written with qualifiers");
            return Err(Error::invalid_value(message));
        }
        let entity = format!("{kind}_representation_item");
        sink.add(Record::new(entity, [self.name().into(), value]))
    }
}

fn write_elements(
    sink: &mut impl Sink,
    units: &mut UnitWriter,
    keyword: &str,
    items: &[RepresentationItem],
) -> Result<Param> {
    let items = items.iter().map(|item| item.write_with(sink, units));
    Ok(Param::typed(keyword, items.collect::<Result<Param>>()?))
}
