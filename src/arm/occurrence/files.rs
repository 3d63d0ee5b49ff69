//! The external files that a product definition refers to.

use indexmap::IndexSet;

use crate::arm::faults::{target, untyped};
use crate::arm::links::Link;
use crate::arm::reading::Reading;
use crate::{Instance, mim};

/// A definition names a file itself, or names a managed document whose definition does.
pub(super) fn files<'m>(reading: &mut Reading<'m>, definition: Instance<'m>) -> Vec<String> {
    let mut documents = associated_documents(reading, definition);
    for reference in reading.sources::<mim::DocumentReference>(Link::DOCUMENT, definition) {
        let Some(document) = reading.keep(target(reference, "assigned_document")) else {
            continue;
        };
        documents.push(document);
        let equivalences = reading.sources(Link::EQUIVALENCE, document);
        for equivalence in reading.allowance.bound(equivalences) {
            let equivalence: mim::DocumentProductAssociation = equivalence;
            let Some(product) = reading.keep(equivalence.related_product()) else {
                continue;
            };
            let views = reading.linked(Link::DOCUMENTED, product);
            for view in views.into_iter().chain([product]) {
                documents.extend(associated_documents(reading, view));
            }
        }
    }
    if documents.is_empty() {
        return Vec::new();
    }
    let documents = reading.allowance.bound(documents);
    let files = documents.filter_map(Instance::cast::<mim::DocumentFile>);
    let names: IndexSet<String> = files.map(|it| file_name(reading, it)).collect();
    names.into_iter().collect()
}

fn associated_documents<'m>(
    reading: &mut Reading<'m>,
    definition: Instance<'m>,
) -> Vec<Instance<'m>> {
    match definition.cast::<mim::ProductDefinitionWithAssociatedDocuments>() {
        Some(_) => reading.each_of(definition, "documentation_ids", |_, it| Ok(it)),
        None => Vec::new(),
    }
}

/// Exporters put the name in the location, or leave that empty and use the document's id.
fn file_name<'m>(reading: &mut Reading<'m>, file: mim::DocumentFile<'m>) -> String {
    let location: Option<mim::ExternalIdentificationAssignment> =
        reading.sources(Link::LOCATION, file.instance()).next();
    let names = [
        location.map(|it| reading.text(it.assigned_id())),
        Some(reading.text(file.id())),
        location.and_then(|it| source_id(reading, it.source().ok()?)),
    ];
    let mut names = names.into_iter().flatten();
    names.find(|it| !it.is_empty()).unwrap_or_default()
}

pub(super) fn source_id(
    reading: &mut Reading<'_>,
    source: mim::ExternalSource<'_>,
) -> Option<String> {
    let id = untyped(source.source_id().ok()?).as_string()?;
    Some(reading.text(Ok(id))).filter(|it| !it.is_empty())
}
