//! Interned types: what the dictionary says about each keyword, or set of keywords, in a file.
//!
//! The *key* of a type is its keyword, or for a complex instance `+A+B`.

use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;
use indexmap::IndexMap;

use super::schemas::{Schemas, keywords};
use crate::schema::{AggregateKind, EntityIndex, NameKey, Schema, SchemaKind, Type};
use crate::syntax::grammar::PART;

/// The types of a model, indexed by kind. Each layout is computed on first use.
#[derive(Clone, Debug)]
pub(crate) struct Types {
    pub(crate) schemas: Schemas,
    layouts: IndexMap<Box<[u8]>, OnceLock<Arc<Layout>>, foldhash::fast::RandomState>,
}

impl Types {
    pub(crate) fn new(schemas: Schemas) -> Self {
        Self {
            schemas,
            layouts: IndexMap::default(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.layouts.len()
    }

    pub(crate) fn clear(&mut self) {
        self.layouts.clear();
    }

    pub(crate) fn intern(&mut self, key: &[u8]) -> u32 {
        let known = self.layouts.get_index_of(key);
        known.unwrap_or_else(|| self.layouts.insert_full(key.into(), OnceLock::new()).0) as u32
    }

    pub(super) fn bind(&mut self, schema: Schema) {
        self.schemas.bound = Some(schema);
        self.forget_layouts();
    }

    /// Selects the standard whose declarations the built-in dictionary follows.
    pub(super) fn set_standard(&mut self, kind: SchemaKind) {
        if std::mem::replace(&mut self.schemas.kind, kind) != kind {
            self.forget_layouts();
        }
    }

    fn forget_layouts(&mut self) {
        self.layouts
            .values_mut()
            .for_each(|layout| *layout = OnceLock::new());
    }

    /// The keywords as the file has them.
    #[inline]
    pub(crate) fn key(&self, kind: u32) -> &[u8] {
        self.layouts
            .get_index(kind as usize)
            .map_or(&[], |(key, _)| key)
    }

    #[inline]
    pub(crate) fn layout(&self, kind: u32) -> &Layout {
        self.layouts[kind as usize].get_or_init(|| Layout::shared(self.key(kind), &self.schemas))
    }
}

/// What the instances of one type have in common: their entities, and where each attribute is.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    /// The long names of the parts, sorted, and joined by `+`.
    pub(crate) name: Box<str>,
    pub(crate) is_complex: bool,
    pub(crate) is_unsorted: bool,
    /// Whether a dictionary has every part.
    pub(crate) is_known: bool,
    /// In the order of the file.
    pub(crate) parts: Box<[PartLayout]>,
    /// The entities of the parts and all their supertypes, sorted.
    pub(crate) entities: Box<[NameKey]>,
    /// A Bloom filter of `entities`, which rejects most other entities without a search.
    entity_bits: u64,
    /// The attributes of all parts, in the order of the file.
    pub(crate) places: Box<[Place]>,
}

#[derive(Clone, Debug)]
pub(crate) struct PartLayout {
    /// The long name, in upper case.
    pub(crate) name: Box<str>,
    /// The entity in `Model::schema`. A part that only the built-in fallback knows has none.
    pub(crate) entity: Option<EntityIndex>,
}

/// Where the parameter of an explicit attribute is in a record.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    /// The entity that first declares it.
    pub(crate) owner: NameKey,
    pub(crate) attribute: NameKey,
    pub(crate) name: Box<str>,
    pub(crate) part: u32,
    pub(crate) position: u32,
    /// Whether it is a SET or a BAG.
    pub(crate) is_unordered: bool,
    /// Whether it is an aggregate that may hold an element twice.
    pub(crate) may_repeat: bool,
}

/// A thread's cache of layouts is cleared when it has this many keys.
const MOST_CACHED_KEYS: usize = 2048;
const LONGEST_CACHED_KEY: usize = 256;

/// For each key, its layout in each standard that it was used with.
type LayoutCache = HashMap<Box<[u8]>, Vec<(SchemaKind, Arc<Layout>)>>;

impl Layout {
    /// Files have mostly the same types, so each thread caches the layouts of built-in entities.
    #[cold]
    fn shared(key: &[u8], schemas: &Schemas) -> Arc<Self> {
        thread_local!(static LAYOUTS: RefCell<LayoutCache> = RefCell::default());
        let new = || Arc::new(Self::new(key, schemas));
        if schemas.bound.is_some() || key.len() > LONGEST_CACHED_KEY {
            return new();
        }
        let find_or_insert = |cache: &RefCell<LayoutCache>| {
            let mut cache = cache.borrow_mut();
            let mut known = cache.get(key).into_iter().flatten();
            if let Some((_, layout)) = known.find(|it| it.0 == schemas.kind) {
                return layout.clone();
            }
            if cache.len() >= MOST_CACHED_KEYS {
                cache.clear();
            }
            let layout = new();
            let of_key = cache.entry(key.into()).or_default();
            of_key.push((schemas.kind, layout.clone()));
            layout
        };
        // The cache is gone while the thread's destructors run.
        LAYOUTS.try_with(find_or_insert).unwrap_or_else(|_| new())
    }

    fn new(key: &[u8], schemas: &Schemas) -> Self {
        let is_complex = key.first() == Some(&PART);
        let (mut parts, mut entities, mut places) = (Vec::new(), Vec::new(), Vec::new());
        let mut is_known = true;
        for (keyword, part) in keywords(key).zip(0..) {
            let found = schemas.find(keyword);
            let in_first =
                found.filter(|(found, _)| std::ptr::eq(*found, &*schemas.first().dictionary));
            let (name, entity) = (schemas.long_name(keyword).into(), in_first.map(|(_, e)| e));
            parts.push(PartLayout { name, entity });
            let Some((dictionary, entity)) = found else {
                is_known = false;
                entities.push(NameKey::of(keyword));
                continue;
            };
            let key_of = |entity| NameKey::of(&dictionary.entity(entity).name);
            entities.extend(dictionary.lineage(entity).iter().copied().map(key_of));
            let attribute_refs = dictionary
                .attribute_refs(entity)
                .filter(|attribute_ref| !is_complex || attribute_ref.owner == entity);
            places.extend(attribute_refs.zip(0..).map(|(attribute_ref, position)| {
                let declared = dictionary.attribute(attribute_ref);
                let name = declared.name.to_ascii_lowercase();
                let (owner, attribute) = (key_of(attribute_ref.owner), NameKey::of(&name));
                let aggregate = match dictionary.underlying(&declared.domain) {
                    Type::Aggregate(aggregate) => Some(aggregate),
                    _ => None,
                };
                Place {
                    is_unordered: aggregate.is_some_and(|it| {
                        matches!(it.kind, AggregateKind::Set | AggregateKind::Bag)
                    }),
                    may_repeat: aggregate
                        .is_some_and(|it| it.kind != AggregateKind::Set && !it.unique),
                    owner,
                    attribute,
                    name: name.into(),
                    part,
                    position,
                }
            }));
        }
        entities.sort_unstable();
        entities.dedup();
        let mut names: Vec<&str> = parts.iter().map(|part| &*part.name).collect();
        names.sort_unstable();
        Self {
            name: names.join("+").into(),
            is_complex,
            is_unsorted: schemas.is_unsorted(key),
            is_known,
            parts: parts.into(),
            entity_bits: entities.iter().fold(0, |bits, it| bits | it.bit()),
            entities: entities.into(),
            places: places.into(),
        }
    }

    #[inline]
    pub(crate) fn is(&self, entity: NameKey) -> bool {
        self.entity_bits & entity.bit() != 0 && self.entities.binary_search(&entity).is_ok()
    }

    #[inline]
    pub(crate) fn place(&self, owner: NameKey, attribute: NameKey) -> Option<&Place> {
        if self.entity_bits & owner.bit() == 0 {
            return None;
        }
        self.places
            .iter()
            .find(|place| place.attribute == attribute && place.owner == owner)
    }
}
