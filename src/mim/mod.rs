//! Typed views and builders of MIM entities: the entities whose instances a file contains.
//!
//! A view is a `Copy` handle with an accessor for each attribute. It sees subtypes, short names
//! and the parts of complex instances, and dereferences to its first supertype.
//!
//! ```
//! use part21::{Header, Model, Sink, mim};
//!
//! let mut model = Model::new(Header::new("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_MIM_LF"));
//! let mass = model.add(mim::GeneralProperty::builder().id("P1").name("mass"))?;
//! let class = model.add(mim::Class::builder().name("measured"))?;
//! model.add(mim::AppliedGroupAssignment::builder().assigned_group(class).items([mass]))?;
//!
//! for assignment in model.all::<mim::AppliedGroupAssignment>() {
//!     assert_eq!(assignment.assigned_group()?.name()?, "measured");
//! }
//! # Ok::<(), part21::Error>(())
//! ```
//!
//! Each view has a [`Builder`], with a setter for each accessor. [`entities!`](crate::entities)
//! declares further entities.

mod builder;
mod builtin;
mod declaration;
mod domain;
mod entities;
mod macros;
mod presence;
#[cfg(test)]
mod published_schemas;
mod register;
mod table;
mod update;
mod view;

pub use builder::{Builder, Input};
pub use domain::{Domain, Items, List, Logical};
pub use entities::*;
pub use register::Declarations;
pub use view::{Handle, View};

/// What the expansion of `entities!` needs. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use super::builder::{Chain, Draft, Referent, set, start};
    pub use super::declaration::{Body, Declaration, Field, Form, Kind, Name};
    pub use super::domain::{Place, item, typed};
    pub use super::register::declarations;
    pub use super::view::{debug, get};
    pub use std::borrow::Cow;
}
