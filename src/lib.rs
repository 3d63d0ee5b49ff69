//! Reads, checks, edits and writes ISO 10303-21 (STEP, IFC) files.
//!
//! ```
//! let model = part21::open("test-data/bracket.stp")?;
//! for point in model.instances_of("cartesian_point") {
//!     println!("{point}, used by {} instances", point.referrers().count());
//! }
//! # Ok::<(), part21::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Load a file | [`open`], [`parse`], or a [`Reader`] for options |
//! | Read a file larger than memory | [`Reader::stream`] |
//! | Walk instances of any type | [`Model`], [`Instance`], [`Value`] |
//! | Walk typed instances | [`mim`] |
//! | Work with groups, identifiers, assemblies and properties | [`arm`] |
//! | Read placements, colours, materials and PMI | `cad`, with the feature `cad` |
//! | Get an answer as owned data, JSON or CSV | `report`, with the feature `serde` |
//! | Edit and save | [`Model::set`], [`Model::add`], [`Model::save`] |
//! | Write a file without a model | [`Writer`], [`OutputFile`] |
//! | Extract, merge, shrink and compare | [`transform`] |
//! | Use an EXPRESS schema | [`express`], [`validate`] |
//! | Load many files | [`bulk`] |

mod diagnostic;
mod limits;
mod model;
mod read;
mod schema;
mod source;
mod syntax;
mod threads;
mod write;

pub mod arm;
pub mod bulk;
#[cfg(feature = "cad")]
pub mod cad;
pub mod express;
pub mod mim;
#[cfg(feature = "serde")]
pub mod report;
pub mod transform;
pub mod validate;

pub use diagnostic::{
    Code, Diagnostic, Error, ErrorKind, InstanceId, Location, Result, Severity, printable,
};
pub use limits::Limits;
pub use model::{
    Anchor, AttributeKey, DataSection, ExternalReference, Header, Instance, Model, Numbers, Part,
    Sink, Value, Values,
};
pub use read::{Links, LocalFiles, Progress, Reader, Resolver, Stream, Target};
pub use schema::Schema;
pub use source::Container;
pub use syntax::{IntoRecord, Param, Record, ValueKind};
pub use write::{Normalized, OutputFile, Writer};

/// Loads a file with the defaults of [`Reader`].
///
/// ```
/// let model = part21::open("test-data/bracket.stp")?;
/// assert_eq!(model.len(), 19);
/// assert_eq!(model.instance(3)?.type_name(), "PRODUCT");
/// # Ok::<(), part21::Error>(())
/// ```
///
/// # Errors
/// If the file cannot be read, or reading it would lose data.
pub fn open(path: impl AsRef<std::path::Path>) -> Result<Model<'static>> {
    Reader::new().open(path)
}

/// Loads from memory with the defaults of [`Reader`]. The model borrows the bytes.
///
/// ```
/// let model = part21::parse(b"ISO-10303-21;DATA;#1=GROUP('spares',$);ENDSEC;END-ISO-10303-21;")?;
/// assert_eq!(model.instance(1)?.attribute("name")?.as_string().unwrap(), "spares");
/// # Ok::<(), part21::Error>(())
/// ```
///
/// # Errors
/// If reading would lose data.
pub fn parse(bytes: &[u8]) -> Result<Model<'_>> {
    Reader::new().parse(bytes)
}

#[cfg(doctest)]
#[doc = include_str!("../docs/entities.md")]
mod entities_page {}

#[cfg(doctest)]
#[doc = include_str!("../docs/modules.md")]
mod modules_page {}

#[cfg(doctest)]
#[doc = include_str!("../docs/express.md")]
mod express_page {}

#[cfg(all(doctest, feature = "import"))]
#[doc = include_str!("../docs/import.md")]
mod import_page {}

#[cfg(doctest)]
#[doc = include_str!("../docs/codegen.md")]
mod codegen_page {}

#[cfg(all(doctest, feature = "cad"))]
#[doc = include_str!("../docs/cad.md")]
mod cad_page {}

#[cfg(all(doctest, feature = "cad"))]
#[doc = include_str!("../docs/pmi.md")]
mod pmi_page {}

#[cfg(all(doctest, feature = "cad"))]
#[doc = include_str!("../docs/styles.md")]
mod styles_page {}

#[cfg(all(doctest, feature = "cad"))]
#[doc = include_str!("../docs/assembling.md")]
mod assembling_page {}

#[cfg(doctest)]
#[doc = include_str!("../docs/objects.md")]
mod objects_page {}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
mod library_page {}

#[cfg(doctest)]
#[doc = include_str!("../docs/saving.md")]
mod saving_page {}

#[cfg(doctest)]
#[doc = include_str!("../docs/editing.md")]
mod editing_page {}

#[cfg(doctest)]
#[doc = include_str!("../docs/properties.md")]
mod properties_page {}

#[cfg(doctest)]
#[doc = include_str!("../docs/adding.md")]
mod adding_page {}
