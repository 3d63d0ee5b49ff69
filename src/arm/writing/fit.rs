//! Writes an object only if all its instances fit the file's schema.

use super::draft::{Draft, Misfit};
use super::{bound_schema, file_schema};
use crate::model::Destination;
use crate::schema::{SchemaKind, bare_name};
use crate::{Error, Record, Result, Sink};

/// The entities that the first edition of AP203 has in place of later ones. Each pair has the
/// same attributes.
const OLDER_NAMES: [(&str, &str); 4] = [
    ("APPLIED_APPROVAL_ASSIGNMENT", "CC_DESIGN_APPROVAL"),
    (
        "APPLIED_DATE_AND_TIME_ASSIGNMENT",
        "CC_DESIGN_DATE_AND_TIME_ASSIGNMENT",
    ),
    (
        "APPLIED_DOCUMENT_REFERENCE",
        "CC_DESIGN_SPECIFICATION_REFERENCE",
    ),
    (
        "APPLIED_PERSON_AND_ORGANIZATION_ASSIGNMENT",
        "CC_DESIGN_PERSON_AND_ORGANIZATION_ASSIGNMENT",
    ),
];

/// Runs `write` on a draft, adapts the records to the file's schema, and then adds them to the
/// sink. If a record does not fit, nothing is added, and the error names `object` ("a group").
///
/// The schema that is bound to the model is used if there is one. Otherwise built-in facts about
/// the standard in FILE_SCHEMA are used, and whatever they do not cover is accepted. Calls may
/// nest; the outermost does the checking.
pub(crate) fn write_object<T>(
    sink: &mut impl Sink,
    object: &str,
    write: impl FnOnce(&mut Draft<'_>) -> Result<T>,
) -> Result<T> {
    let mut draft = Draft {
        destination: sink.destination(),
        records: Vec::new(),
        tolerates_missing_entities: false,
    };
    let written = write(&mut draft)?;
    let records = draft.finish(object)?;
    sink.all_or_none(|sink| {
        records
            .into_iter()
            .try_for_each(|it| sink.add(it).map(drop))
    })?;
    Ok(written)
}

impl Draft<'_> {
    fn finish(mut self, object: &str) -> Result<Vec<Record>> {
        let Destination { header, model, .. } = self.destination;
        if self.destination.is_draft {
            return Ok(self.records);
        }
        let schema = model.and_then(|it| it.types.schemas.bound.as_ref());
        let schema = schema.filter(|it| it.rules.is_from_express());
        self.use_older_names(|entity| match schema {
            Some(schema) => schema.dictionary.find_entity(entity).is_none(),
            None => header.schema_has_entity(entity) == Some(false),
        });
        let fit = match schema {
            Some(schema) => bound_schema::fit(&mut self, &schema.dictionary),
            None => file_schema::fit(&mut self),
        };
        fit.map(|()| self.records).map_err(|Misfit(fault)| {
            let named: Vec<_> = header.schemas().iter().map(|it| bare_name(it)).collect();
            let name = schema.map_or(named.join(" with "), |it| it.name().to_ascii_uppercase());
            let edition = match SchemaKind::of(&name) {
                SchemaKind::Ap203 => " (the first edition of AP203)",
                SchemaKind::Ap214 => " (AP214)",
                _ => "",
            };
            Error::invalid_value(format!(
                "cannot write {object}: the schema {name}{edition} {fault}"
            ))
        })
    }

    fn use_older_names(&mut self, lacks: impl Fn(&str) -> bool) {
        for (keyword, _) in self.records.iter_mut().flat_map(|it| &mut it.parts) {
            let names = OLDER_NAMES.iter().find(|(newer, _)| newer == keyword);
            if let Some((_, older)) = names.filter(|(newer, older)| lacks(newer) && !lacks(older)) {
                *keyword = (*older).into();
            }
        }
    }
}
