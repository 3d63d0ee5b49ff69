//! The external files that a product definition refers to.

use indexmap::IndexSet;

use crate::arm::faults::{target, untyped};
use crate::arm::links::Link;
use crate::arm::reading::Reading;
use crate::{Instance, mim};

/// The documents of a definition, and the definitions of the document products that contain them.
///
/// A definition refers to a file either directly, or through a managed document.
pub(super) fn documents<'m>(
    reading: &mut Reading<'m>,
    definition: Instance<'m>,
) -> Vec<Instance<'m>> {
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
            // `product` may be a document product, a version of it, or a definition of a version.
            let versions = reading.linked(Link::VERSION, product).into_iter();
            let versions = versions.chain([product]);
            let views: Vec<_> = versions
                .flat_map(|it| reading.linked(Link::DOCUMENTED, it))
                .collect();
            for view in views.into_iter().chain([product]) {
                documents.push(view);
                documents.extend(associated_documents(reading, view));
            }
        }
    }
    documents
}

/// The names of the files among the [`documents`] of a definition.
pub(super) fn files<'m>(reading: &mut Reading<'m>, definition: Instance<'m>) -> Vec<String> {
    let documents = documents(reading, definition);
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

/// Exporters put the file name in one of four attributes, and a label such as `#71` or a folder in
/// the others. This takes the first that has an extension, or else the first that is not empty.
fn file_name<'m>(reading: &mut Reading<'m>, file: mim::DocumentFile<'m>) -> String {
    let mut names = Vec::new();
    for location in reading.sources(Link::LOCATION, file.instance()) {
        let location: mim::ExternalIdentificationAssignment = location;
        names.push(reading.text(location.assigned_id()));
        names.extend(location.source().ok().and_then(|it| source_id(reading, it)));
    }
    let document: mim::Document = *file;
    names.extend([reading.text(document.id()), reading.text(document.name())]);
    names.retain(|it| !it.trim().is_empty());
    let best = names.iter().position(|it| has_extension(it));
    names.into_iter().nth(best.unwrap_or(0)).unwrap_or_default()
}

/// Any dotted part may be the extension, since Creo appends a version, as in `nut.prt.3`.
fn has_extension(name: &str) -> bool {
    let last = name.trim().rsplit(['/', '\\']).next().unwrap_or_default();
    last.split('.').skip(1).any(|extension| {
        extension
            .chars()
            .all(|it| it.is_ascii_alphanumeric() || it == '_')
            && extension.chars().any(|it| it.is_ascii_alphabetic())
    })
}

pub(super) fn source_id(
    reading: &mut Reading<'_>,
    source: mim::ExternalSource<'_>,
) -> Option<String> {
    let id = untyped(source.source_id().ok()?).as_string()?;
    Some(reading.text(Ok(id))).filter(|it| !it.is_empty())
}
