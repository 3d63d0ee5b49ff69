//! From parsed schemas to one dictionary and its rules.

mod algorithms;
mod compiler;
mod declared;
mod effort;
mod entities;
mod expressions;
mod scopes;
mod shortcuts;
mod types;
mod walks;

use std::cell::RefCell;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use self::effort::Effort;
use self::entities::Member;
use self::scopes::{Item, ScopeIndex, Scopes};
use super::ast::{self, Name};
use super::sources::Sources;
use crate::diagnostic::{Code, Diagnostic, Log, Result, Severity};
use crate::schema::{
    AttributeRef, Dictionary, EntityIndex, NameKey, Rules, Schema, TypeIndex, TypeName,
};

/// How many findings of a kind are listed.
const MAX_LISTED: usize = 100;

/// Links the first schema. The others are all that it imports, directly or not.
pub(super) fn link(
    sources: &Sources,
    schemas: &[ast::Schema],
    warnings: Vec<Diagnostic>,
) -> Result<Schema> {
    let mut findings = Vec::new();
    let effort = Effort::for_text(sources.len());
    let mut linker = Linker {
        sources,
        scopes: Scopes::new(sources, schemas, &effort, &mut findings),
        effort,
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
    linker.pay_for_inheritance(&order);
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

struct Linker<'a> {
    sources: &'a Sources,
    scopes: Scopes<'a>,
    effort: Effort,
    findings: RefCell<Vec<Diagnostic>>,
    dictionary: Dictionary,
    rules: Rules,
    /// The attributes of every kind that each entity declares or redeclares.
    members: Vec<Vec<Member>>,
    /// Enumeration items, each with the first type that has it.
    items: HashMap<NameKey, TypeIndex>,
    /// The attributes that some subtype computes instead of storing them.
    derived_attribute_refs: HashSet<AttributeRef>,
}

impl<'a> Linker<'a> {
    fn text(&self, name: Name) -> &'a str {
        self.sources.text(name.span)
    }

    /// Notes what is wrong with a name, and returns the message.
    fn report(&self, severity: Severity, name: Name, fault: &str) -> String {
        let message = format!("`{}` {fault}", self.text(name));
        let finding = Diagnostic::new(severity, Code::EXPRESS_NAME, &message);
        self.findings
            .borrow_mut()
            .push(finding.at(name.span.start as u64));
        message
    }

    fn error(&self, name: Name, fault: &str) {
        self.report(Severity::Error, name, fault);
    }

    fn take_findings(&self) -> Vec<Diagnostic> {
        let mut findings = self.findings.take();
        findings.sort_by_key(|finding| finding.offset);
        findings.dedup();
        let mut log = Log::new(MAX_LISTED);
        findings.into_iter().for_each(|finding| log.push(finding));
        log.entries
    }

    fn stop_at_errors(&self) -> Result<()> {
        if let Some(refusal) = self.effort.refusal() {
            return Err(self.sources.error(vec![refusal]));
        }
        if self
            .findings
            .borrow()
            .iter()
            .any(|finding| finding.severity == Severity::Error)
        {
            return Err(self.sources.error(self.take_findings()));
        }
        Ok(())
    }

    fn entity(&self, scope: ScopeIndex, name: Name) -> Option<EntityIndex> {
        match self.scopes.find(scope, name.key) {
            Some(Item::Entity(entity)) => return Some(entity),
            Some(_) => self.error(name, "is not an entity"),
            None => self.error(name, "is not declared"),
        }
        None
    }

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
                // In a file, a name means what it means in the first schema.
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
