//! ISO/TS 10303-1063: product occurrences, and the assemblies that they make up.

pub(super) mod basis;
mod build;
mod contents;
pub(super) mod definition;
mod files;
pub(crate) mod item;
#[cfg(feature = "cad")]
pub(crate) mod join;
pub(super) mod kind;
pub(crate) mod names;
mod parts_list;
mod product_occurrence;
mod quantity;
pub(crate) mod shapes;
mod tree;
pub(crate) mod usage;
mod write;

pub use definition::{Definition, ProductView};
pub use item::find_item;
pub use kind::OccurrenceKind;
pub use parts_list::PartsLine;
pub use product_occurrence::{OccurrenceEncoding, ProductOccurrence};
pub use quantity::Quantity;
#[cfg(feature = "cad")]
pub(crate) use tree::Mapping;
pub use tree::{AssemblyTree, Component, Node};
pub use write::OccurrenceIds;
