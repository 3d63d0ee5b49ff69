//! What FILE_SCHEMA says about the schema that a file is checked against.

use super::describe::Cut;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::Model;
use crate::schema::bare_name;

/// Parts of the names of schemas that are built on the same resources as the built-in entities.
const KINDRED: [&str; 6] = [
    "AP2",
    "_MIM",
    "AUTOMOTIVE_DESIGN",
    "CONFIG_CONTROL",
    "CONFIGURATION_CONTROL",
    "PDM_SCHEMA",
];

/// The first edition of AP210 has the names of its later entities, with other supertypes.
const EARLY_AP210: &str = "ELECTRONIC_ASSEMBLY_INTERCONNECT_AND_PACKAGING_DESIGN";

fn names<'m>(model: &'m Model<'_>) -> impl Iterator<Item = &'m str> {
    model
        .header()
        .schemas()
        .iter()
        .map(|entry| bare_name(entry))
}

/// Whether names such as `product` may mean something else in the file than the built-in entities.
pub(super) fn is_foreign(model: &Model<'_>, not_built_in: usize) -> bool {
    let names: Vec<_> = names(model).map(str::to_ascii_uppercase).collect();
    let differs = |name: &String| name == EARLY_AP210 || name.split('_').any(|word| word == "ARM");
    let is_kindred = |name: &String| KINDRED.iter().any(|part| name.contains(part));
    let are_kindred = !names.is_empty() && names.iter().all(is_kindred);
    names.iter().any(differs) || !are_kindred && not_built_in > model.len() / 2
}

pub(super) fn mismatch(model: &Model<'_>) -> Option<Diagnostic> {
    let (used, first) = (model.schema().name(), Cut(names(model).next()?, 200));
    let message = format!("FILE_SCHEMA names `{first}`, but the file is checked against `{used}`");
    let is_named = names(model).any(|name| name.eq_ignore_ascii_case(used));
    (!is_named).then(|| Diagnostic::warning(Code::SCHEMA_MISMATCH, message))
}
