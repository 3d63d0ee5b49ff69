//! The state and the helpers that all rules share.

use std::borrow::Cow;

use crate::arm::faults::diagnose;
use crate::arm::reading::Reading;
use crate::mim::{self, View};
use crate::{Code, Diagnostic, Error, Instance, Model, Result, Severity};

pub(super) struct Checker<'m> {
    pub(super) model: &'m Model<'m>,
    pub(super) reading: Reading<'m>,
    pub(super) severity: Severity,
    pub(super) found: Vec<Diagnostic>,
}

pub(super) fn is<'m, V: View<'m>>(instance: &Instance<'m>) -> bool {
    instance.cast::<V>().is_some()
}

impl<'m> Checker<'m> {
    pub(super) fn all<V: View<'m>>(&self) -> impl Iterator<Item = V> + use<'m, V> {
        let all: Vec<V> = self.model.all().collect();
        self.reading.allowance.bound(all)
    }

    /// Whether a string equals the prescribed one. `None` if it cannot be read.
    pub(super) fn equals(&self, text: Result<Cow<'_, str>>, prescribed: &str) -> Option<bool> {
        Some(self.reading.required(text).ok()? == prescribed)
    }

    pub(super) fn named(&self, items: &[Instance<'m>], name: &str) -> Vec<Instance<'m>> {
        let items = self.reading.allowance.bound(items);
        let items = items.filter_map(|it| it.cast::<mim::RepresentationItem>());
        let named = items.filter(|it| self.equals(it.name(), name) == Some(true));
        named.map(|it| it.instance()).collect()
    }

    pub(super) fn report(&mut self, error: &Error) {
        self.found.push(diagnose(error, Severity::Warning));
    }

    /// Reports a violation if `holds` is false. `None` means that the rule could not be evaluated.
    pub(super) fn require(
        &mut self,
        holds: impl Into<Option<bool>>,
        instance: Instance<'_>,
        rule: &str,
        demand: &str,
    ) {
        if holds.into() == Some(false) && !self.reading.allowance.is_overdrawn() {
            let message = format!(
                "{} {} breaks {rule}: {demand}",
                instance.id(),
                instance.type_name()
            );
            let mut violation = Diagnostic::new(self.severity, Code::MODULE_RULE, message);
            violation.rule = Some(rule.into());
            self.found.push(violation.about(instance.id()));
        }
    }

    /// Whether a name in FILE_SCHEMA starts with one of these prefixes.
    pub(super) fn follows(&self, names: &[&str]) -> bool {
        let schemas = self
            .model
            .header()
            .schemas()
            .iter()
            .map(|it| it.trim().to_ascii_uppercase());
        schemas
            .into_iter()
            .any(|schema| names.iter().any(|name| schema.starts_with(name)))
    }
}
