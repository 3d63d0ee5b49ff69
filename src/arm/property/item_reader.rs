//! From representation items to values.

use foldhash::HashSet;

use super::item::{LOWER_LIMIT, PropertyValue, RepresentationItem, UPPER_LIMIT};
use super::measure::{Measure, value_component};
use super::representation::RepresentationContext;
use crate::arm::faults::{is_alike, malformed, untyped};
use crate::arm::object::Origin;
use crate::arm::reading::Reading;
use crate::limits::VALUE_NESTING_CEILING;
use crate::{Instance, InstanceId, Result, mim};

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

    pub(super) fn items(
        &mut self,
        all: Vec<Instance<'m>>,
        depth: usize,
    ) -> Vec<RepresentationItem> {
        let allowance = &self.reading.allowance;
        allowance.spend(all.len() * size_of::<RepresentationItem>());
        let mut items = Vec::with_capacity(all.len());
        for instance in all {
            if self.reading.allowance.is_overdrawn() {
                break;
            }
            items.push(self.item(instance, depth));
        }
        items
    }

    pub(super) fn item(&mut self, instance: Instance<'m>, depth: usize) -> RepresentationItem {
        let view = instance.cast::<mim::RepresentationItem>();
        let name = view.map(|it| self.reading.text(it.name()));
        let value = self.value(instance, depth);
        let value = self.reading.keep(value).flatten();
        RepresentationItem {
            name: name.unwrap_or_default(),
            value: value.unwrap_or_else(|| {
                PropertyValue::Other(self.reading.text(Ok(instance.type_name().into())))
            }),
            origin: Origin::Read(instance.id()),
        }
    }

    fn value(&mut self, item: Instance<'m>, depth: usize) -> Result<Option<PropertyValue>> {
        Ok(Some(
            if let Some(text) = item.cast::<mim::DescriptiveRepresentationItem>() {
                PropertyValue::Text(self.reading.required(text.description())?.into_owned())
            } else if item.cast::<mim::MeasureWithUnit>().is_some()
                || item.cast::<mim::ValueRepresentationItem>().is_some()
            {
                self.number(item)?
            } else if let Some(compound) = item.cast::<mim::CompoundRepresentationItem>() {
                self.compound(compound, depth)?
            } else if let Some(point) = item.cast::<mim::CartesianPoint>() {
                let coordinates = point.coordinates()?.to_vec()?;
                let size = coordinates.len() * size_of::<RepresentationItem>();
                self.reading.allowance.spend(size);
                let axes = ["x", "y", "z"].into_iter().chain(std::iter::repeat(""));
                let coordinates = coordinates.into_iter().zip(axes);
                let coordinates =
                    coordinates.take_while(|_| !self.reading.allowance.is_overdrawn());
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
        let unit = self.context.unit_for(&kind);
        let symbol = unit.as_ref().map_or(0, |it| it.symbol().len());
        let cost = self.context.size() + symbol + kind.len();
        self.reading.allowance.spend(cost);
        Measure {
            value,
            unit,
            kind,
            has_global_unit: true,
            origin: Origin::Nowhere,
        }
    }

    fn number(&mut self, item: Instance<'m>) -> Result<PropertyValue> {
        let (kind, value) = value_component(item)?;
        if let Some(text) = value.as_string() {
            return Ok(PropertyValue::Text(self.reading.text(Ok(text))));
        }
        let measure = match (item.cast::<mim::MeasureWithUnit>(), value.as_real()) {
            (None, Some(value)) => Measure {
                origin: Origin::Read(item.id()),
                ..self.global(kind, value)
            },
            (None, None) => return Err(malformed(item, &format!("{value} is not a number"))),
            (Some(_), _) => Measure::gather(self.reading, item)?,
        };
        let Some(qualified) = item.cast::<mim::QualifiedRepresentationItem>() else {
            return Ok(PropertyValue::Number(measure));
        };
        let qualifiers = self.reading.elements(qualified.qualifiers());
        let is = |name| {
            let qualifiers = self.reading.allowance.bound(&qualifiers);
            let mut types = qualifiers.filter_map(|it| it.cast::<mim::TypeQualifier>());
            types.any(|it| self.reading.is_named(it.name(), name))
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
        self.reading.allowance.spend(size_of_val(&*elements));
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
        let items = self.items(elements, depth + 1);
        if compound.cast::<mim::ValueRange>().is_some() {
            let limit = |name: &str| {
                let item = items.iter().find(|it| is_alike(&it.name, name))?;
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
    let list = untyped(value).as_list();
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
