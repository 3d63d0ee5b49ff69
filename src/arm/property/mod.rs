//! ISO/TS 10303-1295: properties, and their representations.

mod adding;
mod context;
mod dimensions;
mod item;
mod item_reader;
mod material;
mod measure;
mod properties;
mod qualifiers;
mod quantity;
mod relationship;
mod representation;
mod unit;
mod unit_mapping;

#[cfg(feature = "csv")]
pub use adding::add_property_table;
pub use adding::{AddedProperties, add_property};
pub use context::RepresentationContext;
pub use item::{PropertyValue, RepresentationItem};
pub(super) use item_reader::elements;
pub use material::MaterialDesignation;
pub(super) use measure::Number;
pub use measure::{Measure, Uncertainty};
pub use properties::{AssignedProperty, IndependentProperty};
pub use qualifiers::Tolerance;
pub(super) use qualifiers::{LOWER_LIMIT, UPPER_LIMIT};
pub use relationship::{AssignedPropertyRelationship, IndependentPropertyRelationship};
pub use representation::{PropertyRepresentation, Representation};
pub use unit::Unit;
