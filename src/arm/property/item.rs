//! The values of properties, and the representation items that hold them.

use std::fmt;

use foldhash::HashSet;

use super::measure::{Measure, Number, value_component};
use super::representation::RepresentationContext;
use super::unit_mapping::UnitWriter;
use crate::arm::object::{Origin, object, readers, shareable};
use crate::arm::reading::{Reading, expect, is_named, malformed};
use crate::limits::VALUE_NESTING_CEILING;
use crate::{Error, Instance, InstanceId, Param, Record, Result, Sink, mim};

const LOWER_LIMIT: &str = "lower limit";
const UPPER_LIMIT: &str = "upper limit";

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

/// Reads the items of one representation.
pub(super) struct ItemReader<'a, 'm> {
    reading: &'a mut Reading<'m>,
    context: &'a RepresentationContext,
    /// Lists of lists are expanded once, since sharing would make them grow exponentially.
    expanded: HashSet<InstanceId>,
}

impl<'a, 'm> ItemReader<'a, 'm> {
    pub(super) fn new(reading: &'a mut Reading<'m>, context: &'a RepresentationContext) -> Self {
        Self {
            reading,
            context,
            expanded: HashSet::default(),
        }
    }

    pub(super) fn item(&mut self, instance: Instance<'m>, depth: usize) -> RepresentationItem {
        let view = instance.cast::<mim::RepresentationItem>();
        let name = view.map(|it| self.reading.text(it.name()));
        let value = self.value(instance, depth);
        let value = self.reading.keep(value).flatten();
        RepresentationItem {
            name: name.unwrap_or_default(),
            value: value.unwrap_or_else(|| PropertyValue::Other(instance.type_name().into())),
            origin: Origin::Read(instance.id()),
        }
    }

    fn value(&mut self, item: Instance<'m>, depth: usize) -> Result<Option<PropertyValue>> {
        Ok(Some(
            if let Some(text) = item.cast::<mim::DescriptiveRepresentationItem>() {
                PropertyValue::Text(text.description()?.into_owned())
            } else if item.cast::<mim::MeasureWithUnit>().is_some()
                || item.cast::<mim::ValueRepresentationItem>().is_some()
            {
                self.number(item)?
            } else if let Some(compound) = item.cast::<mim::CompoundRepresentationItem>() {
                self.compound(compound, depth)?
            } else if let Some(point) = item.cast::<mim::CartesianPoint>() {
                let coordinates = point
                    .coordinates()?
                    .to_vec()?
                    .into_iter()
                    .zip(["x", "y", "z"]);
                let coordinates = coordinates.map(|(value, axis)| {
                    RepresentationItem::new(axis, self.global("length_measure".into(), value))
                });
                PropertyValue::List(coordinates.collect())
            } else {
                return Ok(literal(item));
            },
        ))
    }

    fn global(&self, kind: String, value: f64) -> Measure {
        Measure {
            value,
            unit: self.context.unit_for(&kind),
            kind,
            has_global_unit: true,
            origin: Origin::Nowhere,
        }
    }

    fn number(&mut self, item: Instance<'m>) -> Result<PropertyValue> {
        let (kind, value) = value_component(item)?;
        if let Some(text) = value.as_string() {
            return Ok(PropertyValue::Text(text.into_owned()));
        }
        let measure = match (item.cast::<mim::MeasureWithUnit>(), value.as_real()) {
            (None, Some(value)) => Measure {
                origin: Origin::Read(item.id()),
                ..self.global(kind, value)
            },
            (None, None) => return Err(malformed(item, &format!("{value} is not a number"))),
            (Some(_), _) => Measure::gather(self.reading, item)?,
        };
        let qualified = item.cast::<mim::QualifiedRepresentationItem>();
        let qualifiers = qualified.map(|it| self.reading.elements(it.qualifiers()));
        let is = |name| {
            let qualifiers = qualifiers.iter().flatten().filter_map(|it| it.cast());
            qualifiers
                .into_iter()
                .any(|it: mim::TypeQualifier| is_named(it.name(), name))
        };
        Ok(match (is("minimum"), is("maximum")) {
            (true, false) => PropertyValue::Minimum(measure),
            (false, true) => PropertyValue::Maximum(measure),
            _ => PropertyValue::Number(measure),
        })
    }

    fn compound(
        &mut self,
        view: mim::CompoundRepresentationItem<'m>,
        depth: usize,
    ) -> Result<PropertyValue> {
        let compound = view.instance();
        let elements = elements(view)?;
        let is_compound =
            |it: &Instance<'_>| it.cast::<mim::CompoundRepresentationItem>().is_some();
        if elements.iter().any(is_compound) && !self.expanded.insert(compound.id()) {
            return Err(malformed(
                compound,
                "holds itself, or is a list of lists that repeats",
            ));
        }
        if depth >= VALUE_NESTING_CEILING {
            let fault = format!("is nested more than {VALUE_NESTING_CEILING} lists deep");
            return Err(malformed(compound, &fault));
        }
        let items: Vec<_> = elements
            .into_iter()
            .map(|it| self.item(it, depth + 1))
            .collect();
        if compound.cast::<mim::ValueRange>().is_some() {
            let limit = |name: &str| {
                let item = items
                    .iter()
                    .find(|it| it.name.trim().eq_ignore_ascii_case(name))?;
                match &item.value {
                    PropertyValue::Number(it) => Some(it.clone()),
                    PropertyValue::Minimum(it) | PropertyValue::Maximum(it) => Some(it.clone()),
                    _ => None,
                }
            };
            match (limit(LOWER_LIMIT), limit(UPPER_LIMIT), items.len()) {
                (Some(lower), Some(upper), 2) => return Ok(PropertyValue::Range(lower, upper)),
                _ => self
                    .reading
                    .warn(compound, "needs a `lower limit` and an `upper limit`"),
            }
        }
        Ok(PropertyValue::List(items))
    }
}

/// The elements of a compound item, whatever their types, and with or without the keyword.
pub(in crate::arm) fn elements(
    view: mim::CompoundRepresentationItem<'_>,
) -> Result<Vec<Instance<'_>>> {
    let value = view.attribute("item_element")?;
    let list = value.as_typed().map_or(value, |(_, list)| list).as_list();
    let elements = list.and_then(|list| list.map(|it| it.as_instance()).collect());
    elements.ok_or_else(|| malformed(view.instance(), "expected a list of instances in the file"))
}

fn literal(item: Instance<'_>) -> Option<PropertyValue> {
    let [integer, real, boolean, logical] = const {
        use crate::schema::NameKey;
        [
            NameKey::of("int_literal"),
            NameKey::of("real_literal"),
            NameKey::of("boolean_literal"),
            NameKey::of("logical_literal"),
        ]
    };
    let value = |name| item.attribute(name).ok();
    if item.is(integer) || item.is(real) {
        let value = value("the_value")?;
        // Some exporters write integers as `8.`.
        let whole = value
            .as_real()
            .filter(|it| it.fract() == 0.0 && it.abs() < 1e15);
        let whole = value.as_integer().or(whole.map(|it| it as i64));
        let whole = whole
            .filter(|_| item.is(integer))
            .map(PropertyValue::Integer);
        whole.or(value.as_real().map(PropertyValue::Real))
    } else if item.is(boolean) {
        value("the_value")?.as_bool().map(PropertyValue::Boolean)
    } else if item.is(logical) {
        value("lit_value")?.as_bool().map(PropertyValue::Boolean)
    } else {
        None
    }
}
