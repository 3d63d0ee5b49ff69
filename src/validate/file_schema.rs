//! Compares FILE_SCHEMA with the schema that a file is checked against.

use super::describe::Truncated;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::Model;
use crate::schema::{SchemaKind, bare_name};

fn names<'m>(model: &'m Model<'_>) -> impl Iterator<Item = &'m str> {
    model
        .header()
        .schemas()
        .iter()
        .map(|entry| bare_name(entry))
}

/// Whether names such as `product` may mean something else in the file than the built-in entities.
pub(super) fn is_foreign(model: &Model<'_>, not_built_in: usize) -> bool {
    use SchemaKind::{Ap210e1, Arm, Ifc, Unknown};
    let entries = model.header().schemas();
    let mut kinds = entries.iter().map(|entry| SchemaKind::of(entry));
    let differs = kinds.clone().any(|kind| matches!(kind, Ap210e1 | Arm));
    let is_unrelated = entries.is_empty() || kinds.any(|kind| matches!(kind, Ifc | Unknown));
    differs || is_unrelated && not_built_in > model.len() / 2
}

pub(super) fn mismatch(model: &Model<'_>) -> Option<Diagnostic> {
    let (used, first) = (model.schema().name(), Truncated(names(model).next()?, 200));
    let message = format!("FILE_SCHEMA names `{first}`, but the file is checked against `{used}`");
    let is_named = names(model).any(|name| name.eq_ignore_ascii_case(used));
    (!is_named).then(|| Diagnostic::warning(Code::SCHEMA_MISMATCH, message))
}
