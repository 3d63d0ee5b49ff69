//! The nine assignments that ISO/TS 10303-1295 allows on properties and their values.

mod approval;
mod class;
mod classification;
mod date;
mod document;
mod language;
mod organization;

use std::fmt;

pub use approval::{Approval, ApprovalAssignment};
pub use class::{Class, ClassLibrary};
pub use classification::{AttributeClassification, ClassificationAssignment};
pub use date::{Date, DateAssignment, Time};
pub use document::{Document, DocumentAssignment, DocumentPortion};
pub(super) use language::{ALTERNATE_LANGUAGE, ATTRIBUTE_VALUE, PRIMARY, TRANSLATED};
pub use language::{AttributeTranslation, Language, LanguageIndication};
pub use organization::{Organization, OrganizationAssignment, Person};

use super::faults::malformed;
use super::object::readers;
use super::reading::{Gather, Reading};
use super::{Found, IdentificationAssignment};
use crate::model::Layout;
use crate::schema::NameKey;
use crate::{Instance, InstanceId, Model, Result, Sink, mim};

macro_rules! assignments {
    ($($(#[$about:meta])* $variant:ident($object:ident) = $($entity:literal),+;)*) => {
        /// Any of the nine assignments. It prints as one line, such as `approval: approved`.
        ///
        /// An assignment can be on any item. For a property, the item may be the property itself, a
        /// representation, a value, a context or a unit.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum Assignment {
            $($(#[$about])* $variant($object),)*
        }

        impl Assignment {
            /// What it is assigned to.
            pub fn items(&self) -> &[InstanceId] {
                match self { $(Self::$variant(it) => it.items(),)* }
            }

            /// Writes it, with all that it holds.
            ///
            /// # Errors
            /// As for the assignment in it.
            pub fn write(&self, sink: &mut impl Sink) -> Result<InstanceId> {
                match self { $(Self::$variant(it) => it.write(sink),)* }
            }

            /// The reader for instances of this type. The order matters, since a language
            /// assignment is also an attribute classification.
            fn reader<'m>(layout: &Layout) -> Option<Gather<'m, Self>> {
                $(if $(layout.is(const { NameKey::of($entity) }))||+ {
                    return Some(|reading, it| $object::gather(reading, it).map(Self::$variant));
                })*
                None
            }
        }

        $(
            readers!($object);

            impl $object {
                /// Reads all in a model, in file order. A malformed one is an `Err`, and
                /// the iteration continues.
                pub fn all<'m>(model: &'m Model<'_>) -> impl Iterator<Item = Result<Found<'m, Self>>> {
                    let is_wanted = |layout: &Layout| {
                        let kinds = [$(const { NameKey::of($entity) }),+];
                        kinds.into_iter().any(|it| layout.is(it))
                    };
                    all_where(model, is_wanted, Self::gather)
                }
            }

            impl From<$object> for Assignment {
                fn from(assignment: $object) -> Self {
                    Self::$variant(assignment)
                }
            }
        )*
    };
}

assignments! {
    /// An approval.
    Approval(ApprovalAssignment) = "approval_assignment";
    /// The language of an attribute.
    Language(LanguageIndication) = "attribute_language_assignment";
    /// A class that the value of an attribute is taken from.
    AttributeClassification(AttributeClassification) = "applied_attribute_classification_assignment";
    /// An attribute in another language.
    Translation(AttributeTranslation) = "multi_language_attribute_assignment";
    /// A class.
    Classification(ClassificationAssignment) = "applied_classification_assignment";
    /// A date, with or without a time.
    Date(DateAssignment) = "date_assignment", "date_and_time_assignment";
    /// A document, or a portion of one.
    Document(DocumentAssignment) = "document_reference", "document_usage_constraint_assignment";
    /// An identifier.
    Identification(IdentificationAssignment) = "applied_identification_assignment";
    /// An organization, or a person in one.
    Organization(OrganizationAssignment) = "organization_assignment", "person_and_organization_assignment";
}

readers!(Assignment);

fn all_where<'m, T: Send>(
    model: &'m Model<'_>,
    is_wanted: impl Fn(&Layout) -> bool,
    gather: Gather<'m, T>,
) -> impl Iterator<Item = Result<Found<'m, T>>> {
    let slots = model.slots_where(is_wanted).into_iter();
    let instances = slots.map(|slot| model.at(slot));
    let instances = instances.filter(|it| !it.is_removed());
    each_whole(Reading::for_all(model), instances, gather)
}

/// Reads each assignment, except the language assignments that are part of a translation.
fn each_whole<'m, T: Send>(
    reading: Reading<'m>,
    instances: impl Iterator<Item = Instance<'m>>,
    gather: Gather<'m, T>,
) -> impl Iterator<Item = Result<Found<'m, T>>> {
    let is_part = |view: mim::AttributeLanguageAssignment| {
        reading.is_named(view.role().and_then(|it| it.name()), TRANSLATED)
    };
    let instances = reading.allowance.bound(instances);
    let whole: Vec<_> = instances
        .filter(|it| !it.cast().is_some_and(is_part))
        .collect();
    reading.each(whole, gather)
}

impl Assignment {
    /// Reads all in a model, in file order. A malformed one is an `Err`, and
    /// the iteration continues.
    pub fn all<'m>(model: &'m Model<'_>) -> impl Iterator<Item = Result<Found<'m, Self>>> {
        all_where(model, |it| Self::reader(it).is_some(), Self::gather)
    }

    /// The assignments on an item.
    ///
    /// ```
    /// use part21::arm::{AssignedProperty, Assignment, find_item};
    /// let model = part21::open("test-data/trailer.stp")?;
    /// let mass = AssignedProperty::of(find_item(&model, "axle beam")?).next().unwrap()?;
    /// let first = Assignment::of(mass.instance()).next().unwrap()?;
    /// assert_eq!(first.to_string(), "approval: approved for release");
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn of(item: Instance<'_>) -> impl Iterator<Item = Result<Found<'_, Self>>> {
        let lists_item = move |it: &Instance<'_>| {
            let items = it.attribute("items").ok().and_then(|it| it.as_list());
            items.is_some_and(|mut items| items.any(|it| it.as_id() == Some(item.id())))
        };
        let referrers = item.referrers();
        let assignments = referrers.filter(|it| Self::reader(it.layout()).is_some());
        each_whole(
            Reading::near(item),
            assignments.filter(lists_item),
            Self::gather,
        )
    }

    fn gather<'m>(reading: &mut Reading<'m>, instance: Instance<'m>) -> Result<Self> {
        let gather = Self::reader(instance.layout());
        gather.ok_or_else(|| malformed(instance, "expected an assignment"))?(reading, instance)
    }

    /// The name of its variant in lower-case words, such as `attribute classification`.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Approval(_) => "approval",
            Self::Language(_) => "language",
            Self::AttributeClassification(_) => "attribute classification",
            Self::Translation(_) => "translation",
            Self::Classification(_) => "classification",
            Self::Date(_) => "date",
            Self::Document(_) => "document",
            Self::Identification(_) => "identification",
            Self::Organization(_) => "organization",
        }
    }

    /// Its role. `None` if the role is empty, or if this kind of assignment has none.
    pub fn role(&self) -> Option<&str> {
        let role = match self {
            Self::Approval(it) => it.role(),
            Self::Classification(it) => it.role(),
            Self::Date(it) => Some(it.role()),
            Self::Document(it) => Some(it.role()),
            Self::Identification(it) => Some(it.role()),
            Self::Organization(it) => Some(it.role()),
            Self::Language(_) | Self::AttributeClassification(_) | Self::Translation(_) => None,
        };
        role.filter(|it| !it.is_empty())
    }

    /// The attribute that it applies to. `None` if it applies to whole items.
    pub fn attribute_name(&self) -> Option<&str> {
        match self {
            Self::Language(it) => Some(it.attribute_name()),
            Self::AttributeClassification(it) => Some(it.attribute_name()),
            Self::Translation(it) => Some(it.attribute_name()),
            _ => None,
        }
    }

    /// What is assigned, in one line for people, such as `2024-03-28`. The wording may change.
    pub fn summary(&self) -> String {
        match self {
            Self::Approval(it) => it.approval.to_string(),
            Self::Language(it) => it.language.to_string(),
            Self::AttributeClassification(it) => it.allowed_value.to_string(),
            Self::Translation(it) => format!("{} ({})", it.text, it.language),
            Self::Classification(it) => it.class.to_string(),
            Self::Date(DateAssignment {
                date,
                time: Some(time),
                ..
            }) => format!("{date}T{time}"),
            Self::Date(it) => it.date.to_string(),
            Self::Document(DocumentAssignment {
                document,
                portion: Some(it),
                ..
            }) => {
                format!("{document}, {} {}", it.element, it.value)
            }
            Self::Document(it) => it.document.to_string(),
            Self::Identification(it) => it.identifier.clone(),
            Self::Organization(OrganizationAssignment {
                organization,
                person: Some(person),
                ..
            }) => {
                format!("{person}, {}", organization.name)
            }
            Self::Organization(it) => it.organization.name.clone(),
        }
    }
}

impl fmt::Display for Assignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.role().or(self.attribute_name()) {
            Some(role) => write!(f, "{} ({role}): {}", self.kind(), self.summary()),
            None => write!(f, "{}: {}", self.kind(), self.summary()),
        }
    }
}
