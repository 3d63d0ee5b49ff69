//! The objects of five application modules, each gathered from several MIM instances.
//!
//! | Module | Objects |
//! |---|---|
//! | Group, ISO/TS 10303-1113 | [`Group`], [`GroupRelationship`] |
//! | Identification assignment, -1021 | [`IdentificationAssignment`] |
//! | Cardinality of relationship, -1211 | [`CardinalityOfRelationship`] |
//! | Product occurrence, -1063 | [`ProductOccurrence`], [`ProductView`], [`AssemblyTree`] |
//! | AP239 properties, -1295 | [`AssignedProperty`], [`IndependentProperty`], [`Assignment`] |
//!
//! An object is plain data. `write` adds all its instances to a [`Writer`](crate::Writer) or a
//! [`Model`](crate::Model). `all` and `read` give it back as a [`Found`], which knows its instance,
//! and `of` gives those of an item.
//!
//! `write` always adds, and does not look at the file's schema or at the items. The first edition
//! of AP203 has no groups or identification assignments, and AP214 admits few things in a group:
//! [validate](crate::validate) against the schema before you pass a file on.
//!
//! ```
//! use part21::{Header, Model, arm};
//!
//! let mut model = Model::new(Header::new("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_MIM_LF"));
//! let mass = arm::IndependentProperty::new("P1", "mass").write(&mut model)?;
//! arm::Group::new("weighed").with_id("G-7").with_elements([mass]).write(&mut model)?;
//!
//! for group in arm::Group::all(&model) {
//!     let group = group?;
//!     assert_eq!((group.id(), group.elements()), (Some("G-7"), &[mass][..]));
//! }
//! # Ok::<(), part21::Error>(())
//! ```

mod allowance;
mod assignment;
mod cardinality;
mod faults;
mod found;
mod group;
mod identification;
mod links;
mod object;
mod occurrence;
mod property;
mod reading;
mod rules;
mod writing;

pub use assignment::{
    Approval, ApprovalAssignment, Assignment, AttributeClassification, AttributeTranslation, Class,
    ClassificationAssignment, Date, DateAssignment, Document, DocumentAssignment, DocumentPortion,
    Language, LanguageIndication, Organization, OrganizationAssignment, Person, Time,
};
pub use cardinality::{Cardinality, CardinalityOfRelationship, End};
pub use found::{Found, sift};
pub use group::{Group, GroupRelationship};
pub use identification::IdentificationAssignment;
pub use occurrence::{
    AssemblyTree, Component, Definition, Node, OccurrenceEncoding, OccurrenceIds, OccurrenceKind,
    PartsLine, ProductOccurrence, ProductView, Quantity,
};
pub use property::{
    AssignedProperty, IndependentProperty, IndependentPropertyRelationship, Measure,
    PropertyRepresentation, PropertyValue, Representation, RepresentationContext,
    RepresentationItem, Uncertainty, Unit,
};
pub(crate) use rules::check;

crate::diagnostic::codes! {
    /// An instance does not hold what an application module prescribes.
    MODULE_MAPPING = "module-mapping";
    /// An instance breaks a rule of an application module.
    MODULE_RULE = "module-rule";
    /// An assembly contains itself.
    ASSEMBLY_CYCLE = "assembly-cycle";
}
