//! Helpers for copying instances into a new model.
//!
//! Transforms print text and parse it again, so each result is a model that reading could give.

use std::path::Path;
use std::sync::Arc;

use foldhash::HashSet;

use crate::diagnostic::{Code, Diagnostic, Log, Result, Severity};
use crate::model::{Instance, Model};
use crate::read::Reader;
use crate::syntax::{TapeSlice, number, string};

/// Parses `text` with the limits, encoding and schema of the model `like`.
pub(super) fn parse(
    like: &Model<'_>,
    text: Vec<u8>,
    path: Option<Arc<Path>>,
) -> Result<Model<'static>> {
    let reader = Reader::new().recover().limits(like.limits);
    let reader = reader.encoding(like.encoding.name())?;
    match &like.types.schemas.bound {
        Some(schema) => reader.schema(schema).parse_owned(text, path),
        None => reader.parse_owned(text, path),
    }
}

/// Replaces a model by the parse of `text`, keeping the container and UTF-16 form of its file.
pub(super) fn replace_text(model: &mut Model<'_>, text: Vec<u8>) -> Result<()> {
    let mut new = parse(model, text, model.source.path.clone())?;
    new.edits.is_revised = model.edits.is_revised || *new.source.text != *model.source.text;
    new.source.container = model.source.container;
    new.source.utf16 = model.source.utf16;
    let old = std::mem::replace(model, new);
    model.source.archive = old.source.archive;
    Ok(())
}

/// The number in a reference that is dangling or external, and so has no slot.
pub(super) fn unresolved_number(value: TapeSlice<'_>) -> Option<u64> {
    match value.token() {
        Some(text @ [b'#' | b'@', b'0'..=b'9', ..]) => number::name(text),
        _ => value.id().map(|id| id.0),
    }
}

pub(super) fn unresolved_numbers(instance: Instance<'_>) -> impl Iterator<Item = u64> {
    let TapeSlice { text, words } = instance.tape();
    words
        .chunks(1)
        .filter_map(move |words| unresolved_number(TapeSlice { text, words }))
}

pub(super) fn warning(model: &Model<'_>, code: Code, message: impl Into<String>) -> Diagnostic {
    Diagnostic {
        file: model.source.path.clone(),
        ..Diagnostic::warning(code, message)
    }
}

/// Warnings about what is lost when some instances are printed into another file. `is_copied`
/// tests for one of them, and `copied` lists them all in file order.
pub(super) fn losses<'m, I: IntoIterator<Item = Instance<'m>>>(
    model: &'m Model<'m>,
    is_copied: impl Fn(Instance<'_>) -> bool,
    copied: impl FnOnce() -> I,
) -> Vec<Diagnostic> {
    let mut losses = Log::new(model.limits.repeats);
    let undecodable = model.diagnostics().iter();
    let undecodable = undecodable.filter(|found| found.code == Code::UNDECODABLE_TEXT);
    for found in undecodable.clone() {
        let instance = found.instance.and_then(|id| model.get(id));
        losses.extend(instance.is_some_and(&is_copied).then(|| Diagnostic {
            code: Code::LEFT_OUT,
            severity: Severity::Warning,
            omitted: 0,
            ..found.clone()
        }));
    }
    // Reading only counts the findings past the `repeats` limit, so those must be found again.
    if let Some(last) = undecodable.clone().find(|found| found.omitted > 0) {
        let listed: HashSet<_> = undecodable.filter_map(|found| found.instance).collect();
        let is_unlisted = |it: &Instance<'_>| !listed.contains(&it.id()) && is_undecodable(*it);
        for instance in copied().into_iter().filter(is_unlisted) {
            losses.warn(Code::LEFT_OUT, |code| {
                warning(model, code, last.message()).about(instance.id())
            });
        }
    }
    let mut losses = losses.entries;
    let mut owners = model
        .outline
        .scopes
        .iter()
        .filter_map(|scope| model.get(scope.owner));
    if owners.any(&is_copied) {
        let message = "the scopes are left out, and their members kept";
        losses.push(warning(model, Code::LEFT_OUT, message));
    }
    if model.signatures().next().is_some() {
        let message = "the signatures are left out, since they would not hold for the new file";
        losses.push(warning(model, Code::LEFT_OUT, message));
    }
    losses
}

/// Whether one of its strings has bytes that are no text in the file's encoding.
fn is_undecodable(instance: Instance<'_>) -> bool {
    let TapeSlice { text, words } = instance.tape();
    let tokens = words
        .chunks(1)
        .filter_map(|words| TapeSlice { text, words }.token());
    tokens.filter(|token| token.starts_with(b"'")).any(|token| {
        let (_, defect) = string::decode(string::body(token).0, instance.model().encoding);
        defect == Some(string::Defect::Undecodable)
    })
}
