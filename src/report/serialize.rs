//! How instances, values, headers and diagnostics serialize. `docs/json.md` lists the keys.

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::{Diagnostic, Header, Instance, InstanceId, Param, Part, Value, ValueKind};

/// Serializes a map of these keys and values.
macro_rules! object {
    ($serializer:expr, { $($key:literal: $value:expr),* $(,)? }) => {{
        let mut map = $serializer.serialize_map(None)?;
        $(map.serialize_entry($key, &$value)?;)*
        map
    }};
}
pub(super) use object;

/// A list whose elements are made as they are serialized.
pub(super) struct Each<F>(pub(super) F);

impl<F: Fn() -> I, I: IntoIterator<Item: Serialize>> Serialize for Each<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

/// A map whose entries are made as they are serialized.
pub(super) struct Entries<F>(pub(super) F);

impl<F, I, K: Serialize, V: Serialize> Serialize for Entries<F>
where
    F: Fn() -> I,
    I: IntoIterator<Item = (K, V)>,
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0())
    }
}

/// As a number.
impl Serialize for InstanceId {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u64(self.get())
    }
}

impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = object!(serializer, {
            "severity": self.severity().to_string(),
            "code": self.code().as_str(),
            "message": self.message(),
            "line": self.location().map(|it| it.line()),
            "column": self.location().map(|it| it.column()),
            "instance": self.instance(),
        });
        if let Some(rule) = self.rule() {
            map.serialize_entry("rule", rule)?;
        }
        if self.omitted() > 0 {
            map.serialize_entry("omitted", &self.omitted())?;
        }
        map.end()
    }
}

impl Serialize for Header {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(serde::Serialize)]
        struct Entity<'a> {
            r#type: &'a str,
            params: &'a [Param],
        }
        let parts = || self.entities().iter().flat_map(|it| it.parts());
        let entities = Each(|| parts().map(|(r#type, params)| Entity { r#type, params }));
        let map = object!(serializer, {
            "description": self.description(),
            "implementation_level": self.implementation_level(),
            "name": self.name(),
            "time_stamp": self.time_stamp(),
            "author": self.authors(),
            "organization": self.organizations(),
            "preprocessor_version": self.preprocessor_version(),
            "originating_system": self.originating_system(),
            "authorization": self.authorization(),
            "schemas": self.schemas(),
            "entities": entities,
        });
        map.end()
    }
}

fn add_params<M: SerializeMap>(map: &mut M, part: Part<'_>) -> Result<(), M::Error> {
    map.serialize_entry("params", &Each(|| part.params()))?;
    let names: Vec<_> = part.attributes().map(|(name, _)| name).collect();
    match names.iter().all(Option::is_none) {
        true => Ok(()),
        false => map.serialize_entry("attributes", &names),
    }
}

impl Serialize for Part<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = object!(serializer, { "type": self.type_name() });
        add_params(&mut map, *self)?;
        map.end()
    }
}

impl Serialize for Instance<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = object!(serializer, { "id": self.id(), "type": self.type_name() });
        match self.is_complex() {
            true => map.serialize_entry("parts", &Each(|| self.parts()))?,
            false => self.parts().try_for_each(|it| add_params(&mut map, it))?,
        }
        map.end()
    }
}

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match (self.as_list(), self.as_typed()) {
            (Some(elements), _) => serializer.collect_seq(elements),
            (_, Some((keyword, inner))) => {
                object!(serializer, { "type": keyword, "value": inner }).end()
            }
            _ if self.kind() == ValueKind::Integer && self.as_integer().is_none() => {
                object!(serializer, { "integer": self.to_string() }).end()
            }
            _ => self.to_param().ok().serialize(serializer),
        }
    }
}

impl Serialize for Param {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let map = match self {
            Self::Null => return serializer.serialize_none(),
            Self::Integer(number) => return number.serialize(serializer),
            Self::Real(number) if number.is_finite() => return number.serialize(serializer),
            Self::String(text) => return text.serialize(serializer),
            Self::List(elements) => return elements.serialize(serializer),
            Self::Derived => object!(serializer, { "derived": true }),
            Self::Real(number) => object!(serializer, { "real": number.to_string() }),
            Self::Enumeration(item) => object!(serializer, { "enum": item }),
            Self::Binary(bits) => {
                let digits = bits.iter().map(|&bit| if bit { '1' } else { '0' });
                object!(serializer, { "binary": digits.collect::<String>() })
            }
            Self::Reference(id) => object!(serializer, { "ref": id }),
            Self::Typed(keyword, inner) => object!(serializer, { "type": keyword, "value": inner }),
            Self::ValueInstance(number) => object!(serializer, { "value_ref": number }),
            Self::Constant(name) => object!(serializer, { "constant": name }),
            Self::Resource(uri) => object!(serializer, { "resource": uri }),
        };
        map.end()
    }
}
