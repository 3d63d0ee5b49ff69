//! Looks up keywords in the bound schema, and then in the built-in one.

use crate::schema::{Dictionary, EntityIndex, NameKey, Schema, SchemaKind};
use crate::syntax::grammar::PART;

/// The most characters that a short name has.
const SHORT_NAME: usize = 6;

/// The dictionaries that a keyword is looked up in.
#[derive(Clone, Debug)]
pub(crate) struct Schemas {
    pub(crate) bound: Option<Schema>,
    /// A function, so that the dictionary is built only if a type is looked up.
    pub(super) builtin: fn() -> &'static Schema,
    /// What FILE_SCHEMA names. It decides where editions declare an entity differently.
    pub(super) kind: SchemaKind,
}

impl Schemas {
    /// The caller supplies the built-in schema, which is declared in the higher layer `mim`.
    pub(crate) fn new(builtin: fn() -> &'static Schema) -> Self {
        Self {
            bound: None,
            builtin,
            kind: SchemaKind::Unknown,
        }
    }

    /// The schema that is searched first.
    pub(crate) fn first(&self) -> &Schema {
        self.bound
            .as_ref()
            .unwrap_or_else(|| self.builtin_edition())
    }

    fn builtin_edition(&self) -> &'static Schema {
        let usual = (self.builtin)();
        usual.dictionary.edition(self.kind).unwrap_or(usual)
    }

    pub(super) fn find(&self, keyword: &str) -> Option<(&Dictionary, EntityIndex)> {
        let in_bound = |name: &str| {
            let bound = &*self.bound.as_ref()?.dictionary;
            Some((bound, bound.find_entity(name)?))
        };
        in_bound(keyword).or_else(|| {
            let builtin = &*self.builtin_edition().dictionary;
            let entity = builtin.find_entity(keyword)?;
            // The built-in dictionary has short names that an EXPRESS schema lacks.
            in_bound(&builtin.entity(entity).name).or(Some((builtin, entity)))
        })
    }

    fn known_name(&self, keyword: &str) -> Option<&str> {
        self.find(keyword)
            .map(|(dictionary, entity)| &*dictionary.entity(entity).name)
    }

    pub(crate) fn long_name(&self, keyword: &str) -> String {
        self.known_name(keyword)
            .unwrap_or(keyword)
            .to_ascii_uppercase()
    }

    pub(crate) fn key(&self, keyword: &str) -> NameKey {
        if self.bound.is_none() && keyword.len() > SHORT_NAME {
            return NameKey::of(keyword);
        }
        NameKey::of(self.known_name(keyword).unwrap_or(keyword))
    }

    /// Whether the parts in a key are known to be out of order. Parts sort by their long names, so
    /// the order cannot be judged if short names are mixed with an unknown keyword.
    pub(crate) fn is_unsorted(&self, key: &[u8]) -> bool {
        let keywords = keywords(key);
        let is_short = |keyword| {
            self.known_name(keyword)
                .is_some_and(|n| n.len() != keyword.len())
        };
        let is_unknown = |keyword| self.known_name(keyword).is_none();
        let is_sorted = match keywords.clone().any(|keyword| keyword.len() <= SHORT_NAME) {
            true if keywords.clone().nth(1).is_none() => true,
            true => keywords
                .clone()
                .map(|keyword| self.long_name(keyword))
                .is_sorted(),
            false => keywords.clone().is_sorted(),
        };
        !(is_sorted || keywords.clone().any(is_short) && keywords.clone().any(is_unknown))
    }
}

/// Splits the key of an interned type into the keywords of its parts.
pub(super) fn keywords(key: &[u8]) -> impl Iterator<Item = &str> + Clone {
    let key = str::from_utf8(key).unwrap_or_default();
    key.split(char::from(PART))
        .filter(|keyword| !keyword.is_empty())
}
