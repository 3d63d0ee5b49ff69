//! Compares the header fields and anchors of two models.

use indexmap::IndexMap;

use super::sides::Sides;
use crate::diagnostic::InstanceId;
use crate::model::{Anchor, Model};
use crate::syntax::Param;
use crate::write::frame;

/// A field or an anchor of the [`Header`](crate::Header) that differs between two models.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HeaderChange {
    name: String,
    before: Option<String>,
    after: Option<String>,
}

impl HeaderChange {
    /// The name of the field or anchor.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its text in the first model, or `None` if it is absent there.
    pub fn before(&self) -> Option<&str> {
        self.before.as_deref()
    }

    /// Its text in the second model, or `None` if it is absent there.
    pub fn after(&self) -> Option<&str> {
        self.after.as_deref()
    }
}

pub(super) fn fields(before: &Model<'_>, after: &Model<'_>) -> Vec<HeaderChange> {
    let pairs = texts(before).into_iter().zip(texts(after));
    let shown = |lines: Vec<String>| Some(lines.join("; ")).filter(|text| !text.is_empty());
    let change = |((name, old), (_, new)): ((&str, _), (_, _))| HeaderChange {
        name: name.into(),
        before: shown(old),
        after: shown(new),
    };
    pairs.filter(|(old, new)| old != new).map(change).collect()
}

fn texts(model: &Model<'_>) -> [(&'static str, Vec<String>); 13] {
    let header = model.header();
    let one = |text: &str| vec![text.to_owned()];
    let entities = header
        .entities()
        .iter()
        .map(|entity| statement(|out| frame::entity(entity, out)));
    let sections = model
        .sections()
        .iter()
        .filter_map(|it| Some(it.name()?.to_owned()));
    let mut uris: Vec<_> = header
        .references()
        .iter()
        .map(|it| it.uri().to_owned())
        .collect();
    uris.sort();
    [
        ("description", header.description().to_vec()),
        ("implementation_level", one(header.implementation_level())),
        ("name", one(header.name())),
        ("time_stamp", one(header.time_stamp())),
        ("author", header.authors().to_vec()),
        ("organization", header.organizations().to_vec()),
        ("preprocessor_version", one(header.preprocessor_version())),
        ("originating_system", one(header.originating_system())),
        ("authorization", one(header.authorization())),
        ("schemas", header.schemas().to_vec()),
        ("entities", entities.collect()),
        ("sections", sections.collect()),
        ("external_references", uris),
    ]
}

/// The text of a statement without its semicolon, as far as it can be printed.
fn statement(print: impl FnOnce(&mut Vec<u8>) -> crate::Result<()>) -> String {
    let mut text = Vec::new();
    let _ = print(&mut text);
    String::from_utf8_lossy(&text)
        .trim_end_matches([';', '\n'])
        .into()
}

pub(super) fn anchors(sides: &Sides<'_>, partners: &[u32]) -> Vec<HeaderChange> {
    let mut pairs = IndexMap::<&str, [Option<&Anchor>; 2]>::new();
    for (side, content) in sides.iter().enumerate() {
        for anchor in content.model.header().anchors() {
            pairs.entry(anchor.name()).or_default()[side] = Some(anchor);
        }
    }
    // To compare anchors, instance numbers become slots of the second model, and others URIs.
    let comparable = |side: usize, anchor: &Anchor| {
        let mut anchor = anchor.clone();
        anchor.tags.sort_by(|a, b| a.0.cmp(&b.0));
        anchor.for_each_leaf_mut(|leaf| {
            let (Param::Reference(InstanceId(number)) | Param::ValueInstance(number)) = *leaf
            else {
                return;
            };
            *leaf = match sides[side].model.get(number).map(|it| it.slot()) {
                Some(slot) if side == 0 => Param::ValueInstance(partners[slot as usize].into()),
                Some(slot) => Param::ValueInstance(slot.into()),
                None => Param::Resource(sides[side].uri(number).unwrap_or_default().into()),
            };
        });
        anchor
    };
    let shown = |anchor: &Anchor| {
        let text = statement(|out| frame::anchor(anchor, out));
        text.split_once(">=").unwrap_or_default().1.to_owned()
    };
    pairs
        .retain(|_, [old, new]| old.map(|it| comparable(0, it)) != new.map(|it| comparable(1, it)));
    let change = |(name, [old, new]): (&str, [Option<&Anchor>; 2])| HeaderChange {
        name: name.into(),
        before: old.map(shown),
        after: new.map(shown),
    };
    pairs.into_iter().map(change).collect()
}
