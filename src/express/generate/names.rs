//! Rust names for EXPRESS names.

use foldhash::{HashMap, HashSet};

use crate::schema::{Dictionary, EntityIndex, TypeIndex};

/// What a type cannot be called: a keyword of Rust, the words of `entities!`, and our static.
const NOT_TYPES: &str = "Self ARRAY BAG BINARY BOOLEAN DERIVED ENUMERATION GENERIC INTEGER LIST \
    LOGICAL NUMBER OF OPTIONAL REAL SCHEMA SET STRING UNIQUE";

/// The keywords of every Rust edition.
const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self static struct super trait true try type typeof unsafe unsized use virtual \
    where while yield";

/// Methods that views and builders already have, and that would clash with an accessor.
const METHODS: &str = "borrow borrow_mut builder clone clone_from clone_into deref deref_mut eq \
    fmt handle hash instance into into_record ne to_owned to_param try_into with";

fn avoiding(lists: &[&str], name: String) -> String {
    let mut words = lists.iter().flat_map(|list| list.split(' '));
    if words.any(|word| word == name) {
        name + "_"
    } else {
        name
    }
}

/// Makes a valid identifier. An EXPRESS name is one, but a name from `entities!` may be any text.
fn identifier(name: &str) -> String {
    let starts_well = name.starts_with(|c: char| c.is_ascii_alphabetic());
    let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    if starts_well {
        name
    } else {
        format!("x{name}")
    }
}

/// The name of a type or variant.
pub(super) fn camel_case(name: &str) -> String {
    let mut name = identifier(name);
    if !name.contains(|c: char| c.is_ascii_lowercase()) {
        name.make_ascii_lowercase();
    }
    let words = name.split('_').filter(|word| !word.is_empty());
    let words = words.map(|word| word[..1].to_ascii_uppercase() + &word[1..]);
    avoiding(&[NOT_TYPES], words.collect())
}

/// The name of an accessor and its setter.
pub(super) fn snake_case(name: &str) -> String {
    let name = identifier(name).into_bytes();
    let mut snake = String::new();
    for (at, letter) in name.iter().enumerate() {
        let before = at.checked_sub(1).map_or(b'_', |before| name[before]);
        let starts_word =
            before.is_ascii_lowercase() || name.get(at + 1).is_some_and(u8::is_ascii_lowercase);
        if letter.is_ascii_uppercase() && before != b'_' && starts_word {
            snake.push('_');
        }
        snake.push(letter.to_ascii_lowercase().into());
    }
    avoiding(&[KEYWORDS, METHODS], snake)
}

/// The names in use in one place.
#[derive(Default)]
pub(super) struct Scope {
    taken: HashSet<String>,
    last_numbers: HashMap<String, usize>,
}

impl Scope {
    /// Takes the name if it is free.
    pub(super) fn claim(&mut self, name: &str) -> bool {
        self.taken.insert(name.into())
    }

    /// Takes the name, or else the first that is free of `name_2`, `name_3` and so on.
    pub(super) fn numbered(&mut self, name: String) -> String {
        let mut candidate = name.clone();
        while !self.claim(&candidate) {
            let number = self.last_numbers.entry(name.clone()).or_insert(1);
            *number += 1;
            candidate = format!("{}_{number}", name.trim_end_matches('_'));
        }
        candidate
    }
}

/// The Rust names of all entities and types, so that no name depends on which are chosen.
pub(super) struct Names {
    entities: Vec<String>,
    types: Vec<String>,
}

impl Names {
    pub(super) fn of(dictionary: &Dictionary) -> Self {
        // Imported schemas can share a name. The declaration that files refer to gets it first.
        let entities = dictionary.all_entities().zip(0..).map(|(it, index)| {
            let is_hidden = dictionary.find_entity(&it.name) != Some(EntityIndex(index));
            (is_hidden, &*it.name)
        });
        let types = dictionary.types.iter().zip(0..).map(|(it, index)| {
            let is_hidden = dictionary.find_type(&it.name) != Some(TypeIndex(index));
            (is_hidden, &*it.name)
        });
        let mut all: Vec<_> = entities.chain(types).zip(0..).collect();
        all.sort_unstable();
        let (mut scope, mut entities) = (Scope::default(), vec![String::new(); all.len()]);
        for ((_, name), position) in all {
            entities[position] = scope.numbered(camel_case(name));
        }
        let types = entities.split_off(dictionary.entity_count());
        Self { entities, types }
    }

    pub(super) fn entity(&self, entity: EntityIndex) -> &str {
        &self.entities[entity.0 as usize]
    }

    pub(super) fn defined_type(&self, defined: TypeIndex) -> &str {
        &self.types[defined.0 as usize]
    }
}
