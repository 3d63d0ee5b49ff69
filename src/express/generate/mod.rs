//! Generates Rust source, in the form that `entities!` takes, from a dictionary.

mod attributes;
mod names;
mod print;
mod reach;
mod types;

use self::names::Names;
use self::print::Printer;
use self::reach::Reach;
use crate::diagnostic::Result;
use crate::schema::Schema;

/// Generates typed views, builders, enumerations and selects for a schema.
///
/// The source is one invocation of [`entities!`](crate::entities), to be put in a module of its
/// own. It also declares the static `SCHEMA`. Bind that to a model so that views find subtypes.
///
/// ```
/// use part21::{Schema, express::Generator};
///
/// let schema = Schema::parse(
///     "SCHEMA shop;
///        ENTITY bolt; ShankLength : REAL; END_ENTITY;
///        ENTITY nut; END_ENTITY;
///      END_SCHEMA;",
/// )?;
/// let source = Generator::new(&schema).only(["bolt"]).generate()?;
/// assert!(source.contains(r#"shank_length = "ShankLength": REAL;"#));
/// assert!(!source.contains("Nut"));
/// # Ok::<(), part21::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Generator {
    schema: Schema,
    only: Option<Vec<String>>,
}

impl Generator {
    /// A generator for the whole schema.
    pub fn new(schema: &Schema) -> Self {
        Self {
            schema: schema.clone(),
            only: None,
        }
    }

    /// Generates only these entities or types (case is ignored) and what they need: their
    /// supertypes and the types of their attributes. Their subtypes are declared in `SCHEMA`, but
    /// get no view. A second call adds to the first.
    pub fn only(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let only = self.only.get_or_insert_default();
        only.extend(names.into_iter().map(Into::into));
        self
    }

    /// The Rust source. The same schema and choice always give the same text.
    ///
    /// # Errors
    /// If the schema lacks a chosen name, if an entity has more than 32 generations of supertypes,
    /// or if more than 128 selects contain one another.
    pub fn generate(&self) -> Result<String> {
        let dictionary = &*self.schema.dictionary;
        let reach = Reach::of(dictionary, self.only.as_deref())?;
        Printer::new(dictionary, &Names::of(dictionary)).print(&reach)
    }
}
