//! The answer of `p21 info`: the header and the counts of a file.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::serialize::{Each, Entries, object};
use crate::{Anchor, ExternalReference, Header, Model};

/// The header of a file, and its counts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Info {
    /// The number of instances.
    pub instances: usize,
    /// The number of references among their parameters.
    pub references: u64,
    /// The header, with the anchors and external references.
    pub header: Header,
    /// The name and the schema of each DATA section.
    pub sections: Vec<(Option<String>, Option<String>)>,
    /// The number of SIGNATURE sections.
    pub signatures: usize,
    /// Each type with its number of instances, the most frequent first.
    pub types: Vec<(String, usize)>,
    /// The length units of the shapes. `None` for IFC and ARM schemas, whose units are not read.
    #[cfg(feature = "cad")]
    pub length_units: Option<Vec<crate::cad::LengthUnit>>,
}

impl Info {
    /// The summary of a model.
    ///
    /// ```
    /// let info = part21::report::Info::of(&part21::open("test-data/table.stp")?);
    /// assert_eq!(info.instances, 186);
    /// assert_eq!(info.types[0], ("CARTESIAN_POINT".into(), 25));
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn of(model: &Model<'_>) -> Self {
        let sections = model.sections().iter();
        let owned = super::answer::owned;
        let types = model.type_counts().into_iter();
        Self {
            instances: model.len(),
            references: model.reference_count(),
            header: model.header().clone(),
            sections: sections
                .map(|it| (owned(it.name()), owned(it.schema())))
                .collect(),
            #[cfg(feature = "cad")]
            length_units: crate::arm::unknown::unmapped_schema(model)
                .is_none()
                .then(|| crate::cad::LengthUnit::all(model)),
            signatures: model.signatures().count(),
            types: types.map(|(name, count)| (name.into(), count)).collect(),
        }
    }
}

impl Serialize for Info {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let sections = self.sections.iter();
        let sections =
            sections.map(|(name, schema)| Entries(move || [("name", name), ("schema", schema)]));
        #[cfg_attr(not(feature = "cad"), allow(unused_mut))]
        let mut map = object!(serializer, {
            "instances": self.instances,
            "references": self.references,
            "schemas": self.header.schemas(),
            "header": self.header,
            "sections": Each(|| sections.clone()),
            "anchors": self.header.anchors(),
            "external_references": self.header.references(),
            "signatures": self.signatures,
            "types": Entries(|| self.types.iter().map(|(name, count)| (name, count))),
        });
        #[cfg(feature = "cad")]
        map.serialize_entry("length_units", &self.length_units)?;
        map.end()
    }
}

impl Serialize for Anchor {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let tags = Entries(|| self.tags());
        object!(serializer, { "name": self.name(), "item": self.item(), "tags": tags }).end()
    }
}

impl Serialize for ExternalReference {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let sign = if self.id().is_some() { '#' } else { '@' };
        let name = format!("{sign}{}", self.number());
        object!(serializer, { "name": name, "uri": self.uri() }).end()
    }
}
