//! Links parsed schemas into one dictionary and its compiled rules.

mod algorithms;
mod budget;
mod compiler;
mod declared;
mod entities;
mod expressions;
mod linker;
mod scopes;
mod shortcuts;
mod types;
mod walks;

use std::cell::RefCell;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use self::budget::Budget;
use self::linker::Linker;
use self::scopes::{Item, Scopes};
use super::ast;
use super::sources::Sources;
use crate::diagnostic::{Diagnostic, Result};
use crate::schema::{Dictionary, NameKey, Rules, Schema, TypeIndex, TypeName};

/// Links the first schema. The others are all that it imports, directly or not.
pub(super) fn link(
    sources: &Sources,
    schemas: &[ast::Schema],
    warnings: Vec<Diagnostic>,
) -> Result<Schema> {
    let mut findings = Vec::new();
    let budget = Budget::for_text(sources.len());
    let mut linker = Linker {
        sources,
        scopes: Scopes::new(sources, schemas, &budget, &mut findings),
        budget,
        findings: RefCell::new(findings),
        dictionary: Dictionary::new("", Vec::new(), Vec::new()),
        rules: Rules::default(),
        members: Vec::new(),
        items: HashMap::default(),
        derived_attribute_refs: HashSet::default(),
    };
    let name = linker.text(schemas[0].name);
    linker.dictionary = Dictionary::new(name, linker.entities(), linker.defined_types());
    let order = linker.supertypes_first();
    linker.refuse_circular_types();
    linker.charge_for_inheritance(&order);
    linker.stop_at_errors()?;
    linker.publish_names(schemas);
    linker.declare_members(&order);
    linker.compile();
    linker.stop_at_errors()?;
    linker.rules.declarations = linker.scopes.declarations;
    linker.rules.warnings = [warnings, sources.locate(linker.take_findings())].concat();
    Ok(Schema {
        dictionary: Arc::new(linker.dictionary),
        rules: Arc::new(linker.rules),
    })
}

impl Linker<'_> {
    /// Fills the tables of names that files and rules look up.
    fn publish_names(&mut self, schemas: &[ast::Schema]) {
        let entities = self
            .scopes
            .entities
            .iter()
            .map(|(e, scope)| (e.name, *scope));
        let types = self.scopes.types.iter().map(|(t, scope)| (t.name, *scope));
        let qualified = entities.chain(types).map(|(name, scope)| {
            let schema = &schemas[self.scopes.outwards(scope).last().unwrap_or(0)];
            let spelling = format!("{}.{}", self.text(schema.name), self.text(name));
            spelling.to_ascii_uppercase().into()
        });
        self.rules.spellings = TypeName::SIMPLE
            .map(Box::from)
            .into_iter()
            .chain(qualified)
            .collect();
        let keys = self
            .rules
            .spellings
            .iter()
            .map(|spelling| NameKey::of(spelling));
        self.rules.type_names = keys.zip((0..).map(TypeName)).collect();

        for (index, schema) in schemas.iter().enumerate() {
            for &(name, item) in self.scopes.scopes[index].items.values() {
                let type_name = match item {
                    Item::Entity(entity) => TypeName::entity(entity),
                    Item::Type(defined) => TypeName::defined(&self.dictionary, defined),
                    _ => continue,
                };
                let spelling = format!("{}.{}", self.text(schema.name), self.text(name));
                self.rules
                    .type_names
                    .insert(NameKey::of(&spelling), type_name);
                // A keyword in a Part 21 file is resolved in the first schema.
                match item {
                    Item::Entity(entity) if index == 0 => {
                        self.dictionary.name_entity(name.key, entity)
                    }
                    Item::Type(defined) if index == 0 => {
                        self.dictionary.name_type(name.key, defined)
                    }
                    _ => {}
                }
            }
        }
        for (index, (defined, _)) in (0..).zip(&self.scopes.types) {
            if let ast::Type::Constructed(list) = &defined.underlying
                && !list.is_select
            {
                for item in &list.items {
                    self.items.entry(item.key).or_insert(TypeIndex(index));
                }
            }
        }
    }

    fn compile(&mut self) {
        let (algorithms, globals) = self.algorithms();
        (self.rules.algorithms, self.rules.globals) = (algorithms, globals);
        self.rules.constants = self.constants();
        self.rules.types = self.type_rules();
        self.rules.entities = self.entity_rules();
        self.constrain_subtypes();
    }
}
