//! Loads schemas written in EXPRESS (ISO 10303-11).
//!
//! [`Schema::open`] loads one file and [`Schema::parse`] one text. A [`Library`] picks from many.
//! A [`Generator`] turns a schema into Rust.

mod ast;
mod generate;
mod lexer;
mod library;
mod link;
mod parser;
mod short_names;
mod sources;

use std::path::Path;

pub use generate::Generator;
pub use library::Library;
use library::Loader;

use crate::diagnostic::{Diagnostic, Result, codes};
use crate::schema::Schema;
pub use crate::schema::{DeclarationCounts, EntityType, ExplicitAttribute};

codes! {
    /// A schema violates the grammar of EXPRESS.
    EXPRESS_SYNTAX = "express-syntax";
    /// A name in a schema is undeclared, declared twice, or of the wrong kind for its use.
    EXPRESS_NAME = "express-name";
    /// A schema that is imported is in no file, or a schema is declared more than once.
    EXPRESS_IMPORT = "express-import";
}

impl Schema {
    /// Loads the schema in an EXPRESS file. The schemas that it imports may be in other `.exp`
    /// files in the same folder.
    ///
    /// If the file has several schemas, this takes the last one that no other imports; a
    /// [`Library`] loads any by name. The error's [`diagnostics`](crate::Error::diagnostics) locate
    /// each fault.
    ///
    /// ```
    /// let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("shop.exp");
    /// std::fs::write(&path, "SCHEMA shop; ENTITY bolt; END_ENTITY; END_SCHEMA;")?;
    /// assert_eq!(part21::Schema::open(&path)?.name(), "shop");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Loader::load(&sources::read(path.as_ref())?, Some(path.as_ref()))
    }

    /// Loads the schema in an EXPRESS text, which must also contain every schema that it imports.
    ///
    /// ```
    /// let schema = part21::Schema::parse(
    ///     "SCHEMA shop;
    ///        ENTITY bolt; length : REAL; WHERE positive : length > 0; END_ENTITY;
    ///      END_SCHEMA;",
    /// )?;
    /// assert_eq!(schema.name(), "shop");
    /// assert_eq!(schema.declaration_counts().entities(), 1);
    /// # Ok::<(), part21::Error>(())
    /// ```
    pub fn parse(text: &str) -> Result<Self> {
        Loader::load(text, None)
    }

    /// How many entities, types, functions and rules the schema's EXPRESS text declares.
    pub fn declaration_counts(&self) -> DeclarationCounts {
        self.rules.declarations
    }

    /// Warnings about faults that did not prevent loading, such as an undeclared name in a rule. An
    /// evaluation that reaches such a fault is undecided.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.rules.warnings
    }
}
