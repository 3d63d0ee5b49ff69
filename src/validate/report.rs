//! The result of a validation.

use crate::diagnostic::{Code, Diagnostic, Severity};

/// What a [`Validator`] found.
///
/// The counts are of evaluations: one for each WHERE rule and instance or value that it applies to,
/// and one for each clause of a global rule. Without a schema, only violations are counted.
///
/// [`Validator`]: super::Validator
#[derive(Clone, Debug)]
pub struct Report {
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) passed: u64,
    pub(super) failed: u64,
    pub(super) undecided: Vec<(Box<str>, u64)>,
    pub(super) unchecked: Vec<(Box<str>, u64)>,
    pub(super) schema: Option<Box<str>>,
    pub(super) with_rules: bool,
}

impl Report {
    /// Whether no diagnostic is an error, of reading or of validation.
    ///
    /// Parts of the file may not have been checked: see [`is_complete`](Self::is_complete).
    pub fn is_valid(&self) -> bool {
        self.diagnostics
            .iter()
            .all(|each| each.severity() != Severity::Error)
    }

    /// Whether the whole file was checked against all of a schema.
    ///
    /// It is false without a [schema](Self::schema), with
    /// [`Validator::structure_only`](super::Validator::structure_only), and if a warning
    /// [`Code::UNDECIDED`] names a rule or value that could not be checked. A rule that gives
    /// UNKNOWN counts as checked.
    pub fn is_complete(&self) -> bool {
        let is_undecided = |each: &Diagnostic| each.code() == Code::UNDECIDED;
        self.schema.is_some() && self.with_rules && !self.diagnostics.iter().any(is_undecided)
    }

    /// The name of the schema that was checked against. `None` if there were only the built-in
    /// entities, which have none of a schema's WHERE rules, global rules, INVERSE or UNIQUE clauses.
    pub fn schema(&self) -> Option<&str> {
        self.schema.as_deref()
    }

    /// The [diagnostics of reading](crate::Model::diagnostics), followed by those of validation in
    /// file order. A dangling reference is among the latter, as an error.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// How many instances were skipped, in whole or in part, because no schema is bound and their
    /// entities are not built in. All instances are skipped if FILE_SCHEMA names a schema in which
    /// the built-in entity names mean something else.
    pub fn unchecked(&self) -> u64 {
        self.unchecked.iter().map(|(_, count)| count).sum()
    }

    /// The types of the [unchecked](Self::unchecked) instances, with how many there are of each, in
    /// the order of their names.
    pub fn unchecked_types(&self) -> impl Iterator<Item = (&str, u64)> {
        self.unchecked.iter().map(|(name, count)| (&**name, *count))
    }

    /// How many evaluations gave TRUE.
    pub fn passed(&self) -> u64 {
        self.passed
    }

    /// How many evaluations gave FALSE.
    pub fn failed(&self) -> u64 {
        self.failed
    }

    /// How many evaluations gave UNKNOWN, which the standard allows, or could not be finished,
    /// which a warning explains.
    pub fn undecided(&self) -> u64 {
        self.undecided.iter().map(|(_, count)| count).sum()
    }

    /// The name of each undecided rule, as in [`Diagnostic::rule`], with its count, sorted by name.
    pub fn undecided_rules(&self) -> impl Iterator<Item = (&str, u64)> {
        self.undecided.iter().map(|(rule, count)| (&**rule, *count))
    }
}
