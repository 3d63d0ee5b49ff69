//! The ARM objects of five application modules. A file stores each in several MIM instances.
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
//! [`Model`](crate::Model). `all` reads every object of a type, `read` reads one, and `of` reads
//! those that are attached to an item. They return each object in a [`Found`], together with its
//! instance and its warnings.
//!
//! `not_understood` tells whether `all` may have missed objects, because the dictionary lacks a
//! type that the file uses, or because the file is IFC or in an ARM schema.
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
//!
//! # Schemas
//!
//! `write` always adds. It refuses an object that needs an entity which the file's schema lacks,
//! such as a group in the first edition of AP203, and then nothing is written. A model also refuses
//! an item that the schema does not admit in that place, such as a part in a group of AP214.
//!
//! If a [schema is bound](crate::Model::set_schema), both checks use it. Otherwise they use
//! built-in facts about the standard that FILE_SCHEMA names, and accept whatever those facts do not
//! cover. The schema's rules are left to [validation](crate::validate).

pub(crate) mod allowance;
mod assignment;
mod cardinality;
pub(crate) mod faults;
pub(crate) mod found;
mod group;
mod identification;
pub(crate) mod links;
mod nature;
mod object;
pub(crate) mod occurrence;
mod property;
pub(crate) mod reading;
mod rules;
pub(crate) mod unknown;
mod writing;

pub use assignment::*;
pub use cardinality::{Cardinality, CardinalityOfRelationship, End};
pub use found::{Found, sift};
pub use group::{Group, GroupRelationship};
pub use identification::{IdentificationAssignment, IdentifierOwner};
pub use occurrence::*;
pub use property::*;
pub(crate) use rules::check;

crate::diagnostic::codes! {
    /// An instance does not hold what an application module prescribes.
    MODULE_MAPPING = "module-mapping";
    /// An instance breaks a rule of an application module.
    MODULE_RULE = "module-rule";
    /// An assembly contains itself.
    ASSEMBLY_CYCLE = "assembly-cycle";
}
