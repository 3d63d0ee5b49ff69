//! Writing: an assembly from part files, and part files from an assembly.

mod builder;
mod colours;
mod file_names;
mod folder;
mod occurrence;
mod part;
mod split;
mod writing;

pub use builder::AssemblyBuilder;
pub use occurrence::{NewOccurrence, ProductKey};
pub use split::{Split, SplitFile};

crate::diagnostic::codes! {
    /// The shape of a part is in another file, which is not copied.
    EXTERNAL_SHAPE = "external-shape";
}
