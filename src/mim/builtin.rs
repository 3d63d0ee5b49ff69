//! The built-in dictionary: the entities that have views, and then those of the table.
//!
//! Only the names are indexed up front. An entity is declared when it is first used.

use std::sync::{LazyLock, OnceLock};

use super::declaration::Declaration;
use super::entities::BUILT_IN;
use super::register::Numbering;
use super::table::{self, EDITIONS};
use crate::schema::{Dictionary, Entity, EntityIndex, Schema, SchemaKind, Source, TypeIndex};

static VIEWS: LazyLock<Vec<&Declaration>> =
    LazyLock::new(|| declarations().filter(|it| it.is_entity()).collect());

pub(super) fn declarations() -> impl Iterator<Item = &'static Declaration> {
    BUILT_IN.iter().flat_map(|part| part.all).copied()
}

impl Schema {
    /// The entities of [`mim`](crate::mim), and those without a view that exporters use.
    ///
    /// Where the standards differ, this follows the latest edition of AP242.
    /// [`Model::schema`](crate::Model::schema) follows the standard that the file names.
    pub fn builtin() -> &'static Schema {
        static SCHEMA: LazyLock<Schema> = LazyLock::new(|| Schema::new(dictionary()));
        &SCHEMA
    }
}

fn dictionary() -> Dictionary {
    let views = VIEWS.iter().map(|view| view.name.key);
    let names = views.chain(table::entities().iter().map(|line| line.key));
    let mut dictionary = Dictionary::deferred("builtin", names, Source { declare, edition });
    for (view, index) in VIEWS.iter().zip(0..) {
        for short_name in view.short_names {
            dictionary.add_short_name(short_name, EntityIndex(index));
        }
    }
    for (line, index) in table::entities().iter().zip(VIEWS.len() as u32..) {
        if let Some(short_name) = line.short_name() {
            dictionary.add_short_name(short_name, EntityIndex(index));
        }
    }
    let types = || declarations().filter(|it| !it.is_entity());
    for (defined, index) in types().zip(0..) {
        dictionary.name_type(defined.name.key, TypeIndex(index));
    }
    let types = types().filter_map(|it| ByName(&dictionary).defined_type(it));
    dictionary.types = types.collect();
    dictionary
}

fn declare(dictionary: &Dictionary, kind: SchemaKind, index: EntityIndex) -> Entity {
    let index = index.0 as usize;
    let Some(view) = VIEWS.get(index) else {
        return table::line(index - VIEWS.len(), kind).entity(dictionary);
    };
    let mut entity = ByName(dictionary).entity(view);
    if let Some(line) = table::addition(view.name.key) {
        line.add_to(&mut entity, dictionary);
    }
    entity
}

fn edition(kind: SchemaKind) -> &'static Schema {
    static SCHEMAS: [OnceLock<Schema>; EDITIONS.len()] = [const { OnceLock::new() }; _];
    let usual = Schema::builtin();
    match EDITIONS.iter().position(|&(_, it)| it == kind) {
        Some(index) => SCHEMAS[index].get_or_init(|| Schema::new(usual.dictionary.anew(kind))),
        None => usual,
    }
}

/// Numbers built-in declarations by looking up their names in the dictionary.
struct ByName<'d>(&'d Dictionary);

impl Numbering for ByName<'_> {
    fn index(&mut self, declaration: &'static Declaration) -> u32 {
        let index = match declaration.is_entity() {
            true => self
                .0
                .find_entity_by_key(declaration.name.key)
                .map(|it| it.0),
            false => self.0.find_type(declaration.name.text).map(|it| it.0),
        };
        index.expect("built-in declarations refer only to each other")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The model relies on this: it treats any longer keyword as a long name.
    #[test]
    fn short_names_have_at_most_six_characters() {
        let of_views = VIEWS.iter().flat_map(|view| view.short_names).copied();
        let of_table = table::entities().iter().filter_map(|it| it.short_name());
        assert_eq!(of_views.chain(of_table).map(str::len).max(), Some(6));
    }

    #[test]
    fn every_entity_can_be_declared_in_every_edition_and_has_its_name_to_itself() {
        let kinds = EDITIONS.iter().map(|&(_, kind)| kind);
        for kind in kinds.chain([SchemaKind::Unknown]) {
            let dictionary = &edition(kind).dictionary;
            for (entity, index) in dictionary.all_entities().zip((0..).map(EntityIndex)) {
                let found = dictionary.find_entity(&entity.name);
                assert_eq!(found, Some(index), "{} is declared twice", entity.name);
                let lineage = dictionary.lineage(index);
                for redeclared in &entity.redeclarations {
                    assert!(
                        lineage.contains(&redeclared.attribute_ref.owner),
                        "{}",
                        entity.name
                    );
                }
            }
        }
    }
}
