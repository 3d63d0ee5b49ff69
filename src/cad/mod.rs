//! Reads and writes the CAD data of a file, without a geometry kernel.
//!
//! | To | Use |
//! |---|---|
//! | Find the unit of a shape | [`Units`], [`LengthUnit::all`] |
//! | Find where each piece is | [`Placements`] |
//! | Read colours, layers and visibility | [`Styles`] |
//! | Read materials and validation properties | [`Materials`] |
//! | Read tolerances, dimensions and datums | [`Pmi`] |
//! | Open the files of parts | [`PartFiles`] |
//! | Write a file for each part, or an assembly of such files | [`Split`], [`AssemblyBuilder`] |
//!
//! The readers take the product structure from the [`AssemblyTree`](crate::arm::AssemblyTree), and
//! report what they did not understand as diagnostics.

mod attributes;
mod build;
mod file_names;
mod frames;
mod materials;
mod part_files;
mod placements;
mod pmi;
mod styles;
mod transforms;
mod units;

pub use build::*;
pub use materials::{Material, Materials, ValidationProperties};
pub use part_files::PartFiles;
pub use placements::{Placement, Placements};
pub use pmi::*;
pub use styles::*;
pub use units::{LengthUnit, Units};
