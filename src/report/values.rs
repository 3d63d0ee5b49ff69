//! The values of properties, and the contexts that they are given in.

use serde::Serialize;

use super::answer::owned;
use crate::{InstanceId, arm};

/// A value of a property, or an element of one.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PropertyValue {
    /// Its `representation_item`.
    pub instance: Option<InstanceId>,
    /// Its name.
    pub name: String,
    /// The whole value as text for display, such as `10 ± 0.1 mm (estimated)`.
    pub text: String,
    /// The value itself.
    #[serde(flatten)]
    pub content: Content,
    /// Its tolerance.
    pub tolerance: Option<Offsets>,
    /// What kind of value it is, such as `estimated`.
    pub qualifiers: Vec<String>,
    /// Its significant digits.
    pub precision: Option<i64>,
    /// The representation that holds it. `None` for an element of a list or set, and for a material
    /// designation.
    #[serde(flatten)]
    pub place: Option<Place>,
}

/// What a [`PropertyValue`] holds. It serializes with the name of the variant as `kind`.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Content {
    Text {
        value: String,
    },
    Number(Number),
    Minimum(Number),
    Maximum(Number),
    Range {
        lower: Number,
        upper: Number,
    },
    List {
        items: Vec<PropertyValue>,
    },
    Set {
        items: Vec<PropertyValue>,
    },
    Integer {
        value: i64,
    },
    Real {
        value: f64,
    },
    Boolean {
        value: bool,
    },
    /// An item that is not a value in the application module, such as a point.
    Other,
}

/// A number with its unit.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Number {
    /// As the file has it.
    pub value: f64,
    /// The symbol of its unit.
    pub unit: Option<String>,
    /// The value in SI units. `None` if the unit has no SI factor, or does not fit the kind of
    /// quantity.
    pub si: Option<f64>,
    #[serde(skip)]
    #[cfg_attr(not(feature = "import"), allow(dead_code))]
    factor_to_si: Option<f64>,
}

/// A tolerance, as signed offsets from a value and in its unit.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Offsets {
    pub lower: f64,
    pub upper: f64,
}

/// The representation that holds a [`PropertyValue`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Place {
    /// Its name.
    pub representation: String,
    /// Its identifier.
    pub representation_id: Option<String>,
    /// Its description.
    pub representation_description: Option<String>,
    /// Its role for the property.
    pub role: Option<String>,
    /// The description of that role.
    pub role_description: Option<String>,
    /// Its [`Context`].
    pub context: Option<InstanceId>,
}

/// The context of some values.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Context {
    /// Its `representation_context`.
    pub instance: Option<InstanceId>,
    /// Its identifier.
    pub id: String,
    /// Its kind.
    pub kind: String,
    /// The symbols of its units, which apply to values without a unit of their own.
    pub units: Vec<String>,
    /// The uncertainties of all its values.
    pub uncertainties: Vec<Uncertainty>,
}

/// An uncertainty of a [`Context`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Uncertainty {
    /// Its name.
    pub name: String,
    /// Its description.
    pub description: Option<String>,
    /// Its size.
    #[serde(flatten)]
    pub size: Number,
}

impl Number {
    fn new(measure: &arm::Measure) -> Self {
        let si = measure.to_si();
        Self {
            value: measure.value(),
            unit: measure.unit().map(|it| it.symbol().into()),
            si,
            factor_to_si: si.and(measure.unit()).and_then(arm::Unit::factor_to_si),
        }
    }
}

/// As a [`Number`].
impl Serialize for arm::Measure {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Number::new(self).serialize(serializer)
    }
}

impl PropertyValue {
    pub(super) fn new(item: &arm::RepresentationItem, place: Option<Place>) -> Self {
        use arm::PropertyValue as Read;
        let elements = |items: &[_]| items.iter().map(|it| Self::new(it, None)).collect();
        let content = match item.value() {
            Read::Text(value) => Content::Text {
                value: value.clone(),
            },
            Read::Number(it) => Content::Number(Number::new(it)),
            Read::Minimum(it) => Content::Minimum(Number::new(it)),
            Read::Maximum(it) => Content::Maximum(Number::new(it)),
            Read::Range(lower, upper) => Content::Range {
                lower: Number::new(lower),
                upper: Number::new(upper),
            },
            Read::List(items) => Content::List {
                items: elements(items),
            },
            Read::Set(items) => Content::Set {
                items: elements(items),
            },
            &Read::Integer(value) => Content::Integer { value },
            &Read::Real(value) => Content::Real { value },
            &Read::Boolean(value) => Content::Boolean { value },
            Read::Other(_) => Content::Other,
        };
        Self {
            instance: item.origin(),
            name: item.name().into(),
            text: item.to_string(),
            content,
            tolerance: item.tolerance().map(|it| Offsets {
                lower: it.lower(),
                upper: it.upper(),
            }),
            qualifiers: item.qualifiers().into(),
            precision: item.precision(),
            place,
        }
    }
}

impl Place {
    pub(super) fn new(usage: &arm::PropertyRepresentation) -> Self {
        let representation = usage.representation();
        Self {
            representation: representation.name().into(),
            representation_id: owned(representation.id()),
            representation_description: owned(representation.description()),
            role: owned(usage.role()),
            role_description: owned(usage.description()),
            context: representation.context().origin(),
        }
    }

    /// The bytes of text that a `Place` for this representation would hold.
    pub(super) fn size(usage: &arm::PropertyRepresentation) -> usize {
        let it = usage.representation();
        let texts = [
            Some(it.name()),
            it.id(),
            it.description(),
            usage.role(),
            usage.description(),
        ];
        texts.into_iter().flatten().map(str::len).sum()
    }
}

impl Context {
    pub(super) fn new(context: &arm::RepresentationContext) -> Self {
        let uncertainty = |it: &arm::Uncertainty| Uncertainty {
            name: it.name().into(),
            description: owned(it.description()),
            size: Number::new(it.measure()),
        };
        Self {
            instance: context.origin(),
            id: context.id().into(),
            kind: context.kind().into(),
            units: context
                .units()
                .iter()
                .map(|it| it.symbol().into())
                .collect(),
            uncertainties: context.uncertainties().iter().map(uncertainty).collect(),
        }
    }
}

/// A value flattened into the numeric columns of a table, all in one unit. The tables have fewer
/// kinds than JSON: an integer or a real is a `number`, and a minimum or maximum is a `range`.
#[cfg(feature = "import")]
#[derive(Default)]
pub(super) struct Amount<'v> {
    pub(super) kind: Option<&'static str>,
    pub(super) number: Option<f64>,
    pub(super) min: Option<f64>,
    pub(super) max: Option<f64>,
    pub(super) unit: Option<&'v String>,
    pub(super) factor_to_si: Option<f64>,
}

#[cfg(feature = "import")]
impl<'v> Amount<'v> {
    pub(super) fn of(value: &'v PropertyValue) -> Self {
        let bare = |kind| Self {
            kind: Some(kind),
            ..Self::default()
        };
        let between = |lower: Option<&'v Number>, upper: Option<&'v Number>| Self {
            min: lower.map(|it| it.value),
            max: upper.map(|it| it.value),
            unit: lower.or(upper).and_then(|it| it.unit.as_ref()),
            factor_to_si: lower.or(upper).and_then(|it| it.factor_to_si),
            ..bare("range")
        };
        let exact = |value, rest| Self {
            kind: Some("number"),
            number: Some(value),
            min: Some(value),
            max: Some(value),
            ..rest
        };
        match &value.content {
            Content::Number(it) => exact(it.value, between(Some(it), None)),
            Content::Integer { value } => exact(*value as f64, Self::default()),
            Content::Real { value } => exact(*value, Self::default()),
            Content::Range { lower, upper }
                if (&lower.unit, lower.factor_to_si) == (&upper.unit, upper.factor_to_si) =>
            {
                between(Some(lower), Some(upper))
            }
            Content::Range { .. } => bare("range"),
            Content::Minimum(lower) => between(Some(lower), None),
            Content::Maximum(upper) => between(None, Some(upper)),
            Content::Text { .. } => bare("text"),
            Content::Boolean { .. } => bare("boolean"),
            Content::List { .. } => bare("list"),
            Content::Set { .. } => bare("set"),
            Content::Other => bare("other"),
        }
    }
}
