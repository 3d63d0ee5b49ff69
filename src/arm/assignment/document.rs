//! Documents and files.

use std::fmt;

use crate::arm::faults::{expect, target};
use crate::arm::links::Link;
use crate::arm::object::{Origin, list, object, readers, shareable};
use crate::arm::reading::Reading;
use crate::arm::writing::{Carriers, check_items, standard_of, write_object};
use crate::schema::SchemaKind;
use crate::{Instance, InstanceId, Result, Sink, mim};

const MANAGED: &str = "configuration controlled document";

object! {
    /// A document, a file, or a document that is managed as a product.
    #[derive(Eq, Hash)]
    pub struct Document {
        /// Its identifier, which for a file is the file's name.
        id: Text;
        /// Its name.
        name, with_name: Text;
        /// What it holds.
        description, with_description: OptionalText;
        /// Its kind, such as `test report`.
        kind, with_kind: Text;
        /// Whether it is a file.
        is_file: Copied<bool>;
        /// For a managed document, the product, version or definition that represents it.
        product: OptionalId;
        origin: Origin;
    }
}

readers!(Document);
shareable!(Document);

impl Document {
    /// A document of no stated kind.
    pub fn new(id: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            name: String::new(),
            description: None,
            kind: String::new(),
            is_file: false,
            product: None,
            origin: Origin::Nowhere,
        }
    }

    /// A digital file.
    pub fn file(name: impl Into<String>) -> Self {
        Self {
            is_file: true,
            ..Self::new(name)
        }
    }

    /// A managed document, which is a `product` in the category `document`.
    pub fn managed(id: impl Into<String>, product: impl Into<InstanceId>) -> Self {
        Self {
            product: Some(product.into()),
            ..Self::new(id)
        }
        .with_kind(MANAGED)
    }

    /// One version of a managed document.
    pub fn managed_version(id: impl Into<String>, formation: impl Into<InstanceId>) -> Self {
        Self::managed(id, formation).with_kind(format!("{MANAGED} version"))
    }

    /// One definition of a managed document.
    pub fn managed_definition(id: impl Into<String>, definition: impl Into<InstanceId>) -> Self {
        Self::managed(id, definition).with_kind(format!("{MANAGED} definition"))
    }

    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let view: mim::Document = expect(instance)?;
        let equivalence: Option<mim::DocumentProductAssociation> =
            reading.carrier(Link::EQUIVALENCE, instance);
        Ok(Self {
            id: reading.text(view.id()),
            name: reading.text(view.name()),
            description: reading.optional(view.description()),
            kind: reading.text(view.kind().and_then(|it| it.product_data_type())),
            is_file: instance.cast::<mim::DocumentFile>().is_some(),
            product: equivalence
                .and_then(|it| reading.keep(it.related_product()))
                .map(Instance::id),
            origin: Origin::Read(instance.id()),
        })
    }

    fn write_new(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        let kind = sink.add(mim::DocumentType::builder().product_data_type(self.kind()))?;
        let mut document = mim::Document::builder().id(self.id()).name(self.name());
        document = document.description(self.description()).kind(kind);
        if self.is_file {
            document = document.with(mim::DocumentFile::builder().object_name(""));
        }
        let document = sink.add(document)?;
        if self.is_file {
            let mut medium = mim::DocumentRepresentationType::builder().name("digital");
            sink.add(medium.represented_document(document))?;
        }
        if let Some(product) = self.product {
            let mut equivalence = mim::DocumentProductEquivalence::builder().name("equivalence");
            sink.add(
                equivalence
                    .relating_document(document)
                    .related_product(product),
            )?;
        }
        Ok(document)
    }
}

/// Its id and name.
impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(format!("{} {}", self.id, self.name).trim())
    }
}

object! {
    /// A portion of a document, such as `section` `4.2`.
    #[derive(Eq, Hash)]
    pub struct DocumentPortion {
        /// The kind of portion.
        element: Text;
        /// Which one.
        value: Text;
    }
}

impl DocumentPortion {
    /// QuantityNames a portion.
    pub fn new(element: impl Into<String>, value: impl Into<String>) -> Self {
        Self {
            element: element.into(),
            value: value.into(),
        }
    }
}

object! {
    /// A document, or a portion of one, given to items.
    ///
    /// ```
    /// use part21::arm::{Assignment, Document, DocumentAssignment};
    /// let mut model = part21::open("test-data/trailer.stp")?;
    /// let wheel = part21::arm::find_item(&model, "wheel")?.id();
    /// let new = DocumentAssignment::new(Document::file("wheel.pdf"), "drawing", [wheel]);
    /// let id = new.write(&mut model)?;
    ///
    /// let found = Assignment::read(model.instance(id)?)?;
    /// assert_eq!(found.to_string(), "document (drawing): wheel.pdf");
    /// # Ok::<(), part21::Error>(())
    /// ```
    #[derive(Eq, Hash)]
    pub struct DocumentAssignment {
        /// The document.
        document: Held<Document>;
        /// The portion that applies. `None` means the whole document.
        portion, with_portion: OptionalHeld<DocumentPortion>;
        /// What it means for the items, such as `mandatory` or `description`.
        role: Text;
        /// What is documented.
        items: Many<InstanceId>;
    }
}

impl DocumentAssignment {
    /// Assigns a whole document.
    pub fn new(
        document: Document,
        role: impl Into<String>,
        items: impl IntoIterator<Item = impl Into<InstanceId>>,
    ) -> Self {
        Self {
            document,
            portion: None,
            role: role.into(),
            items: list(items),
        }
    }

    pub(super) fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let (document, portion, role) =
            match instance.cast::<mim::DocumentUsageConstraintAssignment>() {
                Some(view) => {
                    let usage = view.assigned_document_usage()?;
                    let element = reading.text(usage.subject_element());
                    let portion =
                        DocumentPortion::new(element, reading.text(usage.subject_element_value()));
                    (
                        target(usage, "source")?,
                        Some(portion),
                        reading.text(view.role().and_then(|it| it.name())),
                    )
                }
                None => {
                    let view: mim::DocumentReference = expect(instance)?;
                    (
                        target(view, "assigned_document")?,
                        None,
                        reading.role_of(instance).unwrap_or_default(),
                    )
                }
            };
        let document = reading.or_blank(document, Document::gather, || Document::new(""))?;
        Ok(Self {
            document,
            portion,
            role,
            items: reading.items(instance),
        })
    }

    /// Writes the document, the assignment and its role.
    ///
    /// # Errors
    /// If there is no item or one is listed twice, or if the sink fails
    /// or its [schema](crate::arm#schemas) refuses it.
    pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
        check_items(&self.items)?;
        write_object(sink, "a document assignment", |sink| {
            let document = self.document.write(sink)?;
            let Some(portion) = &self.portion else {
                let mut reference = mim::AppliedDocumentReference::builder().items(self.items());
                let reference = sink.add(reference.assigned_document(document).source(""))?;
                // The first edition of AP203 has no roles, so an empty role is omitted there.
                if !self.role.is_empty() || standard_of(sink) != SchemaKind::Ap203 {
                    sink.add_role(reference, Some(self.role()))?;
                }
                return Ok(reference);
            };
            let mut usage = mim::DocumentUsageConstraint::builder().source(document);
            let usage = sink.add(
                usage
                    .subject_element(portion.element())
                    .subject_element_value(portion.value()),
            )?;
            let role = sink.add(mim::DocumentUsageRole::builder().name(self.role()))?;
            let mut assignment =
                mim::AppliedDocumentUsageConstraintAssignment::builder().items(self.items());
            sink.add(assignment.assigned_document_usage(usage).role(role))
        })
    }
}
