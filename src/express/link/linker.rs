//! The state of linking, and the reporting of faulty names. The sibling files add the passes.

use std::cell::RefCell;

use foldhash::{HashMap, HashSet};

use super::budget::Budget;
use super::scopes::{Item, ScopeIndex, Scopes};
use crate::diagnostic::{Code, Diagnostic, Log, Result, Severity};
use crate::express::ast::Name;
use crate::express::sources::Sources;
use crate::schema::{
    AttributeId, AttributeRef, Dictionary, EntityIndex, NameKey, Rules, TypeIndex,
};

/// How many diagnostics of each code are listed.
const MAX_LISTED: usize = 100;

/// The entity of which a value, or each of its elements, is declared to be an instance.
pub(super) type Hint = Option<EntityIndex>;

/// An explicit, derived or inverse attribute of an entity.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub(super) key: NameKey,
    pub(super) id: AttributeId,
    pub(super) hint: Hint,
}

pub(super) struct Linker<'a> {
    pub(super) sources: &'a Sources,
    pub(super) scopes: Scopes<'a>,
    pub(super) budget: Budget,
    pub(super) findings: RefCell<Vec<Diagnostic>>,
    pub(super) dictionary: Dictionary,
    pub(super) rules: Rules,
    /// The attributes of every kind that each entity declares or redeclares.
    pub(super) members: Vec<Vec<Member>>,
    /// Enumeration items, each with the first type that has it.
    pub(super) items: HashMap<NameKey, TypeIndex>,
    /// The explicit attributes that some subtype redeclares as derived.
    pub(super) derived_attribute_refs: HashSet<AttributeRef>,
}

impl<'a> Linker<'a> {
    pub(super) fn text(&self, name: Name) -> &'a str {
        self.sources.text(name.span)
    }

    /// Records a diagnostic about a name, and returns its message.
    pub(super) fn report(&self, severity: Severity, name: Name, fault: &str) -> String {
        let message = format!("`{}` {fault}", self.text(name));
        let finding = Diagnostic::new(severity, Code::EXPRESS_NAME, &message);
        self.findings
            .borrow_mut()
            .push(finding.at(name.span.start as u64));
        message
    }

    pub(super) fn error(&self, name: Name, fault: &str) {
        self.report(Severity::Error, name, fault);
    }

    pub(super) fn take_findings(&self) -> Vec<Diagnostic> {
        let mut findings = self.findings.take();
        findings.sort_by_key(|finding| finding.offset);
        findings.dedup();
        let mut log = Log::new(MAX_LISTED);
        findings.into_iter().for_each(|finding| log.push(finding));
        log.entries
    }

    pub(super) fn stop_at_errors(&self) -> Result<()> {
        if let Some(refusal) = self.budget.refusal() {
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

    pub(super) fn entity(&self, scope: ScopeIndex, name: Name) -> Option<EntityIndex> {
        match self.scopes.find(scope, name.key) {
            Some(Item::Entity(entity)) => return Some(entity),
            Some(_) => self.error(name, "is not an entity"),
            None => self.error(name, "is not declared"),
        }
        None
    }
}
