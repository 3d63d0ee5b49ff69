//! Operations on whole models: [`extract()`], [`merge()`], [`renumber()`], [`dedupe()`] and
//! [`diff()`].
//!
//! ```
//! use part21::transform;
//! let trailer = part21::open("test-data/trailer.stp")?;
//! let product = trailer.instances_of("product").last().unwrap();
//!
//! let mut part = transform::extract(&trailer, [product])?;
//! let _ = transform::dedupe(&mut part)?;
//! let _ = transform::renumber(&mut part)?;
//! assert!(part.len() < trailer.len());
//! assert!(transform::diff(&trailer, &part).added().is_empty());
//! # Ok::<(), part21::Error>(())
//! ```

mod content;
mod copy;
mod dedupe;
mod diff;
pub(crate) mod extract;
mod id_map;
mod ifc_units;
mod merge;
mod renumber;
mod values;

pub use dedupe::dedupe;
pub use diff::{AttributeChange, Change, Diff, HeaderChange, diff};
pub use extract::extract;
pub use id_map::IdMap;
pub use merge::{Merged, merge};
pub use renumber::renumber;

crate::diagnostic::codes! {
    /// A merged anchor or section got another name, since its own was taken.
    RENAMED = "renamed";
    /// A merged IFC file has other units, so its values mean something else in the result.
    UNIT_MISMATCH = "unit-mismatch";
}
