//! Sizes and locations, with their offsets, limits and fits.

use foldhash::HashSet;

use super::amount::{Amount, EXACT_DIGITS};
use super::features::{aspects_of, definition_of, items_of};
use super::keywords::keyword_of_part;
use crate::arm::faults::is_alike;
use crate::arm::links::Link;
use crate::arm::reading::Reading;
use crate::cad::attributes::reference;
use crate::cad::units::rounded;
use crate::{Instance, InstanceId};

/// The size of a feature, or the distance or angle between two.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Dimension {
    /// The `dimensional_size` or `dimensional_location`.
    pub instance: InstanceId,
    /// The product definition that it belongs to.
    pub definition: Option<InstanceId>,
    /// `size`, `location`, `angular_size` or `angular_location`.
    pub kind: &'static str,
    /// What is measured, such as `diameter` or `linear distance`.
    pub name: String,
    /// Its value, as written. A dimension may have none.
    pub nominal: Option<f64>,
    /// The symbol of the unit of `nominal`, or else of its limits.
    pub unit: Option<String>,
    /// The signed offset that the file gives as the lower one. Some exporters swap the two.
    pub lower: Option<f64>,
    /// The signed offset that the file gives as the upper one.
    pub upper: Option<f64>,
    /// The symbol of the unit of the offsets.
    pub offset_unit: Option<String>,
    /// The least value, where the file gives limits.
    pub lower_limit: Option<Amount>,
    /// The greatest value, where the file gives limits.
    pub upper_limit: Option<Amount>,
    /// Its tolerance class.
    pub fit: Option<Fit>,
    /// `nominal` in millimetres, for a length.
    pub millimetres: Option<f64>,
    /// The least length that its offsets, limits or qualifiers allow.
    pub min_millimetres: Option<f64>,
    /// The greatest length that they allow.
    pub max_millimetres: Option<f64>,
    /// The qualifiers of its value, such as `maximum`, and for an angle `small`, `large` or `equal`.
    pub qualifiers: Vec<String>,
    /// Its notes: `theoretical` for a basic dimension, `auxiliary` for a reference, and others.
    pub notes: Vec<String>,
    /// The faces and other geometry of a size, or those at which a location starts.
    pub items: Vec<InstanceId>,
    /// The geometry at which a location ends.
    pub to_items: Vec<InstanceId>,
    /// The dimension as a drawing shows it, such as `⌀8 +0.1/-0.05`.
    pub text: String,
}

/// A tolerance class of ISO 286. Exporters divide it among the fields in different ways.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Fit {
    /// The whole class, such as `H7`.
    pub class: String,
    /// As written: `hole`, `shaft` or nothing.
    pub zone_variance: String,
    /// Where the class is defined, as written.
    pub source: String,
}

/// The numbers of a dimension, while they are collected.
#[derive(Default)]
struct Values {
    nominal: Option<Amount>,
    offsets: [Option<Amount>; 2],
}

impl Dimension {
    /// Reads all but `text`, which the caller formats from the rest.
    pub(super) fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Self {
        if !instance.is_known() {
            let fault = "has a part that the dictionary lacks, and that may change its meaning";
            reading.warn(instance, fault);
        }
        let (kind, name) = match instance.is_a("dimensional_size") {
            true if instance.is_a("angular_size") => ("angular_size", "dimensional_size.name"),
            true => ("size", "dimensional_size.name"),
            false if instance.is_a("angular_location") => {
                ("angular_location", "shape_aspect_relationship.name")
            }
            false => ("location", "shape_aspect_relationship.name"),
        };
        let aspects = aspects_of(reading, instance);
        let (from, to) = aspects.split_at(aspects.len().min(1));
        let selections = [
            "angular_size.angle_selection",
            "angular_location.angle_selection",
        ];
        let selections = selections.map(|it| keyword_of_part(reading, instance, it));
        let mut dimension = Self {
            instance: instance.id(),
            definition: from.first().and_then(|&it| definition_of(reading, it)),
            kind,
            name: reading.text_at(instance, name),
            nominal: None,
            unit: None,
            lower: None,
            upper: None,
            offset_unit: None,
            lower_limit: None,
            upper_limit: None,
            fit: None,
            millimetres: None,
            min_millimetres: None,
            max_millimetres: None,
            qualifiers: selections.into_iter().flatten().collect(),
            notes: Vec::new(),
            items: items_of(reading, from),
            to_items: items_of(reading, to),
            text: String::new(),
        };
        let mut values = Values::default();
        for item in value_items(reading, instance) {
            dimension.add_item(reading, item, &mut values);
        }
        for tolerance in reading.linked(Link::PLUS_MINUS, instance) {
            dimension.add_range(reading, tolerance, &mut values);
        }
        dimension.finish(values);
        dimension
    }

    fn add_item<'m>(&mut self, reading: &mut Reading<'m>, item: Instance<'m>, values: &mut Values) {
        if item.is_a("descriptive_representation_item") {
            let note = reading.text_at(item, "descriptive_representation_item.description");
            return self.notes.push(note);
        }
        // A placement gives the direction in which an oriented dimension is measured.
        if item.is_a("placement") {
            return self.qualifiers.push("oriented".into());
        }
        let name = reading.text_at(item, "representation_item.name");
        let place = match &*name.trim().to_ascii_lowercase() {
            "nominal value" | "" => &mut values.nominal,
            "lower limit" => &mut self.lower_limit,
            "upper limit" => &mut self.upper_limit,
            _ => return reading.warn(item, "is no nominal value, limit or note of a dimension"),
        };
        if place.is_some() {
            return reading.warn(item, "repeats a value of a dimension, and the first counts");
        }
        *place = Amount::gather(reading, item);
        if !item.is_a("qualified_representation_item") {
            return;
        }
        for qualifier in reading.instances_at(item, "qualifiers") {
            if qualifier.is_a("type_qualifier") {
                self.qualifiers.push(reading.text_at(qualifier, "name"));
            } else if !qualifier.is_a("value_format_type_qualifier")
                && !qualifier.is_a("precision_qualifier")
            {
                reading.warn(qualifier, "is not read as a qualifier of a dimension");
            }
        }
    }

    fn add_range<'m>(
        &mut self,
        reading: &mut Reading<'m>,
        tolerance: Instance<'m>,
        values: &mut Values,
    ) {
        let Some(range) = reading.keep(reference(tolerance, "range")) else {
            return;
        };
        if range.is_a("limits_and_fits") && self.fit.is_none() {
            self.fit = Some(Fit::gather(reading, range));
        } else if range.is_a("tolerance_value") && values.offsets == [None, None] {
            values.offsets = ["lower_bound", "upper_bound"].map(|bound| {
                let measure = reading.keep(reference(range, bound))?;
                Amount::gather(reading, measure)
            });
            if matches!(&values.offsets, [Some(lower), Some(upper)] if lower.unit != upper.unit) {
                reading.warn(range, "its bounds are in different units");
            }
        } else {
            let fault = "is left out, as it is not the first offsets or fit of its dimension";
            reading.warn(range, fault);
        }
    }

    fn finish(&mut self, Values { nominal, offsets }: Values) {
        let millimetres = |it: &Option<Amount>| it.as_ref()?.millimetres;
        let unit = |all: &[&Option<Amount>]| all.iter().find_map(|it| it.as_ref()?.unit.clone());
        self.nominal = nominal.as_ref().map(|it| it.value);
        self.millimetres = millimetres(&nominal);
        self.unit = unit(&[&nominal, &self.lower_limit, &self.upper_limit]);
        self.offset_unit = unit(&[&offsets[0], &offsets[1]]);
        [self.lower, self.upper] = offsets.each_ref().map(|it| Some(it.as_ref()?.value));
        let by_offset = offsets.each_ref().map(|offset| {
            let sum = self.millimetres? + millimetres(offset)?;
            Some(rounded(sum, EXACT_DIGITS))
        });
        let by_qualifier = |name| self.millimetres.filter(|_| self.is_qualified(name));
        let min = millimetres(&self.lower_limit).or(by_offset[0]);
        let max = millimetres(&self.upper_limit).or(by_offset[1]);
        let bounds = (
            min.or(by_qualifier("minimum")),
            max.or(by_qualifier("maximum")),
        );
        (self.min_millimetres, self.max_millimetres) = match bounds {
            (Some(min), Some(max)) if min > max => (Some(max), Some(min)),
            bounds => bounds,
        };
    }

    pub(super) fn is_qualified(&self, name: &str) -> bool {
        self.qualifiers.iter().any(|it| is_alike(it, name))
    }
}

impl Fit {
    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Self {
        let [form, zone_variance, grade, source] =
            ["form_variance", "zone_variance", "grade", "source"]
                .map(|it| reading.text_at(instance, it));
        let (form, grade) = (form.trim(), grade.trim().trim_start_matches("IT"));
        Self {
            class: match form.ends_with(|it: char| it.is_ascii_digit()) {
                true => form.into(),
                false => format!("{form}{grade}"),
            },
            zone_variance,
            source,
        }
    }
}

/// The items that hold the values and notes of a dimension, with compound items flattened.
fn value_items<'m>(reading: &mut Reading<'m>, dimension: Instance<'m>) -> Vec<Instance<'m>> {
    let mut waiting = Vec::new();
    for link in reading.linked(Link::DIMENSION_VALUE, dimension) {
        if let Some(representation) = reading.keep(reference(link, "representation")) {
            waiting.extend(reading.instances_at(representation, "representation.items"));
        }
    }
    waiting.reverse();
    let (mut items, mut seen) = (Vec::new(), HashSet::default());
    while let Some(item) = waiting.pop() {
        match item.is_a("compound_representation_item") {
            _ if !seen.insert(item) => {}
            true => waiting.extend(reading.instances_at(item, "item_element").iter().rev()),
            false => items.push(item),
        }
    }
    items
}
