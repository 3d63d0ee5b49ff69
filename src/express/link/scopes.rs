//! Resolves names to declarations, within a schema and across USE FROM and REFERENCE FROM.

use foldhash::{HashMap, HashSet};

use super::budget::{ALLOCATION_STEPS, Budget};
use crate::diagnostic::{Code, Diagnostic};
use crate::express::ast::{self, AlgorithmKind, Declaration, Name};
use crate::express::sources::Sources;
use crate::schema::{DeclarationCounts, EntityIndex, NameKey, TypeIndex};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Item {
    Entity(EntityIndex),
    Type(TypeIndex),
    Algorithm(u32),
    Constant(u32),
}

/// A schema or algorithm. The schemas come first, in their own order.
pub(super) type ScopeIndex = usize;

#[derive(Default)]
pub(super) struct Scope {
    parent: Option<ScopeIndex>,
    pub(super) items: HashMap<NameKey, (Name, Item)>,
    /// What other schemas can import: its own declarations, and those that it uses.
    exports: Vec<(Name, Item)>,
    exported: HashSet<NameKey>,
}

/// A declaration, and the scope that the names in it are looked up from.
pub(super) type Scoped<'a, T> = (&'a T, ScopeIndex);

/// The declarations of all schemas, numbered.
#[derive(Default)]
pub(super) struct Scopes<'a> {
    pub(super) scopes: Vec<Scope>,
    pub(super) entities: Vec<Scoped<'a, ast::Entity>>,
    pub(super) types: Vec<Scoped<'a, ast::DefinedType>>,
    pub(super) algorithms: Vec<Scoped<'a, ast::Algorithm>>,
    pub(super) constants: Vec<Scoped<'a, ast::Variable>>,
    pub(super) constraints: Vec<(Name, Scoped<'a, ast::Subtypes>)>,
    /// The counts of the first schema.
    pub(super) declarations: DeclarationCounts,
    repeated: Vec<Name>,
}

impl<'a> Scopes<'a> {
    pub(super) fn new(
        sources: &Sources,
        schemas: &'a [ast::Schema],
        budget: &Budget,
        errors: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut all = Self::default();
        all.scopes.resize_with(schemas.len(), Scope::default);
        for (scope, schema) in schemas.iter().enumerate() {
            all.declare(&schema.declarations, scope);
            if scope == 0 {
                all.declarations = all.count();
            }
        }
        let missing = all.import(schemas, budget);
        let mut report = |name: &Name, fault: &str| {
            let message = format!("`{}` {fault}", sources.text(name.span));
            errors.push(Diagnostic::error(Code::EXPRESS_NAME, message).at(name.span.start as u64));
        };
        for name in &all.repeated {
            report(name, "is declared twice");
        }
        for (name, schema) in &missing {
            report(
                name,
                &format!("is not in schema {}", sources.text(schema.span)),
            );
        }
        all
    }

    fn count(&self) -> DeclarationCounts {
        let count = |test: fn(&AlgorithmKind) -> bool| {
            self.algorithms
                .iter()
                .filter(|(a, _)| test(&a.kind))
                .count()
        };
        DeclarationCounts {
            entities: self.entities.len(),
            types: self.types.len(),
            functions: count(|kind| matches!(kind, AlgorithmKind::Function(_))),
            rules: count(|kind| matches!(kind, AlgorithmKind::Rule(..))),
        }
    }

    fn declare(&mut self, declarations: &'a [Declaration], scope: ScopeIndex) {
        fn push<T>(list: &mut Vec<T>, item: T) -> u32 {
            list.push(item);
            list.len() as u32 - 1
        }
        for declaration in declarations {
            match declaration {
                Declaration::Entity(entity) => {
                    let index = EntityIndex(push(&mut self.entities, (entity, scope)));
                    self.define(scope, entity.name, Item::Entity(index));
                }
                Declaration::Type(defined) => {
                    let index = TypeIndex(push(&mut self.types, (defined, scope)));
                    self.define(scope, defined.name, Item::Type(index));
                }
                Declaration::Constant(constant) => {
                    let index = push(&mut self.constants, (constant, scope));
                    for &name in &constant.names {
                        self.define(scope, name, Item::Constant(index));
                    }
                }
                Declaration::Constraint(entity, subtypes) => {
                    self.constraints.push((*entity, (subtypes, scope)));
                }
                Declaration::Algorithm(algorithm) => {
                    let inner = self.scopes.len();
                    self.scopes.push(Scope {
                        parent: Some(scope),
                        ..Scope::default()
                    });
                    let index = push(&mut self.algorithms, (algorithm, inner));
                    // Nothing can refer to a rule, so its name clashes with none.
                    if !matches!(algorithm.kind, AlgorithmKind::Rule(..)) {
                        self.define(scope, algorithm.name, Item::Algorithm(index));
                    }
                    self.declare(&algorithm.declarations, inner);
                }
            }
        }
    }

    fn define(&mut self, scope: ScopeIndex, name: Name, item: Item) {
        if !self.scopes[scope].add(name, item, true) {
            self.repeated.push(name);
        }
    }

    /// Follows the interfaces, which may form cycles, until no schema gains a name. Returns the
    /// imported names that were not found, each with the schema that lacks it.
    fn import(&mut self, schemas: &[ast::Schema], budget: &Budget) -> Vec<(Name, Name)> {
        let by_name: HashMap<_, _> = schemas.iter().map(|s| s.name.key).zip(0..).collect();
        let mut links = Vec::new();
        for (scope, schema) in schemas.iter().enumerate().rev() {
            for interface in &schema.interfaces {
                let foreign: ScopeIndex = by_name[&interface.schema.key];
                links.push((scope, foreign, interface, interface.items.clone(), 0));
            }
        }
        let mut progress = true;
        while std::mem::take(&mut progress) {
            for (scope, foreign, interface, wanted, seen) in &mut links {
                if !budget.spend(1 + wanted.len()) {
                    break;
                }
                let foreign = &self.scopes[*foreign];
                let mut found = Vec::new();
                wanted.retain(|(name, local)| {
                    let item = foreign.items.get(&name.key);
                    found.extend(item.map(|(_, item)| (*local, *item)));
                    item.is_none()
                });
                if interface.items.is_empty() {
                    found.extend(foreign.exports[*seen..].iter().filter(|(_, item)| {
                        !interface.is_use || matches!(item, Item::Entity(_) | Item::Type(_))
                    }));
                    budget.spend(foreign.exports.len() - *seen);
                    *seen = foreign.exports.len();
                }
                progress |= !found.is_empty();
                for (name, item) in found {
                    if self.scopes[*scope].add(name, item, interface.is_use) {
                        budget.spend(ALLOCATION_STEPS);
                    }
                }
            }
        }
        let missing = links.into_iter().flat_map(|(_, _, interface, wanted, _)| {
            wanted.into_iter().map(|(name, _)| (name, interface.schema))
        });
        missing.collect()
    }

    /// The scope and those around it, ending with its schema.
    pub(super) fn outwards(&self, scope: ScopeIndex) -> impl Iterator<Item = ScopeIndex> {
        std::iter::successors(Some(scope), |&scope| self.scopes[scope].parent)
    }

    pub(super) fn find(&self, scope: ScopeIndex, key: NameKey) -> Option<Item> {
        self.outwards(scope)
            .find_map(|scope| Some(self.scopes[scope].items.get(&key)?.1))
    }
}

impl Scope {
    /// Returns whether the name was free. If not, it keeps its first meaning.
    fn add(&mut self, name: Name, item: Item, export: bool) -> bool {
        let before = self.items.len();
        let meaning = self.items.entry(name.key).or_insert((name, item)).1;
        if export && meaning == item && self.exported.insert(name.key) {
            self.exports.push((name, item));
        }
        self.items.len() > before
    }
}
