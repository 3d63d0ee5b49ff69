//! The answers of the commands, as owned plain data. Each serializes to the JSON of its command,
//! and gives the rows of its CSV and of its tables in the import.
//!
//! | Answer | Command |
//! |---|---|
//! | [`Info`], [`Differences`] | `info`, `diff` |
//! | [`Tree`], [`PartsList`], [`IndentedList`], [`Occurrences`] | `tree`, `bom`, `bom --levels`, `occurrences` |
//! | [`Properties`], [`Groups`], [`Identifications`], [`Cardinalities`] | `props`, `groups`, `ids`, `cardinalities` |
//! | With the feature `cad`: `Placements`, and `Materials`, `Styles` and `Pmi` of that module | `placements`, `materials`, `styles`, `pmi` |
//!
//! An [`Answer`] borrows nothing, so it can be kept beside its model, or without it.
//! [`AnyAnswer`] gives an answer by the name of its command.
//!
//! ```
//! use part21::report::PartsList;
//!
//! let answer = PartsList::of(&part21::open("test-data/trailer.stp")?, None)?;
//! assert!(answer.is_complete());
//! assert_eq!((&*answer.parts[3].product.label, answer.parts[3].quantity.min), ("wheel nut", 20.0));
//! assert_eq!(serde_json::to_value(&answer).unwrap()["parts"][3]["quantity"], 20);
//! # Ok::<(), part21::Error>(())
//! ```
//!
//! [`Instance`](crate::Instance), [`Value`](crate::Value), [`Header`](crate::Header),
//! [`Diagnostic`](crate::Diagnostic) and the [`Report`](crate::validate::Report) of a validation
//! serialize too. Where a call takes an *item*, that is an
//! instance number or the id or name of a product, as for [`find_item`](crate::arm::find_item).

pub(crate) mod answer;
mod any;
mod assignments;
mod cardinalities;
mod differences;
mod groups;
mod identifications;
mod info;
mod labels;
mod levels;
#[cfg(feature = "cad")]
mod materials;
mod occurrences;
mod parts_list;
#[cfg(feature = "cad")]
mod placements;
#[cfg(feature = "cad")]
mod pmi;
mod properties;
mod serialize;
mod sheet;
mod source;
#[cfg(feature = "cad")]
mod styles;
#[cfg(feature = "import")]
pub(crate) mod tables;
mod tree;
mod validation;
mod values;

pub use answer::Answer;
pub use any::AnyAnswer;
pub use assignments::Assignment;
pub use cardinalities::{Cardinalities, Cardinality};
pub use differences::Differences;
pub use groups::{Group, GroupRelationship, Groups, Membership};
pub use identifications::{Identification, Identifications};
pub use info::Info;
pub use labels::Labels;
pub use levels::{IndentedLine, IndentedList};
pub use occurrences::{Occurrence, Occurrences};
pub use parts_list::{Part, PartsList};
#[cfg(feature = "cad")]
pub use placements::{Placement, Placements};
pub use properties::{Properties, Property, PropertyRelationship};
pub use sheet::Sheet;
pub use source::Source;
pub use tree::{Component, Node, Product, Quantity, Tree};
pub use values::{Content, Context, Number, Offsets, Place, PropertyValue, Uncertainty};
